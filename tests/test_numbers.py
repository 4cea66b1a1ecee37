from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st

from refimpl import InputError, LimitError
from refimpl.model.numbers import exact, from_fmpq, parse, to_fmpq, to_short, to_text


@pytest.mark.parametrize(
    "number", ["1/10", "0.1", ".10", "+1e-1", "10E-002", Decimal("0.1"), fmpq(1, 10), 0.1, np.float32(0.1)]
)
def test_every_spelling_of_a_tenth(number):
    assert exact(number) == Fraction(1, 10)
    assert type(exact(number)) is Fraction


@pytest.mark.parametrize("number", [7, fmpz(7), np.int8(7), "7.", 7.0])
def test_integers_become_python_integers(number):
    assert (exact(number), type(exact(number).numerator)) == (7, int)


@pytest.mark.parametrize(
    "number",
    [*["", ".", "1 0/3", " 1", "1\n", "1_0", "1/0", "1/-2", "0.5/2", "e5", "0x1", "１", "nan", "1,5"],
     *[float("inf"), Decimal("NaN"), True, None, 1j, [1]]],
)  # fmt: skip
def test_the_grammar_is_strict(number):
    with pytest.raises(InputError, match="the price"):
        exact(number, "the price")


@pytest.mark.parametrize("text", ["1e999999999", "1e-10001", "9" * 100_001, "1/" + "9" * 100_001], ids=len)
def test_limits(text):
    with pytest.raises(LimitError, match="limit"):
        parse(text)


@given(st.fractions(), st.integers(0, 9))
def test_round_trips_of_any_length(small, k):
    value = small * Fraction(7, 3) ** (1000 * k)
    assert parse(to_text(value)) - value == from_fmpq(to_fmpq(value)) - value == 0


@pytest.mark.parametrize(
    ("text", "short"),
    [("0", "0"), ("2/3", "0.666667"), ("-1200", "-1200"), ("123456789.4", "123456789"), ("1e-400", "1e-400"),
     ("1e5000", "1e+5000")],
)  # fmt: skip
def test_short_decimals(text, short):
    assert to_short(parse(text)) == short
