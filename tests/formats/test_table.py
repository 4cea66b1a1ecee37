from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl.errors import InputError
from refimpl.formats.text.source import Source
from refimpl.formats.text.table import read_table

COLUMNS = {"name": (), "price": ("bid amount",)}


def table(text):
    return read_table(Source("sheet", text), COLUMNS, {"note": ()})


def prices(cells, separator=";"):
    return table(f"name{separator}price\n" + "\n".join(f'A{separator}"{c}"' for c in cells)).numbers("price")


@pytest.mark.parametrize(
    "text, line",
    [
        ("name,price\nA b,2.5\n", 2),
        ("NAME ; Price (EUR)\nA b ; 2,5\n", 2),
        ("Bid_Amount\tName\n2.5\tA\u00a0b\u200b", 2),
        ("sep=:\nname:price\nA b:2.5\n", 3),
        ('The "price list, 2031\nprice,,\n,,\nname,price,\n\n , ,\n# checked\n"A b" , "2.5" ,\n,,\n', 8),
        (",name,price\n0,A b,2.5\n", 2),
    ],
)
def test_one_table_in_many_forms(text, line):
    found = table(text)
    assert [(row.line, row.cells["name"], row.cells["note"]) for row in found.rows] == [(line, "A b", "")]
    assert (found.numbers("price"), found.source.notices) == ([Fraction(5, 2)], [])


def test_long_cells_and_cells_of_several_lines():
    first, second = table(f'name,price\n"a\nb",1\n{"c" * 200_000},2\n').rows
    assert (first.cells["name"], second.line, len(second.cells["name"])) == ("a\nb", 4, 200_000)


def test_other_columns_get_a_notice():
    assert table("name,Colour,price\nA,red,1").source.notices == ['these columns were left out: "Colour"']


@pytest.mark.parametrize(
    "text, line, cause",
    [
        ("title\nname,cost\nA,1", 2, 'no column "price"'),
        ("name,price (per unit)\nA,1", 1, 'no column "price"'),
        ("name,price,Price\nA,1,2", 1, 'two columns for "price"'),
        ("A,1\n", 1, "no header"),
        ("name,price,\nA,1,234\n", 2, "more cells than the header"),
        ('name,price\n"A,1\n"B",2\n', 2, "not closed"),
        ('name,price\nA,1\nB,"2', 3, "not closed"),
        ("name,price\nA,1\nB", 3, "the price is missing"),
    ],
)
def test_errors_have_their_line(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        table(text).numbers("price")
    assert caught.value.line == line


@pytest.mark.parametrize(
    "cells, expected",
    [
        (["1,234", "2,5"], ["1.234", "2.5"]),
        (["1,234", "2.5"], ["1234", "2.5"]),
        (["1.234", "2,50"], ["1234", "2.5"]),
        (["1.234", "0.125"], ["1.234", "0.125"]),
        (["1,234", "1,234,567"], ["1234", "1234567"]),
        (
            ["1.234,5", "1\u202f234,5", "1'234", "1,5E+3", "1234,567"],
            ["1234.5", "1234.5", "1234", "1500", "1234.567"],
        ),
        (["12,34,567.5", "1/3", "１２", "−2"], ["1234567.5", "1/3", "12", "-2"]),
        (["€ 12,5", "3 €", "-€4", "5"], ["12.5", "3", "-4", "5"]),
    ],
)
def test_numbers_as_people_write_them(cells, expected):
    assert prices(cells) == list(map(Fraction, expected))


def test_a_point_is_decimal_in_a_comma_separated_file():
    assert prices(["1.234"], ",") == [Fraction("1.234")]


@pytest.mark.parametrize(
    "cells, separator",
    [(["1,234"], ","), (["1,234", "7"], ";"), (["1.234"], ";"), (["1,234", "1.5", "1,5"], ";")],
)
def test_a_mark_that_nothing_settles_is_refused(cells, separator):
    with pytest.raises(InputError, match=r"line 2: .* is ambiguous: write 1234, or 1[.,]2340"):
        prices(cells, separator)


@pytest.mark.parametrize(
    "cells", [["1,2,3"], ["1 23"], ["10²"], ["1½"], ["5k"], ["5%"], ["(5)"], ["$1", "€1"]]
)
def test_what_is_not_one_plain_amount_is_refused(cells):
    with pytest.raises(InputError):
        prices(cells)


@given(
    st.lists(st.integers(0, 10**12), min_size=1),
    st.sampled_from([(",", "."), (".", ","), (" ", ","), ("'", "."), ("", ","), ("", ".")]),
    st.integers(0, 4),
)
def test_a_column_in_one_locale_is_read_rightly_or_called_ambiguous(numbers, marks, places):
    thousands, point = marks
    cells = [
        f"{n // 10**places:,}".replace(",", thousands)
        + (f"{point}{n % 10**places:0{places}}" if places else "")
        for n in numbers
    ]
    try:
        assert prices(cells) == [Fraction(n, 10**places) for n in numbers]
    except InputError as error:
        assert "ambiguous" in error.cause and places in (0, 3)
