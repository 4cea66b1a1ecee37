"""Totals, percent in titles, numbered lots and first rows: none is misread in silence."""

import warnings
from fractions import Fraction

import pytest

import refimpl
from refimpl import InputError
from refimpl.formats.points.pool import read_panel
from refimpl.formats.points.reading import read_point
from tests.formats.saved import read, read_noting

BIDS = "bidder,price,items\nX,100,a\nY,70,b\n"


def point_noting(tmp_path, text):
    (path := tmp_path / "point.csv").write_text(text, "utf-8")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return read_point(path), " ".join(str(notice.message) for notice in caught)


@pytest.mark.parametrize(
    "row", ["Total,170,2", "Total,170,-", "TOTAL:,170,—", "Total bids,170,2", "Sum,170.0,"]
)
def test_a_total_is_no_bidder(row):
    instance, notices = read_noting(f"{BIDS}{row}\n")
    assert instance == read(BIDS) and "the total on line 4 was left out" in notices[0]


def test_subtotals_are_no_bidders():
    instance = read(f"{BIDS}Subtotal,170,2\nZ,1,c\nW,2,d\nSubtotal,3,2\nGrand total,173,4\n")
    assert instance == read(f"{BIDS}Z,1,c\nW,2,d\n")


def test_a_bidder_called_total_is_kept_with_a_notice_or_questioned():
    instance, notices = read_noting(f"{BIDS}Total,50,2\n")
    assert len(instance.agents) == 3 and "was read as a bid" in notices[0]
    with pytest.raises(InputError, match="may be a total or a bid"):
        read(f"{BIDS}Total,170,all\n")


@pytest.mark.parametrize("lot", ["2.0", "2.00"])
def test_a_numbered_lot_is_sold_once(lot):
    instance = read(f"bidder,price,item 1,item 2\nX,100,1,{lot}\nY,70,2,\n")
    assert refimpl.solve(instance).lottery.mean().keys() == {"X:1+2"}


def test_lots_with_other_decimals_stay_apart():
    assert len(refimpl.solve(read("bidder,price,items\nX,1,2.1\nY,1,2.10\n")).lottery.mean()) == 2


def test_only_chances_may_be_in_percent(tmp_path):
    with pytest.raises(InputError, match="is in percent"):
        read(BIDS.replace("price", "price (%)"))
    assert read(BIDS.replace("price", "price (with 20% tax)")) == read(BIDS)
    (tmp_path / "pool").write_text("id,gender\na,f\nb,m\n")
    (tmp_path / "quotas").write_text("feature,value,min %,max %\ngender,f,0,50\ngender,m,0,50\n")
    with pytest.raises(InputError, match='"min %" is in percent'):
        read_panel(tmp_path / "pool", tmp_path / "quotas", 2)


@pytest.mark.parametrize(
    "text",
    ["name,chance (%)\na,99.5\nb,0.5\n", "name,Percent\na,99.5\nb,0.5%\n", "agent (%),x,y\na,99.5,0.5\n"],
)
def test_chances_under_a_title_in_percent(tmp_path, text):
    assert list(point_noting(tmp_path, text)[0].values()) == [Fraction(199, 200), Fraction(1, 200)]


def test_small_chances_under_a_title_in_percent_are_ambiguous(tmp_path):
    with pytest.raises(InputError, match=r"ambiguous.*write 0\.5%"):
        point_noting(tmp_path, "name,chance (%)\na,0.5\nb,0.5\n")


@pytest.mark.parametrize("cell", ["0.5O", "O.5", "n/a", "#DIV/0!", "NaN", "?"])
def test_a_spoilt_first_chance_makes_no_header(tmp_path, cell):
    with pytest.raises(InputError, match='the chance of "Ann"'):
        point_noting(tmp_path, f"Ann,{cell}\nBo,0.5\nCy,0.5\n")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("Ann,half\nBo,0.5\nCy,0.5\n", '"Ann", was read as a header'),
        ("0,1\n0.5,0.5\n0.5,0.5\n", "line 1 was read as chances"),
        ("0\n0.5\n0.5\n", "line 1 was read as chances"),
    ],
)
def test_a_doubtful_first_row_gets_a_notice(tmp_path, text, notice):
    assert notice in point_noting(tmp_path, text)[1]


def test_a_variable_fixed_for_its_cost_is_said_to_change_the_lotteries():
    _, notices = read_noting("Maximize\n 2 a + b - c\nSubject To\n a + b + c <= 2\nBinary\n a b c\nEnd\n")
    assert "not a converted copy" in notices[0]
