"""A bid sheet never sells one item twice: ranges of lots, bids over several rows, and further columns."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl.errors import InputError, LimitError
from tests.formats.saved import read, read_noting, refusal, rows, values

PLAIN = "bidder,price,items\nAnn,100,north + south\nBob,70,south\n"


def bids(*cells):
    return "bidder,price,items\n" + "".join(f'B{k},5,"{cell}"\n' for k, cell in enumerate(cells))


@pytest.mark.parametrize(
    "span, lot, listed",
    [
        *(
            (span, "2", "1+2+3")
            for span in ["1-3", "1 - 3", "1–3", "1 to 3", "1..3", "1…3", "[1-3]", "lots 1-3"]
        ),
        ("1-3, 5", "2", "1+2+3+5"),
        ("Lots 1 to 3", "Lot 2+", "Lot 1+Lot 2+Lot 3"),
        *((span, "A2", "A1+A2+A3") for span in ["A1-A3", "a1-3", "A1:A3"]),
        ("A-1 - A-3", "A-2", "A-1+A-2+A-3"),
        ("L08-L10", "L09", "L08+L09+L10"),
        ("A to C", "B", "A+B+C"),
        ("1.1-1.3", "1.2", "1.1+1.2+1.3"),
        ("7a-7c", "7b", "7a+7b+7c"),
    ],
)
def test_a_range_that_holds_another_bid_s_lot_is_spelt_out(span, lot, listed):
    instance, notices = read_noting(bids(span, lot))
    assert instance == read(bids(listed, lot))
    assert "was read as the lots" in notices[-1]


@pytest.mark.parametrize(
    "cells",
    [("1-3", "4-6", "7"), ("1-3", "1-3"), ("2031-01-03", "2031-01-05"), ("A-1", "A-2"), ("e-bike", "f")],
)
def test_names_that_meet_nothing_stay_single_items(cells):
    instance, notices = read_noting(bids(*cells))
    assert (instance.variables, notices) == (tuple(f"B{k}:{cell}" for k, cell in enumerate(cells)), [])


@pytest.mark.parametrize("cells", [("1 x 9-10", "10-11"), ("1 x 1-3", "2"), ("1-1", "1-2", "1-3")])
def test_ranges_that_are_marked_as_names_get_a_notice(cells):
    instance, (notice,) = read_noting(bids(*cells))
    assert len(instance.constraints) == len(cells) and "single items" in notice


@pytest.mark.parametrize(
    "cells, line, cause",
    [
        (("1-3", "3-5"), 3, 'overlaps "1-3"'),
        (("1-3", "1–3"), 3, 'overlaps "1-3"'),
        (("1-2-3", "2"), 2, "one item or several"),
        (("2", "All lots", "1+3"), 3, "several items"),
        (("lot 2+", "2"), 3, "may be one lot"),
    ],
)
def test_other_overlaps_are_refused(cells, line, cause):
    found = refusal(bids(*cells))
    assert found[0] == line and cause in found[1]


@pytest.mark.parametrize("cells", [("1-999999999", "2"), ("2", *["1-9000"] * 200)])
def test_ranges_have_a_limit(cells):
    assert "1,000,000 lots" in refusal(bids(*cells), LimitError)[1]


@given(
    st.lists(st.tuples(st.integers(1, 12), st.integers(0, 3)), min_size=2, max_size=5),
    st.sampled_from(["", "L"]),
)
def test_two_bids_are_rivals_exactly_if_their_ranges_meet(spans, prefix):
    try:
        instance = read(bids(*(f"{prefix}{a}-{prefix}{a + n}" if n else f"{prefix}{a}" for a, n in spans)))
    except InputError as error:
        assert "overlaps" in error.cause
        return
    lots = {bid: set(range(a, a + n + 1)) for bid, (a, n) in zip(instance.variables, spans, strict=True)}
    for one in lots:
        rivals = {bid for row in instance.constraints if one in row.weights for bid in row.weights}
        assert rivals == {other for other in lots if lots[one] & lots[other]}


@pytest.mark.parametrize(
    "text",
    [
        "bid no,bidder,item,price\n1,Ann,north,100\n1,ANN,south,100.0\n2,Bob,south,70",
        "Bid #;Bidder;Item;Price\n1;Ann;south;\n1;Bob;south;70\n1;Ann;north;100",
        "BID NUMBER\tbidder\tlot\tprice\nP\tAnn\tnorth\t100\nP\t\tsouth\t\nQ\tBob\tsouth\t70",
        "bidder,price,item,item 2\nAnn,100,north,south\nBob,70,south,",
        "bidder|price|Lot1|Lot2|Lot3\nAnn|100|north||south\nBob|70||south|",
        "bidder,item A,price,Second item\nAnn,south,100,north\nBob,south,70,",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_one_bid_over_several_rows_or_columns(text, encoding):
    assert read(text.encode(encoding)) == read(PLAIN)


def test_one_number_and_price_under_two_bidders_gets_a_notice():
    instance, notices = read_noting("bid no,bidder,item,price\n1,Ann,n,9\n1,Anne,s,9")
    assert len(instance.variables) == 2 and "its bidder differs" in notices[0]


def test_rows_with_one_id_are_one_bid_with_their_quantities():
    instance = read("id,bidder,item,qty,price\nx,Ann,red seat,2,9\nx,Ann,desk,1,9\n,supply,red seat,3,")
    assert rows(instance) == {"item desk": ({"x": 1}, 1), "item red seat": ({"x": 2}, 3)}


@pytest.mark.parametrize(
    "text, line, cause",
    [
        ("bid no,bidder,item,price\n1,A,n,60\n1,A,s,40", 3, "its price differs"),
        ("bid no,bidder,item,price\n1,A,n,60\n1,A,n,60", 3, 'names "n" again'),
        ("bid no,bidder,item,price\n1,A,n,60\n,A,s,60", 3, "part of the bid above"),
        ("#,bidder,item,price\n1,A,n,60\n1,A,s,60\n2,B,s,7", 3, "bid numbers"),
        ("bidder,price,item,,note\nA,9,n,s,\nB,7,s,,", 2, "with no title may hold items"),
        ("bidder,price,item,zweites\nA,9,n,s\nB,7,s,", 2, '"zweites" may hold items'),
        ("bidder,price,item,bundle\nA,9,n,s\nB,7,s,", 2, '"bundle" may hold items'),
        ("bidder,price,item,extra\nA,9,n,x\nB,7,s,x", 3, '"extra" may hold items'),
        ("package,bidder,lot,price\nP,A,n,9\nP,A,s,9\nQ,B,s,7", 4, '"lot" may hold items'),
        ("bidder,price,item,amount\nA,9,n,2", 2, "quantities"),
        ("bidder,price,item,price 2,item 2\nA,9,n,5,s", 1, "further prices"),
    ],
)
def test_what_could_be_part_of_a_bid_is_not_left_out(text, line, cause):
    found = refusal(text)
    assert found[0] == line and cause in found[1]


@pytest.mark.parametrize(
    "title, cells",
    [
        ("", "0 1 2"),
        ("bid no", "3 1 2"),
        ("rank", "2 1 3"),
        ("item name", "x x x"),
        ("lot", "a b b"),
        ("zone", "a a b"),
    ],
)
def test_columns_that_cannot_change_a_bid_are_left_out(title, cells):
    lines = ["A,9,1", "A,8,2", "B,7,2"]
    text = "\n".join(f"{cell},{line}" for cell, line in zip(cells.split(), lines, strict=True))
    assert read(f"{title},bidder,price,item\n{text}") == read("\n".join(["bidder,price,item", *lines]))


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize("rival, price", [("900.50", Fraction(6, 5)), ("900,50", 1200)])
def test_no_price_depends_on_a_rival_s_in_silence(separator, rival, price):
    text = f'bidder:price:items\nA:"{rival}":stall\nB:1.200:stall\n'.replace(":", separator)
    instance, (notice,) = read_noting(text)
    assert values(instance)["B"] == {"B:stall": price} and "--decimal-mark" in notice
    for mark, settled in ((".", Fraction(6, 5)), (",", 1200)):
        instance, notices = read_noting(text, decimal_mark=mark)
        assert (values(instance), notices) == ({"A": {"A:stall": 900.5}, "B": {"B:stall": settled}}, [])
