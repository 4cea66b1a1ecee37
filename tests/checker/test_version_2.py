"""Minimums, given points, changes and ranges: the checker and its naive transcription agree on all damage."""

import json
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

import refimpl
from refimpl import checker
from refimpl.formats.native.certificate import to_document
from tests.checker import building, naive
from tests.checker.building import status
from tests.checker.corrupting import changed, corruptions

STORED = Path(__file__).parents[1] / "stored"
SAMPLES = {
    "point": ["a", "size"],
    "changes": ["a", "ab"],
    "order": ["a", "order:a", "order:ab", "whole"],
    "union": ["dam", "reserve-2:money", "count:all", "scaled:dam"],
    "whole": ["a", "whole:two"],
    "laminar": ["small-items", "fit-together"],
    "small-items": ["laminar", "fit-together"],
    "fit-together": ["laminar", "small-items"],
}


def sample(name):
    return json.loads((STORED / f"v2-certificate-{name}.json").read_bytes())


@pytest.mark.parametrize("name", SAMPLES)
def test_every_field_at_every_position(name):
    document, seen = sample(name), Counter()
    del document["run"]
    assert status(document) == naive.verdict(document) == 0
    for change, corrupted in corruptions(document, SAMPLES[name]):
        expected = naive.verdict(corrupted)
        assert status(corrupted) == expected, change
        seen[expected] += 1
    assert min(seen[0], seen[1], seen[2]) >= 5


@pytest.mark.parametrize("name", SAMPLES)
def test_none_passes_for_version_1(name):
    assert status(sample(name) | {"version": 1}) == 2


def test_version_1_still_ignores_the_new_names():
    document = building.triangle() | {"point": 5, "range": None}
    assert '"point", "range"' in checker.verify(document).does_not_prove[-1]
    assert refimpl.digest(document) == refimpl.digest(building.triangle())


def test_a_given_point_is_not_called_optimal():
    report = checker.verify(sample("point"))
    assert report.bound is None and "optimality is not claimed" in report.does_not_prove[0]
    assert not any("optimal" in sentence for sentence in report.proves)


def test_an_outcome_below_a_minimum_is_refuted_even_at_probability_0():
    document = sample("point")
    document["lottery"].append({"probability": "0", "chosen": []})
    with pytest.raises(checker.Refuted, match="none of its variables it uses 0, and the minimum is"):
        checker.verify(document)


def test_the_given_instance_must_have_the_same_minimums():
    document = sample("point")
    with pytest.raises(checker.Refuted, match="the minimum of constraint"):
        checker.verify(document, changed(document["instance"], ("constraints", 0, "minimum"), "1"))


def test_a_smaller_range_than_the_rules_is_refuted():
    document = sample("union")
    document["range"]["parts"].remove("count")
    document["relaxation"]["duals"].pop("count:all", None)
    del document["payments"]
    with pytest.raises(checker.Refuted, match="the range of these constraints is"):
        checker.verify(document)


def test_the_report_has_the_share_of_the_bound():
    report = checker.verify(sample("order"))
    assert (report.expected_welfare, report.bound, len(report)) == (3, Fraction(7, 2), 7)


def test_the_papers_own_optimum_does_not_pass_for_the_inner_one():
    instance = refimpl.knapsack([7, 6, 5], [6, 5, 4], 8)
    default, inner = (to_document(refimpl.solve(instance, range=name)) for name in ("scaled", "inner"))
    scaled = {f"scaled:{row}": dual for row, dual in default["relaxation"]["duals"].items()}
    del default["relaxation"]["bound_duals"]
    default["relaxation"]["duals"] = inner["relaxation"]["duals"] | scaled
    with pytest.raises(checker.Refuted, match="has the alpha 2"):
        checker.verify(default | {"version": 2, "range": inner["range"] | {"alpha": "1"}})
