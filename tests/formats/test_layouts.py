"""The auctions and set packings that other collections publish as bare numbers."""

from fractions import Fraction

import pytest

import refimpl
from tests.formats.saved import read, read_noting, refusal, rows, values
from tests.formats.test_bare import MKNAP2
from tests.formats.test_model import to_highs

WDP = "3 4\n30.5 1 2\n22.25 2 3\n21 1\n7 3\n"
SPP = "3 4\n30 22 21 7\n2\n1 3\n2\n1 2\n2\n2 4\n"
NO_OPTIMUM = "2 4\n30 22 21 7\n10 12\n6 5 4 3\n7 2 8 1\n"
BARE_CATS = "3 4 #\n0 30 0 1 3 #\n1 14 0 3 #\n2 22 1 4 #\n3 9 2 4 #\n"
SATS = "%% SATS\ngoods 3\nbids 4\ndummy 2\n0 30 0 1 -1 #\n1 14 0 -1 #\n2 22 1 -2 #\n3 9 2 -2 #\n"
SAMPLES = [("wdp", WDP), ("spp", SPP), ("mknap2", NO_OPTIMUM), ("cats", BARE_CATS), ("cats", SATS)]


def lp_value(instance):
    return refimpl.solve(instance).relaxation.value


@pytest.mark.parametrize("sample, value", list(zip(SAMPLES, ["43.25", 43, "1581/32", 39, 39], strict=True)))
def test_each_layout_has_its_value_however_it_is_saved(sample, value):
    format, text = sample
    instance = read(text)
    assert lp_value(instance) == Fraction(value)
    assert read(text, format=format) == instance
    assert read(text.upper().replace(" ", "\t").replace("\n", " \r\n").encode("utf-16")) == instance
    if format != "cats":
        assert read(text.replace(" ", ",")) == read(text.replace(" ", ";").replace(".", ",")) == instance


def test_names_and_agents():
    assert rows(read(WDP))["good 3"] == ({"2": 1, "4": 1}, 1)
    assert rows(read(SPP))["row 3"] == ({"item2": 1, "item4": 1}, 1)
    bidders = {"bidder 0": {"0": 30, "1": 14}, "bidder 2": {"2": 22, "3": 9}}
    assert values(read(BARE_CATS)) == values(read(SATS)) == bidders


@pytest.mark.parametrize(
    "text", [SPP.replace("2\n1", "2 1"), SPP.replace("22 ", "22\n"), SPP.replace("2\n2 4", "3\n2 4 2")]
)
def test_set_packing_may_wrap_its_rows_and_repeat_a_member(text):
    instance, notices = read_noting(text)
    assert instance == read(SPP) and "set covering" in notices[0]


def test_when_two_layouts_fit_the_flag_is_named():
    both = "3 3\n30 1\n22 2\n21 2\n"
    instance, (notice,) = read_noting(both)
    assert instance == read(both, format="knapsack") != read(both, format="wdp")
    assert "also fit wdp: --format" in notice
    assert "fit mknap2 and spp alike: say which with --format" in refusal("1 2\n5 6\n2\n1 2\n")[1]


def test_when_no_layout_fits_those_tried_are_listed():
    cause = refusal("7 8 9 10 11\n12 13\n14 15 16\n")[1]
    assert "fit none of the layouts" in cause and "knapsack, gap, mknap, mknap2, wdp, spp" in cause
    assert "missing" not in cause


def test_a_long_mknap2_that_has_lost_a_number_is_not_one_with_no_optimum():
    row = "5 " * 200 + "\n"
    assert refusal(f"2 200\n{row}7 8\n{row[2:]}{row}30\n")[0] == 4
    assert read(MKNAP2.removesuffix("30\n")) == read(MKNAP2)


@pytest.mark.parametrize(
    "text, line, cause",
    [
        (WDP.replace("7 3\n", ""), 1, "declares 4 bids, but the file has 3"),
        (WDP.replace("7 3", "7 4"), 5, 'from 1 to 3, not "4"'),
        (WDP.replace("2 3", "2 2"), 3, "no good twice"),
        (SPP.replace("3 4", "4 4") + "1\n5\n", 10, 'from 1 to 4, not "5"'),
        (SPP.replace("2\n2 4\n", ""), 1, "declares 3 rows, but the file has 2"),
        (BARE_CATS.replace("3 4 #", "3 5 #", 1), 1, "declares 5 bids"),
        (SATS.replace("2 -2", "2 -3"), 8, "the dummy -3, but the header declares 2"),
    ],
)
def test_errors_have_their_line(text, line, cause):
    found = refusal(text)
    assert found[0] == line and cause in found[1]


@pytest.mark.filterwarnings("ignore::refimpl.Notice")
@pytest.mark.parametrize(
    "name, value",
    [
        ("in478.txt", 221882.495817),
        ("Decay2000_500.txt", 341.271070330),
        ("matching_40.txt", 129.68875),
        ("pb_100rnd0100.dat", 514.5),
    ],
)
def test_public_files_have_their_lp_values(corpus, name, value):
    solver = to_highs(refimpl.read_instance(corpus.parent / "cases/public" / name))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(value, rel=1e-9)
