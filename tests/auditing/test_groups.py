from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from tests.auditing.cases import election


def audit_of(attribute, texts, **options):
    ballots = ["pqr"[k % 3] for k in range(len(texts))]
    attributes = [{} if text is None else {attribute: str(text)} for text in texts]
    return refimpl.audit(refimpl.solve(election(ballots, attributes)), **options)


def sizes(attribute, texts, **options):
    return [(group.label, group.size) for group in audit_of(attribute, texts, **options).groups[attribute]]


_texts = (
    st.none() | st.integers(0, 99) | st.sampled_from(["north", "south", "(all others)", "(not stated)", " "])
)


@given(st.sampled_from(["age", "ward"]), st.lists(_texts, min_size=1, max_size=60), st.integers(2, 6))
def test_groups_are_large_and_leave_nobody_over(attribute, texts, least):
    audit = audit_of(attribute, texts, min_group=least)
    if groups := audit.groups.get(attribute):
        assert len(groups) == len({group.label for group in groups}) > 1
        assert min(group.size for group in groups) >= least
        assert sum(group.size for group in groups) == len(texts)
        assert (
            sum(group.size * group.expected_value for group in groups) == audit.certificate.expected_welfare
        )


def test_a_groups_figures_are_its_members_means():
    attributes = [{"side": side} for side in "LLRR"]
    audit = refimpl.audit(refimpl.solve(election(["p", "r", "pq", "q"], attributes), 1), min_group=2)
    chance = audit.chances["p"]
    assert vars(audit.groups["side"][0]) == {
        "label": "L",
        "size": 2,
        "expected_value": chance / 2,
        "chance_of_nothing": 1 - chance / 2,
        "expected_payment": None,
        "share_of_best": chance / 2,
    }
    assert audit.groups["side"][1].share_of_best == chance == Fraction(1, 4)


def test_small_groups_are_merged_and_lose_their_labels():
    wards = ["ward 10"] * 12 + ["ward 9"] * 11
    assert sizes("ward", [*wards, "hermitage"]) == [("ward 9, with all others", 12), ("ward 10", 12)]
    assert sizes("ward", [*wards, *"abcdefghi", None]) == [
        ("ward 9", 11),
        ("ward 10", 12),
        ("(all others)", 10),
    ]
    assert "hermitage" not in audit_of("ward", [*wards, "hermitage"]).to_html()


def test_an_attribute_that_names_individuals_is_withheld():
    audit = audit_of("mail", [f"address {k}" for k in range(30)])
    assert audit.groups == {"mail": ()}
    assert "address" not in audit.to_html() and "voter 1" not in audit.to_html()


def test_ages_fall_into_round_bands_with_open_ends():
    bands = sizes("Age", [7, *range(20, 80), 103, *[None] * 10])
    middle = [(f"{k}–{k + 9}", 10) for k in (30, 40, 50, 60)]
    assert bands == [("under 30", 11), *middle, ("70 and over", 11), ("(not stated)", 10)]


def test_numbered_districts_are_not_banded():
    assert sizes("district", [*range(1, 13)] * 2, min_group=2) == [(str(k), 2) for k in range(1, 13)]


@pytest.mark.parametrize("mark", [",", ".", " ", "\u202f", "'"])
def test_thousands_are_not_taken_for_decimals(mark):
    incomes = [f"{income:,}".replace(",", mark) for income in [900, *range(20_000, 80_000, 1000), 1_250_000]]
    middle = [(f"{k}{mark}000–{k + 9}{mark}999", 10) for k in (30, 40, 50, 60)]
    assert sizes("income", incomes) == [(f"under 30{mark}000", 11), *middle, (f"70{mark}000 and over", 11)]


@pytest.mark.parametrize("mark", ",.")
def test_decimals_are_not_taken_for_thousands(mark):
    texts = [f"0{mark}5", *(f"{k}{mark}125" for k in range(20, 80))]
    assert sizes("distance", texts)[:2] == [("under 30", 11), ("30–39", 10)]


def test_negative_numbers_are_banded_too():
    bands = sizes("balance", [k + 0.5 for k in range(-30, 30)])
    assert bands[:2] == [("under -20", 10), ("-20 to -11", 10)]
