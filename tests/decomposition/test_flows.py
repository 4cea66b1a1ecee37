"""Flows against brute force, the rows that they apply to, and their run-time checks."""

import random
from fractions import Fraction
from itertools import product

import pytest

from refimpl import Constraint, Instance, InvariantError, LimitError
from refimpl.decomposition import flows
from refimpl.decomposition.circulation import Circulation
from refimpl.decomposition.network import Bihierarchy, Network, bihierarchy_of
from refimpl.model.point import point_of
from tests.decomposition.laminar_cases import around, feasible_outcomes, mean, random_point


def lottery_for(point, instance):
    return flows.by_flows(point, bihierarchy_of(instance))


def assert_right(point, instance):
    lottery = lottery_for(point, instance)
    assert set(lottery) <= feasible_outcomes(instance)
    assert mean(lottery, point) == point
    assert len(lottery) <= sum(0 < x < 1 for x in point.values()) + 1
    return lottery


def test_random_pairs_of_families():
    generator = random.Random(2)
    for _ in range(250):
        point = random_point(generator, generator.randint(1, 7), generator.choice([1, 2, 3, 12, 10**20]))
        assert_right(point, around(generator, point))


def test_every_small_matrix_in_thirds():
    for a, b, c, d in product([Fraction(k, 3) for k in range(4)], repeat=4):
        point = point_of([[a, b], [c, d]])
        assert_right(dict(point), point.implied_instance())


def test_the_bound_on_the_outcomes_is_reached():
    point = {name: Fraction(1, prime) for name, prime in zip("abcd", (2, 3, 5, 7), strict=True)}
    assert len(assert_right(point, Instance(point, [], []))) == 5


def test_the_order_of_rows_and_variables_makes_no_difference():
    generator = random.Random(3)
    for _ in range(30):
        point = random_point(generator, 9, 60)
        instance = around(generator, point)
        turned = Instance(instance.variables[::-1], instance.constraints[::-1], [])
        again = lottery_for(dict(reversed(point.items())), turned)
        assert list(again.items()) == list(lottery_for(point, instance).items())


def test_a_circulation_is_mended_exactly_when_one_keeps_the_bounds():
    generator, verdicts = random.Random(4), []
    for _ in range(300):
        arcs = [tuple(generator.sample(range(4), 2)) for _ in range(6)]
        bounds = [(low := generator.randint(-1, 1), low + generator.randint(0, 2)) for _ in arcs]

        def circulates(flow, arcs=arcs):
            net = [
                sum(f * ((h == v) - (t == v)) for f, (t, h) in zip(flow, arcs, strict=True)) for v in range(4)
            ]
            return not any(net)

        candidates = set(product(*(range(low, high + 1) for low, high in bounds)))
        circulation = Circulation(arcs, [0] * len(arcs), bounds)
        verdicts.append(all(map(circulation.mend, range(len(arcs)))))
        assert verdicts[-1] == any(map(circulates, candidates))
        assert circulates(circulation.flow)
        assert (tuple(circulation.flow) in candidates) == verdicts[-1]
    assert verdicts.count(True) > 50 < verdicts.count(False)


SQUARE = [Constraint(row, dict.fromkeys(row, 1), 1) for row in ("ab", "cd", "ac", "bd")]


@pytest.mark.parametrize(
    "extra",
    [
        [Constraint("scaled", {"a": 2, "b": 2}, 2)],
        [Constraint("repeated", {"a": 1, "b": 1}, 1), Constraint("again", {"a": "1/3", "b": "1/3"}, "1/3")],
        [Constraint("idle", {"a": 3, "d": 5}, 8), Constraint("empty", {}, 0)],
        [Constraint("oversized", {"a": 1, "b": 1, "e": 7}, 1)],
        [Constraint("all", dict.fromkeys("abcd", 1), 2), Constraint("implied", dict.fromkeys("abd", 1), 2)],
    ],
    ids=lambda extra: extra[0].name,
)
def test_rows_that_say_nothing_new_keep_two_families(extra):
    assert isinstance(bihierarchy_of(Instance(["a", "b", "c", "d", "e"], SQUARE + extra, [])), Bihierarchy)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (Constraint("ad", {"a": 1, "d": 1}, 1), "each cross the other two"),
        (Constraint("ad", {"a": 1, "d": 1}, 2, 1), '"ad"'),
        (Constraint("cost", {"a": 1, "b": 2}, 2), 'constraint "cost" has unequal weights'),
    ],
)
def test_other_rows_are_named(row, reason):
    assert reason in bihierarchy_of(Instance(list("abcd"), [*SQUARE, row], []))


def test_a_lottery_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(flows, "MAX_CHOSEN", 3)
    with pytest.raises(LimitError, match="limit of 3"):
        lottery_for(dict.fromkeys("abcd", Fraction(1, 2)), Instance(list("abcd"), SQUARE, []))


def _in_halves(schedule):
    def halved(network, amounts, unit):
        for start, end, flipped in schedule(network, amounts, unit):
            yield from [(start, start, flipped), (start, start, []), (start, end, [])]

    return halved


def _without_rows(init):
    def forget(network, families, names):
        init(network, families, names)
        network.arcs[: len(names)] = [(0, 1)] * len(names)
        network.flow_of = lambda amounts: [*amounts, *[0] * len(network.quotas), sum(amounts)]

    return forget


@pytest.mark.parametrize(
    ("statement", "owner", "name", "fault"),
    [
        ("Flows, integer flow", Circulation, "_path", lambda _: lambda *_: None),
        ("Flows, mean", flows, "first_deadline", lambda _: lambda raised, part, unit: unit),
        ("Flows, support", flows, "_schedule", _in_halves),
        ("Flows, feasibility", Network, "__init__", _without_rows),
    ],
)
def test_each_check_fires(monkeypatch, statement, owner, name, fault):
    point, instance = dict.fromkeys("abcd", Fraction(1, 2)), Instance(list("abcd"), SQUARE, [])
    assert_right(point, instance)
    monkeypatch.setattr(owner, name, fault(getattr(owner, name)))
    with pytest.raises(InvariantError) as caught:
        lottery_for(point, instance)
    assert caught.value.statement == statement
