from fractions import Fraction as F
from itertools import combinations
from random import Random

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import refimpl
from refimpl import LimitError, Lottery, certify
from refimpl.judging import search
from refimpl.judging.repair import projection, reweighting
from refimpl.model.instance import welfare
from refimpl.model.polytope import Polytope, Vector, polytope_of
from tests.judging.cases import RIGHT, TERMS, instances, lottery, packing, triangle

THIRDS = lottery(a=1 / 3, b=1 / 3, c=1 / 3)


def repair(instance, claimed, tolerance=1e-9, **terms):
    """Return the verdict, after checking its certificate and its distance."""
    verdict = certify(instance, claimed, tolerance=tolerance, repair=True, **terms)
    if verdict:
        refimpl.check(verdict.certificate, instance)
        differences = dict(verdict.certificate.lottery)
        for chosen, p in claimed:
            differences[frozenset(chosen)] = differences.get(frozenset(chosen), 0) - F(str(p))
        assert verdict.repair_distance == sum(map(abs, differences.values())) / 2
    return verdict


def feasible_outcomes(instance):
    names, rows = instance.variables, instance.constraints
    subsets = [y for size in range(len(names) + 1) for y in combinations(names, size)]
    return [y for y in subsets if all(sum(r.weights.get(v, 0) for v in y) <= r.capacity for r in rows)]


def test_an_exact_lottery_is_left_alone():
    verdict = repair(triangle(), RIGHT, **TERMS)
    assert (verdict.status, verdict.repair_distance) == ("exact", 0)


def test_rounded_and_negative_probabilities_are_mended():
    claimed = lottery(a=0.2001, b=0.1998, c=0.2, c_=-0.0001, _=0.4)
    verdict = repair(triangle(), claimed, 0.001, **TERMS)
    assert verdict.status == "within tolerance" and verdict.negative_mass == F(1, 10_000)
    assert verdict.certificate.lottery == Lottery(RIGHT) and verdict.repair_distance == F(2, 10_000)


def test_what_is_beyond_the_tolerance_is_not_repaired():
    verdict = repair(triangle(), lottery(a=0.2001, b=0.2, c=0.2, _=0.3999), **TERMS)
    assert not verdict and verdict.certificate is verdict.repair_distance is None


@pytest.mark.parametrize("noise", [1e-12, -1e-12])
@pytest.mark.parametrize("a", [0, 0.3, 1])
def test_repair_stays_at_their_optimum_among_many(a, noise):
    instance = packing({"a": 1, "b": 1, "c": F(1, 2), "z": 0}, "abc")
    claimed = lottery(az=a / 2 + noise, b=(1 - a) / 2 + noise, c=1e-13, _=0.5)
    verdict = repair(instance, claimed, alpha=2, epsilon=0)
    point = verdict.certificate.relaxation.point
    assert verdict.repair_distance < 1e-11 and "c" not in point
    assert abs(point.get("a", 0) - a) < 1e-11 and abs(point.get("z", 0) - a) < 1e-11


@pytest.mark.parametrize("claimed", [THIRDS, lottery(a=0.3333333334, b=0.3333333334, c=0.3333333333)])
def test_repair_needs_no_spare_probability(claimed):
    verdict = repair(triangle(), claimed, alpha="3/2", epsilon=0)
    assert verdict.certificate.lottery == {frozenset(name): F(1, 3) for name in "abc"}


def test_a_shortfall_is_made_up_inside_other_outcomes():
    verdict = repair(packing({"a": 1, "b": 1}), lottery(ab=1 - 1e-10, a=1e-10), alpha=1, epsilon=0)
    assert verdict.certificate.lottery == {frozenset("ab"): 1}


def test_a_proof_that_no_repair_exists_refutes():
    terms = {"alpha": "1.499999999999", "epsilon": 0}
    assert certify(triangle(), THIRDS, tolerance=1e-9, **terms)
    verdict = repair(triangle(), THIRDS, **terms)
    assert not verdict and verdict.needed_tolerance is None and "no repair exists" in verdict.witness


def test_repair_moves_along_the_optimal_face_when_the_nearest_optimum_is_out_of_reach():
    instance = packing({"a": 2, "b": 1, "c": 1}, "ab", "bc", "ca")  # optima: from a alone to 1/2 everywhere
    verdict = repair(instance, THIRDS, alpha="1.499999999999", epsilon=0)
    assert verdict.repair_distance < 1e-11 and verdict.certificate.relaxation.point["a"] > F(1, 2)


def test_repair_generates_outcomes_that_the_lottery_lacks(monkeypatch):
    instance = packing(dict.fromkeys("abcd", 1), ({"a": 2, "b": 2, "c": 1}, 4), ({"a": 4, "d": 1}, 6))
    claimed, terms = lottery(bcd=2 / 3, a=1 / 3), {"alpha": "1.499999999999", "epsilon": 0}
    assert repair(instance, claimed, **terms).repair_distance < 1e-11
    monkeypatch.setattr(reweighting, "MAX_BASIS", 0)
    with pytest.raises(LimitError):
        repair(instance, claimed, **terms)


