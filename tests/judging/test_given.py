from fractions import Fraction as F
from itertools import combinations
from random import Random

import numpy as np
import pytest

import refimpl
from benchmarks.panels import chances, panel_lottery
from refimpl import Constraint, InputError, Instance, InvariantError, LimitError, certify
from refimpl.judging import region
from refimpl.judging.repair import landing
from tests.judging.cases import lottery, triangle

REPAIR = {"tolerance": 1e-6, "repair": True}
HALVES = dict.fromkeys("abcd", F(1, 2))


def quotas(names, *rows):
    """A row is (its members, minimum, maximum)."""
    return Instance(list(names), [Constraint(row, dict.fromkeys(row, 1), b, a) for row, a, b in rows], [])


TWO_OF_FOUR = quotas("abcd", ("abcd", 2, 2))
CROSSING = quotas("abc", ("ab", 1, 2), ("bc", 1, 2), ("ca", 1, 2))  # the outcomes choose two or three


def test_an_exact_lottery_gets_a_certificate_that_claims_no_optimum():
    verdict = certify(TWO_OF_FOUR, lottery(ab=0.5, cd=0.5), point=HALVES)
    certificate = verdict.certificate
    assert (verdict.status, verdict.snap_distance) == ("exact", None)
    assert (certificate.alpha, certificate.epsilon, certificate.relaxation) == (1, 0, None)
    assert certificate.point == HALVES and refimpl.check(certificate, TWO_OF_FOUR).outcomes == 2


@pytest.mark.parametrize("claim", [{"point": HALVES}, {"any_point": True}])
@pytest.mark.parametrize("chance", [0, 1e-30])
def test_no_tolerance_excuses_an_outcome_under_a_minimum(claim, chance):
    verdict = certify(TWO_OF_FOUR, lottery(ab=0.5, cd=0.5, a=chance), **claim, tolerance=0.9)
    assert verdict.infeasible == (frozenset("a"),) and verdict.needed_tolerance is None
    assert verdict.witness.startswith("outcome 3 breaks") and "1 under the minimum" in verdict.witness


def test_a_right_lottery_for_another_point_passes_only_as_any_point():
    claimed = lottery(ab=0.75, cd=0.25)
    verdict = certify(TWO_OF_FOUR, claimed, point=HALVES, **REPAIR)
    assert (verdict.witness, verdict.gap) == ('at "a", the mean is 0.25 above the point\'s 0.5', F(1, 4))
    assert certify(TWO_OF_FOUR, claimed, any_point=True).certificate.point["a"] == F(3, 4)
    assert certify(HALVES, claimed, any_point=True) and not certify(HALVES, claimed)


def test_any_point_must_lie_in_the_polytope_once_it_is_rescaled():
    assert certify(triangle(), lottery(a=0.5, _=0.5), any_point=True, alpha=2).certificate.point == {"a": 1}
    assert certify(triangle(), lottery(a=0.5, b=0.5), any_point=True, alpha=2).outside == 1
    repaired = certify(triangle(), lottery(a=0.5000001, _=0.4999999), any_point=True, alpha=2, **REPAIR)
    assert repaired.certificate.point == {"a": 1}


def test_the_empty_outcome_is_offered_only_where_it_is_feasible():
    short = lottery(ab=0.5, cd=0.25)
    assert "--implicit-empty" not in certify(TWO_OF_FOUR, short, any_point=True).witness
    assert certify(TWO_OF_FOUR, short, any_point=True, implicit_empty=True).infeasible == (frozenset(),)
    assert certify(TWO_OF_FOUR, lottery(ab=0.5, cd=0.5), any_point=True, implicit_empty=True)


@pytest.mark.parametrize(
    ("instance", "options", "words"),
    [
        (TWO_OF_FOUR, {}, "--point or --any-point"),
        (TWO_OF_FOUR, {"alpha": 1, "epsilon": 0}, "--point or --any-point"),
        (triangle(), {"alpha": 2}, "needs --alpha and --epsilon"),
        (triangle(), {"point": {"a": 1}, "any_point": True}, "exclude each other"),
        (triangle(), {"any_point": True, "range": "inner"}, "cannot go with a point"),
        (triangle(), {"range": "outer"}, "scaled or inner"),
        (HALVES, {"snap": 0.5}, "below 1/2"),
        (None, {"any_point": True}, "expected an Instance"),
    ],
)
def test_a_claim_that_is_not_clear_is_refused(instance, options, words):
    with pytest.raises(InputError, match=words):
        certify(instance, lottery(ab=1), **options)


def test_a_float_point_is_snapped_as_decompose_snaps_it():
    matrix = np.full((3, 3), 1 / 3)
    pairs = [(1 / 3, np.roll(np.eye(3), k, axis=1)) for k in range(3)]
    verdict = certify(matrix, pairs, **REPAIR)
    assert verdict.certificate.point == refimpl.realise(matrix).point
    assert verdict.snap_distance == F(1, 3) - F("0.3333333333333333")
    assert list(verdict.certificate.lottery.values()) == [F(1, 3)] * 3


def test_snap_says_which_sums_are_whole():
    point, claimed = dict.fromkeys("abc", "0.333"), lottery(a=0.333, b=0.333, c=0.333, _=0.001)
    assert certify(point, claimed).status == "exact"
    assert certify(point, claimed, snap=0.01).infeasible == (frozenset(),)


def test_a_point_is_snapped_as_far_as_the_tolerance_if_it_must_be():
    point = HALVES | {"a": F("0.4999999")}
    verdict = certify(TWO_OF_FOUR, lottery(ab=0.5, cd=0.5), point=point, **REPAIR)
    assert 0 < verdict.snap_distance <= F("1e-7") and sum(verdict.certificate.point.values()) == 2


