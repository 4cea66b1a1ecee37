from fractions import Fraction

import pytest

import refimpl
from refimpl.judging.conformance import FAMILIES
from refimpl.judging.conformance.campaign import Scope, is_telling, problems
from refimpl.judging.conformance.generation import random_case
from refimpl.judging.conformance.problem import fits_doubles, in_family, is_valid, problem_of
from refimpl.judging.conformance.randomness import seeded
from refimpl.testing import assert_lottery, hard_cases
from tests.judging.conformance.programs import problem

SUITE = {case.name: case for case in hard_cases()}


@pytest.mark.parametrize("name", SUITE)
def test_the_point_of_a_case_is_an_optimum(name):
    case = SUITE[name]
    verifier = refimpl.verifier_for(case.instance)
    lottery = refimpl.decompose(case.point, verifier, case.epsilon) if case.point else {frozenset(): 1}
    assert (
        assert_lottery(case.instance, lottery, alpha=verifier.alpha, epsilon=case.epsilon).status == "exact"
    )


def test_cases_are_what_their_names_say():
    fit = {case.name for case in hard_cases(doubles=True)}
    for name, case in SUITE.items():
        assert (name in fit) != name.startswith("exact-")
        assert bool(case.instance.oversized) == name.startswith("oversized-")
        if name.startswith("ties-"):
            optima = [refimpl.solve(case.instance, 1, tie_seed=seed).relaxation.point for seed in range(40)]
            assert any(optimum != optima[0] for optimum in optima), name


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_has_hard_and_generated_cases_that_leave_something_to_decide(family):
    assert len(hard_cases(family, doubles=True)) >= 5
    for task in ("solve", "decompose"):
        generated = [problem_of(random_case("s", number, family, 8), task) for number in range(80)]
        assert all(Scope(task, [family], doubles=True).admits(p) for p in generated)
        assert sum(map(is_telling, generated)) >= 45
        assert {len(p.vector) for p in generated} >= set(range(3, 9))


def test_cases_follow_from_the_seed():
    def generated(seed, count):
        return [p for name, p in problems(Scope(), seed, count, 8) if name.startswith("generated")]

    assert generated("a", 5) == generated("a", 9)[:5] != generated("b", 5)
    assert {seeded(str(k))(3, 5) for k in range(40)} == {3, 4, 5}


@pytest.mark.parametrize(
    ("rows", "families"),
    [
        ([], {"set-packing", "assignment"}),
        ([([2, 3, 0], 4)], {"knapsack", "multi-unit", "assignment"}),
        ([([1, 1, 0], 1)], {"knapsack", "set-packing", "assignment"}),
        ([([1, 1, 0], 1), ([0, 1, 1], 1)], {"set-packing"}),
        ([([2, 3, 1], 4), ([1, 1, 0], 1)], {"multi-unit", "assignment"}),
        ([([2, 3, 0], 4), ([0, 0, 1], 2), ([1, 0, 1], 1)], {"assignment"}),
        ([([2, 3, 0], 4), ([0, 1, 1], 2)], set()),
    ],
)
def test_families(rows, families):
    assert {family for family in FAMILIES if in_family(problem(rows, [1] * 3), family)} == {
        *families,
        "general",
    }


def test_what_doubles_can_hold():
    assert fits_doubles(problem([(["1/4", 2**40], 2**41)], ["0.1", "1/3"]))
    assert not fits_doubles(problem([(["0.1", 1], 1)], [1, 1]))
    assert not fits_doubles(problem([([2**53, 1], 1)], [1, 1]))
    assert not any(fits_doubles(problem([], c)) for c in (["1e-200"], ["1e200"], [1, "1e-11"]))


def test_a_point_must_lie_in_the_polytope():
    def valid(*x):
        return is_valid(problem([([2, 2, 4, 0], 3)], x, task="decompose"))

    assert valid(1, "1/2", 0, 1)
    assert not any([valid(1, "2/3", 0, 0), valid(0, 0, Fraction(1, 9), 0), valid(0, 0, 0, 2)])


def test_an_unknown_family_is_refused():
    with pytest.raises(refimpl.InputError, match='"set-packing"'):
        hard_cases("auction")
