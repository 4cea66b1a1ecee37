import datetime
import io
import random
import re
import zipfile
from contextlib import suppress
from fractions import Fraction

import openpyxl
import pytest

from refimpl.cli import run
from refimpl.errors import InputError, LimitError
from refimpl.formats.instances.reading import read_instance
from refimpl.formats.text import workbook
from refimpl.formats.text.decoding import read_source
from refimpl.formats.text.grid import read_grid
from refimpl.formats.text.source import Source
from refimpl.formats.text.table import read_table
from tests.formats.saved import read, read_noting, refusal, values

BIDS = [["bidder", "price", "items"], ["Ann", 100, "A + B"], ["Bob", 70, "B"]]
CSV = "bidder,price,items\nAnn,100,A + B\nBob,70,B\n"
SHEET = "xl/worksheets/sheet1.xml"


def book(*, hidden=(), **sheets):
    """Return the bytes of a workbook with these sheets, each a list of rows."""
    made, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = made.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    made.save(stream)
    return stream.getvalue()


def edited(data, change, part=SHEET):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return stream.getvalue()


def with_price(price):
    return book(Bids=[*BIDS[:2], ["Bob", price, "B"]])


def test_a_workbook_reads_as_its_csv():
    rows = [
        ["Spring auction"],
        [],
        [None, " BIDDER ", "Price (EUR)", "Items"],
        *([None, *r] for r in BIDS[1:]),
    ]
    instance, notices = read_noting(book(Empty=[], Bids=[*rows, [], ["Total", None, 170]]))
    assert instance == read(CSV)
    assert len(notices) == 1 and "the total on line 7" in notices[0]


@pytest.mark.parametrize(
    "cell, price",
    [(0.1, "1/10"), (1.234, "1.234"), (1e-7, "1e-7"), (1e22, "1e22"), (70.0, 70), ("12,5", "12.5")],
)
@pytest.mark.parametrize("mark", [None, ","])
def test_a_number_is_what_the_cell_holds(cell, price, mark):
    data = book(Bids=[BIDS[0], ["Ann", "900,50", "A"], ["Bob", cell, 7]])
    assert values(read(data, decimal_mark=mark))["Bob"] == {"Bob:7": Fraction(price)}


def test_seventeen_stored_digits_give_the_shortest_decimal():
    data = edited(with_price(0.1), lambda xml: xml.replace(b">0.1<", b">0.10000000000000001<"))
    assert values(read(data))["Bob"] == {"Bob:B": Fraction(1, 10)}


@pytest.mark.parametrize(
    "cell, cause",
    [
        ("=B2-30", "B3 holds a formula with no stored value"),
        ("#DIV/0!", "B3 holds the error"),
        ("1.200", "ambiguous"),
    ],
)
def test_cells_with_no_one_value_are_refused(cell, cause):
    line, found = refusal(with_price(cell))
    assert line == 3 and cause in found


def test_a_formula_counts_as_its_stored_value_unless_that_is_a_placeholder():
    def stored(value):
        return edited(with_price("=B2-30"), lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % value, xml))

    assert read(stored(70)) == read(CSV)
    assert "no stored value" in refusal(stored(0))[1]
    calculated = edited(stored(0), lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""), "xl/workbook.xml")
    assert values(read(calculated))["Bob"] == {}


def test_a_date_gets_a_notice():
    instance, (notice,) = read_noting(book(Bids=[BIDS[0], ["Ann", 5, datetime.date(2031, 1, 3)]]))
    assert instance.variables == ("Ann:2031-01-03",) and "C2 holds a date" in notice


def test_several_sheets_need_a_choice(tmp_path):
    path = tmp_path / "lot #1.xlsx"
    path.write_bytes(book(Notes=[["see the next sheet"]], Bids=BIDS))
    with pytest.raises(InputError, match=r'2 sheets, "Notes", "Bids".*lot #1\.xlsx#Notes'):
        read_instance(path)
    assert (
        read_instance(f"{path}#bids")
        == read_instance(f"{path}#2")
        == read_instance(path, index=2)
        == read(CSV)
    )
    with pytest.raises(InputError, match='no sheet "Offers"'):
        read_instance(f"{path}#Offers")
    assert run(["convert", f"{path}#Bids", "-o", str(path)]) == 2


def test_a_hidden_sheet_is_left_out_with_a_notice():
    instance, (notice,) = read_noting(book(Bids=BIDS, Lists=[["A"]], hidden=["Lists"]))
    assert instance == read(CSV) and '"Lists"' in notice


def test_the_limits_hold_after_unzipping(tmp_path, monkeypatch):
    path = tmp_path / "big.xlsx"
    path.write_bytes(edited(book(Bids=BIDS), lambda xml: xml + b" " * 200_000))
    with pytest.raises(LimitError, match="after unzipping"):
        read_source(path, limit=100_000)
    monkeypatch.setattr(workbook, "MAX_COUNT", 1000)
    far = edited(book(Bids=BIDS), lambda xml: xml.replace(b'r="3"', b'r="999999999"'))
    assert "1,000 cells" in refusal(far, LimitError)[1]


def test_other_archives_are_named():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("content.xml", "")
    assert ".ods" in refusal(stream.getvalue())[1]


@pytest.mark.parametrize("part", [None, SHEET, "xl/workbook.xml", "[Content_Types].xml"])
def test_damage_gives_only_typed_errors(part):
    draw, whole, refused = random.Random(1), book(Bids=BIDS), 0

    def damage(data):
        at = draw.randrange(len(data))
        return data[:at] + draw.choice([b"", b"9", b'"', b"<", b"\xff"]) + data[at + draw.randint(1, 4) :]

    for _ in range(25):
        refused += 1
        with suppress(InputError, LimitError):
            refused -= bool(read(edited(whole, damage, part) if part else damage(whole)))
    assert refused > 5


@pytest.mark.parametrize("last", ["Total,3", "SUM:,3", "Grand total,", "total,100%"])
def test_a_total_row_is_left_out_unless_it_is_a_real_name(last):
    text, columns = f"name,amount\na,1\nb,2\n{last}\n", {"name": (), "amount": ()}
    table, grid = read_table(Source("f", text), columns), read_grid(Source("f", text)).without_totals()
    assert (len(table.rows), len(grid.rows)) == (2, 3)
    assert table.source.notices == grid.source.notices == ["the total on line 4 was left out"]
    assert len(read_table(Source("f", text), columns, names=[last.split(",")[0]]).rows) == 3


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", "  "])
def test_a_grid_finds_its_separator_and_drops_totals(separator):
    text = "# chances\nwho:x:y:Sum\na:0.5:0.5:1\nb:1:0:1\nTotal:1.5:0.5:2\n".replace(":", separator)
    cells = [row.cells for row in read_grid(Source("f", text)).without_totals().rows]
    assert cells == [["who", "x", "y"], ["a", "0.5", "0.5"], ["b", "1", "0"]]