def test_a_point_that_no_lottery_has_gives_way():
    claimed, dust = lottery(ab=0.5, bc=0.5), F(1, 10**9)
    verdict = certify(CROSSING, claimed, point={"a": "1/2", "b": 1 - dust, "c": "1/2"}, **REPAIR)
    assert (verdict.certificate.point, verdict.snap_distance) == ({"a": 0.5, "b": 1, "c": 0.5}, dust)
    outside = {"a": F(1, 2) - 3000 * dust, "b": 1 - 3000 * dust, "c": F(1, 2)}
    verdict = certify(CROSSING, claimed, point=outside, tolerance=1e-5, repair=True)
    assert verdict.certificate.point == {"a": F(1, 2), "b": 1, "c": F(1, 2)}
    assert verdict.snap_distance == 3000 * dust


def test_a_bound_that_is_not_whole_can_put_a_point_out_of_reach():
    instance, point = quotas("ab", ("ab", 0, "3/2")), {"a": "1/2", "b": "0.5000001"}
    assert certify(instance, lottery(a=0.5, b=0.5), point=point, **REPAIR).snap_distance == F("1e-7")
    point = {"a": "0.55", "b": "0.5"}  # within 0.02 of these chances, but not once they sum to 1
    claimed = lottery(a=0.535, b=0.48)
    verdict = certify(instance, claimed, point=point, tolerance=0.02, repair=True)
    assert "no repair exists" in verdict.witness and "--any-point" in verdict.witness


def subsets(names):
    return [y for size in range(len(names) + 1) for y in combinations(names, size)]


def random_rows(random, kind):
    """Return an instance on up to seven variables with the rows of one kind, and its feasible outcomes."""
    names = "abcdefg"[: random.randint(3, 7)]
    if kind == "laminar":
        orders = [random.sample(names, len(names)) for _ in range(2)]
        rows = [dict.fromkeys(order[: random.randint(2, len(names))], 1) for order in orders * 2]
    else:
        top = random.choice([1, 1, 3])
        rows = [{v: random.randint(1, top) for v in random.sample(names, 3)} for _ in range(4)]
    anchor, constraints = random.sample(names, len(names) // 2), []
    for k, row in enumerate(rows):
        load = sum(row.get(name, 0) for name in anchor)
        low = 0 if kind == "packing" else max(load - random.randint(0, 1), 0)
        constraints.append(Constraint(f"r{k}", row, load + random.randint(0, 1), low))
    feasible = [
        y
        for y in subsets(names)
        if all(c.minimum <= sum(c.weights.get(v, 0) for v in y) <= c.capacity for c in constraints)
    ]
    return Instance(list(names), constraints, []), feasible


@pytest.mark.parametrize("bits", [-1, region.MAX_PACKED_BITS])
@pytest.mark.parametrize("kind", ["laminar", "packing", "general"])
def test_just_the_feasible_outcomes_are_admitted(kind, bits, monkeypatch):
    monkeypatch.setattr(region, "MAX_PACKED_BITS", bits)
    random = Random(kind)
    for _ in range(100):
        instance, feasible = random_rows(random, kind)
        admits = region.Region(instance).admits
        assert [y for y in subsets(instance.variables) if admits(frozenset(y))] == feasible


@pytest.mark.parametrize("kind", ["laminar", "packing", "general"])
def test_repair_lands_on_any_point_that_has_a_lottery(kind):
    random = Random(kind)
    for _ in range(60):
        instance, feasible = random_rows(random, kind)
        outcomes = random.choices(feasible, k=7)
        weights = [F(random.randint(1, 99)) for _ in range(3)] + [
            F(random.randint(0, 1), 10**7) for _ in range(4)
        ]
        probabilities = [weight / sum(weights) for weight in weights]
        point = {name: chance for name, chance in chances(outcomes, probabilities).items() if chance}
        claimed = [(y, float(p)) for y, p in zip(outcomes[:3], probabilities, strict=False)]
        claimed.append((random.choice(feasible), random.choice([0, 1e-9, -1e-9])))
        verdict = certify(instance, claimed, point=point, **REPAIR)
        assert (verdict.certificate.point, verdict.snap_distance) == (point, 0)
        assert verdict.repair_distance < 1e-5


@pytest.mark.parametrize("slack", [0, 1])
def test_panels_are_repaired_without_a_search(slack, monkeypatch):
    monkeypatch.setattr(landing, "MAX_VARIABLES", 0)
    instance, panels, probabilities = panel_lottery(
        90, 12, 70, slack=slack, features={"a": 2, "b": 3, "c": 3}
    )
    point, floats = chances(panels, probabilities), list(map(float, probabilities))
    verdict = certify(instance, (panels, floats), point=point, **REPAIR)
    assert verdict.certificate.point == point and verdict.repair_distance < 1e-13
    assert (
        0 < certify(instance, (panels, floats), point=chances(panels, floats), **REPAIR).snap_distance < 1e-13
    )


def test_an_undecided_search_is_a_limit_and_names_the_way_out(monkeypatch):
    monkeypatch.setattr(landing, "MAX_VARIABLES", 2)
    with pytest.raises(LimitError, match=r"none is ruled out.*--any-point"):
        certify(CROSSING, lottery(ab=0.5, bc=0.5), point={"a": 0.5, "b": 0.9999999, "c": 0.5}, **REPAIR)


def test_a_repair_that_misses_the_point_is_caught(monkeypatch):
    monkeypatch.setattr(landing, "peeled", lambda given, *_: given)
    with pytest.raises(InvariantError) as caught:
        certify(TWO_OF_FOUR, lottery(ab=0.5000001, cd=0.5), point=HALVES, **REPAIR)
    assert caught.value.statement == "Repair, landing"
