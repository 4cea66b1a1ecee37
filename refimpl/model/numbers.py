"""The one boundary where numbers change type.

`fmpq` and `Fraction` compare unequal in silence, `fmpq` has a loose grammar, and `int` refuses text of
over 4,300 digits. So all text and all foreign numbers come in through `exact`, and go out through
`to_text` (exact, for files) or `to_short` (rounded, for people). Nothing passes through a float.
"""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Collection, Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import repeat
from math import lcm
from numbers import Integral, Real
from operator import is_
from typing import TYPE_CHECKING, TypeAlias

from refimpl.errors import InputError, LimitError, quote

if TYPE_CHECKING:
    from flint import fmpq

Number: TypeAlias = "int | str | Fraction | Decimal | float | fmpq"

MAX_DIGITS = 100_000  # in a numerator, a denominator or a decimal
MAX_EXPONENT = 10_000

_GRAMMAR = re.compile(
    r"([+-]?)(?:([0-9]+)/([0-9]+)|(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?)([0-9]+))?)"
)
_NATIVE_DIGITS = 600  # below any limit that sys.set_int_max_str_digits accepts
_SHORT = 10**_NATIVE_DIGITS


def exact(number: object, what: str = "a number") -> Fraction:
    """Return `number` as a Fraction, or raise an error that calls it `what`.

    A float means the shortest decimal that prints as it: 0.1 is 1/10.
    """
    if type(number) is Fraction:
        return number
    if type(number) is int:
        return Fraction(number)
    if isinstance(number, str):
        return parse(number, what)
    if isinstance(number, Integral | Fraction) and not isinstance(number, bool):
        return Fraction(int(number.numerator), int(number.denominator))
    if isinstance(number, Decimal | Real) and not isinstance(number, bool):
        return parse(str(number), what)
    flint = sys.modules.get("flint")  # whoever holds an fmpq has imported it
    if flint and isinstance(number, flint.fmpq | flint.fmpz):
        return from_fmpq(flint.fmpq(number))
    raise InputError(f"{what} must be a number such as 3, '0.25' or '1/4', not {type(number).__name__}")


def non_negative(number: object, what: str) -> Fraction:
    """Return `exact(number)`, which must be at least 0."""
    value = exact(number, what)
    if value.numerator < 0:
        raise InputError(f"{what} is {to_short(value)}, and must not be negative")
    return value


def parse(text: str, what: str = "a number") -> Fraction:
    """Read `p`, `p/q` or a decimal with an optional exponent: ASCII digits, no spaces."""
    try:
        value = _parse_short(text) if len(text) < 20 else _parse(text)
    except LimitError as error:
        raise LimitError(f"{what}, {quote(text, 24)}, {error.cause}") from None
    if value is None:
        raise InputError(f"{what} must be written like 3, 0.25, 1e-9 or 1/4, not {quote(text)}")
    return value


def _parse(text: str) -> Fraction | None:
    match = _GRAMMAR.fullmatch(text)
    if match is None:
        return None
    sign, p, q, whole, decimals, exponent_sign, exponent = match.groups("")
    if p:
        numerator, denominator = _integer(p), _integer(q)
    else:
        exponent = exponent.lstrip("0") or "0"
        if len(exponent) > 9 or int(exponent) > MAX_EXPONENT:
            raise LimitError(f"has an exponent past the limit of {MAX_EXPONENT:,}")
        power = int(exponent_sign + exponent) - len(decimals)
        numerator, denominator = _integer(whole + decimals) * 10 ** max(power, 0), 10 ** max(-power, 0)
    return Fraction(-numerator if sign == "-" else numerator, denominator) if denominator else None


_parse_short = lru_cache(maxsize=4096)(_parse)  # files repeat a few small numbers


def _integer(digits: str) -> int:
    if len(digits) <= _NATIVE_DIGITS:
        return int(digits)
    if len(digits) > MAX_DIGITS:
        raise LimitError(f"has more digits than the limit of {MAX_DIGITS:,}")
    from flint import fmpz

    return int(fmpz(digits))


def _digits(integer: int) -> str:
    if integer.bit_length() <= 3 * _NATIVE_DIGITS:
        return str(integer)
    from flint import fmpz

    return str(fmpz(integer))


def to_text(value: Fraction | int) -> str:
    """Return "p" or "p/q" in lowest terms, however long."""
    p, q = value.numerator, value.denominator
    if -_SHORT < p < _SHORT > q:
        return str(p) if q == 1 else f"{p}/{q}"
    return _digits(p) if q == 1 else f"{_digits(p)}/{_digits(q)}"


def to_short(value: Fraction | int, digits: int = 6) -> str:
    """Return a decimal of at most `digits` significant digits, for people. Whole parts stay whole."""
    p, q = value.numerator, value.denominator
    whole = abs(p) // q
    context = Context(max(digits, len(str(whole))) if whole < 10**15 else digits, None, MIN_EMIN, MAX_EMAX)
    rounded = context.divide(Decimal(_digits(p)), Decimal(_digits(q))).normalize(context)
    return f"{rounded:f}" if -6 <= rounded.adjusted() < 15 else f"{rounded:e}"


def to_fmpq(value: Fraction | int) -> fmpq:
    from flint import fmpq

    return fmpq(value.numerator, value.denominator)


def from_fmpq(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def over_common_denominator(values: Iterable[Fraction]) -> tuple[list[int], int]:
    """Return the integers n and the least d with values[k] == n[k] / d."""
    ratios = [value.as_integer_ratio() for value in values]
    denominator = lcm(*{q for _, q in ratios})
    return [p * (denominator // q) for p, q in ratios], denominator


def denominator_bits(values: Iterable[Fraction], limit: int) -> int:
    """Return the length of the common denominator, or any length past `limit` if it is that long."""
    common = 1
    for denominator in {value.denominator for value in values}:
        common = lcm(common, denominator)
        if common.bit_length() > limit:
            break
    return common.bit_length()


def shared_number(values: Collection[Fraction]) -> Fraction | None:
    """Return the one object that all `values` are, if they are. Readers use one 1 for a whole 0/1 row."""
    first = next(iter(values), None)
    return first if all(map(is_, values, repeat(first))) else None


def total(values: Iterable[Fraction]) -> Fraction:
    """Return the exact sum, with one addition of fractions for each distinct denominator."""
    sums: Counter[int] = Counter()
    for value in values:
        sums[value.denominator] += value.numerator
    return sum((Fraction(p, q) for q, p in sums.items()), Fraction())
