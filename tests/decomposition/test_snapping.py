"""Snapping against a search of every near point on a grid, and on real floats."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from refimpl import Constraint, InputError, Instance, LimitError, Lottery
from refimpl.decomposition import snapping
from refimpl.decomposition.snapping import snap, without_dust
from refimpl.model.point import point_of
from tests.decomposition.laminar_cases import around, is_inside, load, random_point

NEAR = Fraction(1, 10**9)
TRIANGLE = Instance(
    list("abc"), [Constraint(row, dict.fromkeys(row, 1), 1) for row in ("ab", "bc", "ac")], []
)


def assert_near(snapped, point, distance=NEAR):
    assert all(abs(snapped.get(name, 0) - x) <= distance for name, x in point.items())
    assert all(point[name] > 0 and 0 < x <= 1 for name, x in snapped.items())


def near_points(point, step):
    """Return the points on a grid within one step. Two laminar families have a near point only if one is."""
    options = [[y for y in (x - step, x, x + step) if 0 <= y <= 1] if x > 0 else [0] for x in point.values()]
    return [dict(zip(point, entries, strict=True)) for entries in product(*options)]


@pytest.mark.parametrize("few_rows", [-1, 50], ids=["flows alone", "as shipped"])
def test_a_near_point_is_found_exactly_when_there_is_one(monkeypatch, few_rows):
    monkeypatch.setattr(snapping, "_FEW_ROWS", few_rows)
    generator, step, found, reached = random.Random(5), Fraction(1, 120), [], 0
    for _ in range(300):
        meant = random_point(generator, generator.randint(2, 5), generator.choice([2, 3, 4]))
        instance = around(generator, meant, slack=0)
        point = {name: min(max(x + generator.randint(-2, 2) * step, 0), 1) for name, x in meant.items()}
        inside = [z for z in near_points(point, step) if is_inside(instance, z)]
        found.append(bool(inside))
        if not inside:
            with pytest.raises(InputError, match="breaks constraint"):
                snap(point, instance, step)
            continue
        snapped = snap(point, instance, step)
        assert_near(snapped, point, step)
        assert is_inside(instance, snapped)
        sums = [[name] for name in point] + [list(row.weights) for row in instance.constraints if row.minimum]
        totals = [(names, sum(map(point.get, names))) for names in sums]
        whole = [(names, round(total)) for names, total in totals if abs(total - round(total)) <= step]

        def reaches(z, goals=whole):
            return all(sum(z.get(name, 0) for name in names) == goal for names, goal in goals)

        if all(row.minimum for row in instance.constraints) and any(map(reaches, inside)):
            assert reaches(snapped)
            reached += 1
    assert min(found.count(False), reached) > 30


@pytest.mark.parametrize("size", [3, 12, 40])
def test_float_matrices_become_doubly_stochastic(size):
    generator = np.random.default_rng(size)
    for _ in range(5):
        weights = generator.dirichlet(np.ones(size))
        point = point_of(sum(w * np.eye(size)[generator.permutation(size)] for w in weights))
        instance = point.implied_instance()
        snapped = snap(point, instance, NEAR)
        assert_near(snapped, point)
        assert {load(row, snapped) for row in instance.constraints} == {1}


def test_floats_become_the_fractions_that_they_stand_for():
    point = point_of(
        {"a": 1 / 3, "b": 1 / 6, "c": 0.1 + 0.4 + 1e-16, "d": -1e-17, "e": 1 + 2e-16, "f": 1e-13}
    )
    third = Fraction(1, 3)
    assert snap(point, point.implied_instance(), NEAR) == {"a": third, "b": third / 2, "c": 0.5, "e": 1}


def test_a_point_at_its_goals_stays():
    point = point_of(["0.3333333333", "0.6666666667"])
    assert snap(point, point.implied_instance(), NEAR) == dict(point)


def test_equal_chances_stay_equal():
    high = 2**0.5 / 7
    point = point_of([high] * 7 + [(3 - 7 * high) / 11] * 11)
    snapped = snap(point, point.implied_instance(), NEAR)
    assert (sum(snapped.values()), len(set(snapped.values()))) == (3, 2)


def test_the_scale_of_a_row_makes_no_difference():
    point = {"a": Fraction("0.1234567891"), "b": Fraction("0.8765432108")}
    for scale in (1, 10**6, Fraction(1, 10**6)):
        instance = Instance(point, [Constraint("row", dict.fromkeys(point, scale), scale)], [])
        assert sum(snap(point, instance, NEAR).values()) == 1


def test_other_rows_are_reached_by_projection():
    weights = {"a": 104729, "b": 99991, "c": 7}
    instance = Instance(weights, [Constraint("budget", weights, 150000)], [])
    point = point_of({"a": 1.0, "b": (150000 - 104729) / 99991, "c": 0.0})
    assert snap(point, instance, NEAR) == {"a": 1, "b": Fraction(150000 - 104729, 99991)}


def test_a_packing_is_entered_whenever_it_is_near():
    point = {"a": 1 + NEAR / 2, "b": 3 * NEAR / 2, "c": Fraction()}  # "a" cannot stay at 1
    snapped = snap(point, TRIANGLE, NEAR)
    assert_near(snapped, point)
    assert is_inside(TRIANGLE, snapped)


@pytest.mark.parametrize(
    ("point", "cause"),
    [
        ({"a": "0.5", "b": "0.5000000001", "c": "0.7"}, 'constraint "bc": .* 0.2 over the capacity$'),
        ({"a": "0.5", "b": "0.500001"}, r'constraint "ab": .* 0.000001 over the capacity.*\(--snap\)'),
        ({"a": "-0.001"}, '"a" is 0.001 below 0'),
        ({"a": "1.001"}, '"a" is 0.001 above 1'),
    ],
)
def test_a_point_outside_gets_the_row_that_it_breaks(point, cause):
    with pytest.raises(InputError, match=cause):
        snap(point_of(point), TRIANGLE, NEAR)


def test_an_oversized_variable_must_be_near_zero():
    instance = Instance(["a", "b"], [Constraint("budget", {"a": 5, "b": 1}, 4)], [])
    assert snap({"a": NEAR, "b": Fraction(1)}, instance, NEAR) == {"b": 1}
    with pytest.raises(InputError, match='"a" breaks constraint "budget"'):
        snap({"a": Fraction(1, 10)}, instance, NEAR)


def test_a_minimum_that_only_zeros_could_meet():
    with pytest.raises(InputError, match=r'constraint "one".* 1 under the minimum$'):
        snap({"a": Fraction()}, Instance(["a"], [Constraint("one", {"a": 1}, 1, 1)], []), NEAR)


def test_the_common_denominator_has_a_limit():
    point = {str(k): Fraction(1, 10**50 + k) for k in range(1000)}
    with pytest.raises(LimitError, match="common denominator"):
        snap(point, Instance(point, [], []), NEAR)


def test_dust_goes_to_the_likeliest_outcome_within_the_budget():
    dust = Fraction(1, 10**16)
    lottery = Lottery([(["a"], dust), (["b"], Fraction(2, 3) - dust), (["c"], Fraction(1, 3))])
    assert without_dust(lottery, NEAR) == Lottery([(["b"], "2/3"), (["c"], "1/3")])
    assert without_dust(lottery, dust) is lottery
    many = Lottery([([k], dust) for k in range(3000)] + [([], 1 - 3000 * dust)])
    assert len(without_dust(many, 1000 * dust)) == 2001