def test_an_improving_outcome_that_is_not_new_is_caught(monkeypatch):
    monkeypatch.setattr(reweighting, "heavier_than", lambda *_: frozenset([0]))
    with pytest.raises(refimpl.InvariantError) as caught:
        repair(triangle(), THIRDS, alpha="1.499999999999", epsilon=0)
    assert caught.value.statement == "Repair, new column"


def test_an_empty_optimal_face_is_caught():
    both_of_a_conflict = projection.Face(Polytope(2, [{0: 1, 1: 1}], [1]), {0: 1, 1: 1}, [])
    with pytest.raises(refimpl.InvariantError) as caught:
        projection.project(Vector({0: 1, 1: 1}, 2), both_of_a_conflict)
    assert caught.value.statement == "Repair, projection"


def test_an_undecided_search_is_a_limit_and_no_verdict(monkeypatch):
    monkeypatch.setattr(search, "MAX_TRIES", -1)
    with pytest.raises(LimitError, match="none is ruled out"):
        repair(triangle(), THIRDS, alpha="1.499999999999", epsilon=0)


def test_a_near_tie_shows_in_the_distance():
    instance = packing({"a": 1, "b": 1 + F(1, 10**20)}, "ab")
    assert repair(instance, lottery(a=1), alpha=1, epsilon=0).repair_distance == 1


def test_weights_and_values_beyond_floats():
    huge = 10**400
    rows = [({"a": huge, "b": huge, "c": huge, "d": 1}, huge + 1), "be", "ce", "de", "bf", "cf", "eg", "fg"]
    instance = packing({"a": huge**2, **dict.fromkeys("bcdefg", F(1, huge))}, *rows)
    ours = refimpl.solve(instance)
    claimed = [(y, float(p)) for y, p in ours.lottery.items()]
    assert repair(instance, claimed, alpha=ours.alpha, epsilon=ours.epsilon).repair_distance < 1e-14


@given(instances(), st.integers(0, 99), st.sampled_from([0, 1e-12]))
def test_floats_of_a_blend_of_optima_are_repaired_nearby(instance, seed, noise):
    random = Random(seed)
    blend = [refimpl.solve(instance, "1/3", tie_seed=seed + k) for k in range(3)]
    claimed = [(y, float(p) / 3 + noise * random.uniform(-1, 1)) for c in blend for y, p in c.lottery.items()]
    assert repair(instance, claimed, alpha=blend[0].alpha, epsilon="1/3").repair_distance < 1e-9


@given(instances(), st.data(), st.sampled_from([F(1), F(9, 8), F(4, 3)]))
def test_a_repair_is_found_exactly_when_z3_finds_an_exact_lottery(instance, data, alpha):
    z3 = pytest.importorskip("z3")
    outcomes = feasible_outcomes(instance)
    listed = data.draw(st.lists(st.sampled_from(outcomes), min_size=1, max_size=4))
    claimed = [(y, F(1, len(listed))) for y in listed]
    tolerance = certify(instance, claimed, alpha=alpha, epsilon=0).needed_tolerance
    assume(tolerance)

    chances = z3.RealVector("p", len(outcomes))
    x = {
        v: z3.RealVal(alpha) * z3.Sum([p for p, y in zip(chances, outcomes, strict=True) if v in y])
        for v in instance.variables
    }

    def total(weights):
        return z3.Sum([z3.RealVal(0), *(z3.RealVal(w) * x[v] for v, w in weights.items())])

    solver = z3.Solver()
    solver.add(z3.Sum(chances) == 1, *(p >= 0 for p in chances), *(amount <= 1 for amount in x.values()))
    solver.add(*(total(row.weights) <= z3.RealVal(row.capacity) for row in instance.constraints))
    solver.add(total(welfare(instance)) == z3.RealVal(refimpl.solve(instance).relaxation.value))
    assert bool(repair(instance, claimed, tolerance, alpha=alpha, epsilon=0)) == (solver.check() == z3.sat)


@given(instances(), st.data())
def test_the_search_for_an_outcome_agrees_with_enumeration(instance, data):
    space = polytope_of(instance)
    weights = {j: data.draw(st.integers(1, 9)) for j in range(len(space.names))}
    best = max(sum(weights[space.position[v]] for v in y) for y in feasible_outcomes(instance))
    assert search.heavier_than(best, weights, space.polytope) is None
    found = search.heavier_than(best - 1, weights, space.polytope)
    assert sum(weights[j] for j in found) == best and space.objection(found) is None


@pytest.mark.parametrize("name", ["gomea_regions-npv.txt", "gomea_paths.txt"])
def test_float_lotteries_of_real_auctions(corpus, name):
    instance = refimpl.read_instance(corpus / "cats" / name)
    blend = [refimpl.solve(instance, tie_seed=seed) for seed in (1, 2)]
    claimed = [(y, float(p) / 2) for c in blend for y, p in c.lottery.items()]
    assert 0 < repair(instance, claimed, 1e-14, alpha=blend[0].alpha, epsilon="1/100").repair_distance < 1e-13
