"""The public stages, alone and together, on examples small enough to work by hand."""

from decimal import Decimal
from fractions import Fraction as F
from itertools import product

import pytest
from flint import fmpq, fmpz

import refimpl
from refimpl import InputError, Lottery, Verifier
from refimpl.decomposition.by_the_paper import extend
from refimpl.decomposition.verifier import NumberedVerifier
from refimpl.model.polytope import Vector
from tests.decomposition.spaces import (
    EPSILON_METHODS,
    KNAPSACK,
    METHODS,
    TRIANGLE,
    dot,
    limited,
    mean,
    weight_of,
)

HALVES = {"a": "1/2", "b": "1/2", "c": "1/2"}


def heaviest(alpha=2):
    return Verifier(limited(lambda weights: [max(weights, key=weights.get)]), alpha)


def lottery(**chances):
    """`lottery(ab="1/2", _="1/2")` has the outcome {a, b} and the empty one."""
    return Lottery((set(names) - {"_"}, p) for names, p in chances.items())


def triangle(*more):
    rows = [refimpl.Constraint(pair, dict.fromkeys(pair, 1), 1) for pair in ("ab", "bc", "ca")]
    return refimpl.Instance(
        ["a", "b", "c", *more], [*rows, refimpl.Constraint("z", dict.fromkeys(more, 2), 1)], []
    )


def test_extend_shows_the_verifier_no_negative_weight_and_drops_those_variables():
    seen = []
    everything = Verifier(lambda weights: seen.append(weights) or list(weights), 1)
    assert refimpl.extend(everything, {"a": "-1/2", "b": 0, "c": "7/2"}) == {"b", "c"}
    assert seen == [{"a": 0, "b": 0, "c": F(7, 2)}]
    assert {type(weight) for weight in seen[0].values()} == {F}


def test_extend_keeps_alpha_for_weights_of_every_sign():
    verifier = KNAPSACK.hostile(2)
    for weights in product([-1, 0, 1, 2], repeat=4):
        outcome = refimpl.extend(verifier, weights)
        assert KNAPSACK.fits(outcome)
        assert 2 * weight_of(weights, outcome) >= max(dot(weights, x) for x in KNAPSACK.vertices)


def test_the_first_step_on_the_triangle():
    steps = []
    refimpl.approximate(HALVES, heaviest(), "1/2", method="literal", on_step=steps.append)
    assert steps[0] == refimpl.Step(1, frozenset("a"), F(3, 4), F(1, 8), F(1, 2), 3)


@pytest.mark.parametrize("method", ["rounded", "clipped"])
def test_the_rounded_step_is_the_nearest_integer_weight(method):
    steps = []
    near = refimpl.approximate({"a": "1/2"}, heaviest(), "1/100", method=method, on_step=steps.append)
    assert near == lottery(_=F(1024, 1365), a=F(341, 1365))  # the best weight is 1024/3
    assert [(step.delta, step.bits) for step in steps] == [(F(1024, 1365), 11)]


@pytest.mark.parametrize("method", EPSILON_METHODS)
def test_approximate_stops_as_soon_as_it_is_near(method):
    steps, epsilon = [], F(1, 20)
    near = refimpl.approximate(HALVES, heaviest(), epsilon, method=method, on_step=steps.append)
    mu = [F(1, 4) - near.mean()[name] for name in "abc"]
    if method == "clipped":
        assert sum(max(m, 0) for m in mu) == steps[-1].l1_distance <= epsilon < steps[-2].l1_distance
    else:
        assert (
            3 * dot(mu, mu) == 3 * steps[-1].squared_distance <= epsilon**2 < 3 * steps[-2].squared_distance
        )


@pytest.mark.parametrize("method", EPSILON_METHODS)
def test_a_distance_of_exactly_epsilon_is_near_enough(method):
    verifier = Verifier(limited(lambda weights: range(4)), 1)
    assert refimpl.approximate(["1/8"] * 4, verifier, "1/2", method=method) == lottery(_=1)
    assert len(refimpl.approximate(["1/8"] * 4, verifier, "0.499", method=method)) == 2


def test_only_the_clipped_method_ignores_variables_outside_the_support():
    point, verifier = ["1/2", 0, 0, 0], Verifier(limited(lambda weights: range(4)), 1)
    assert refimpl.approximate(point, verifier, "1/2") == lottery(_=1)
    assert set(refimpl.approximate(point, verifier, "1/10")) == {frozenset(), frozenset([0])}
    assert frozenset(range(4)) in refimpl.approximate(point, verifier, "1/2", method="rounded")


def test_pad_adds_single_variables_and_the_empty_outcome():
    start, target = lottery(ab="1/2", _="1/2"), {"a": "3/5", "b": "2/5", "c": "1/20"}
    assert refimpl.pad(start, target, "1/4") == lottery(ab="2/5", a="2/25", c="1/25", _="12/25")
    assert refimpl.pad(start, target, "1/4", only_shortfall=False) == lottery(
        ab="2/5", a="2/25", b="2/25", c="1/25", _="2/5"
    )


def test_pad_takes_a_gap_of_exactly_epsilon_and_no_more():
    assert refimpl.pad(lottery(a=1), {"a": 1}, 0) == lottery(a=1)
    assert refimpl.pad(lottery(a=1), {"b": "2/3"}, "2/3") == lottery(a="3/5", b="2/5")
    with pytest.raises(InputError, match=r"the mean is 0\.75 from the target, and epsilon is 0\.5"):
        refimpl.pad(lottery(a=1), {"b": "1/2", "c": "1/4"}, "1/2")
    with pytest.raises(InputError, match=r"the mean is 1\.5 from"):
        refimpl.pad(lottery(a=1), {"b": "1/2"}, "1/2", only_shortfall=False)
    with pytest.raises(InputError, match="must not be negative"):
        refimpl.pad(lottery(a=1), {"a": 1}, -1)


@pytest.mark.parametrize(
    ("start", "target", "expected"),
    [
        (lottery(ab=1), {"a": 1, "b": 1}, lottery(ab=1)),
        (lottery(ab=1), {"a": "1/3", "b": 1}, lottery(ab="1/3", b="2/3")),
        (lottery(ab=1), {"a": "1/3", "b": "1/3"}, lottery(ab="1/3", _="2/3")),
        (lottery(ab=1), {}, lottery(_=1)),
        (lottery(ab="1/2", b="1/2"), {"b": 1}, lottery(b=1)),
        (
            lottery(a="1/2", ab="1/4", ac="1/4"),
            {"a": "5/8", "b": "1/4"},
            lottery(a="1/2", ab="1/8", b="1/8", _="1/4"),
        ),
    ],
)
def test_weaken(start, target, expected):
    assert refimpl.weaken(start, target) == expected


@pytest.mark.parametrize(("name", "short"), [("a", "0.25"), ("b", "0.75")])
def test_weaken_refuses_a_target_that_is_not_dominated(name, short):
    with pytest.raises(InputError, match=f'is {short} short at "{name}"'):
        refimpl.weaken(lottery(a="1/2", _="1/2"), {name: "3/4"})


@pytest.mark.parametrize("method", EPSILON_METHODS)
def test_decompose_is_the_three_stages_in_turn(method):
    point, epsilon = [1, F(1, 2), 0, 1], F(1, 2)
    target = [F(x) / 2 for x in point]
    near = refimpl.approximate(point, KNAPSACK.hostile(2), epsilon, method=method)
    padded = refimpl.pad(near, target, epsilon, only_shortfall=method == "clipped")
    by_stages = refimpl.weaken(padded, [t / (1 + epsilon) for t in target])
    whole = refimpl.decompose(point, KNAPSACK.hostile(2), epsilon, method=method)
    for result in (by_stages, whole):
        KNAPSACK.assert_decomposes(result, point, 3)
        assert all(any(y <= larger for larger in padded) for y in result)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("polytope", [None, triangle(), triangle("huge"), lambda outcome: len(outcome) <= 1])
def test_the_triangle_has_one_decomposition(method, polytope):
    epsilon, alpha = (0, "5/2") if method == "lossless" else ("1/4", 2)
    result = refimpl.decompose(HALVES, heaviest(alpha), epsilon, method=method, polytope=polytope)
    assert result == lottery(_="2/5", a="1/5", b="1/5", c="1/5")
    assert next(iter(result)) == frozenset()  # the likeliest comes first
    assert {type(p) for p in result.values()} == {F}


def test_an_instance_adds_the_variables_that_the_point_leaves_out():
    seen = []
    verifier = Verifier(lambda weights: seen.append(list(weights)) or ["b"], 1)
    assert refimpl.decompose({"b": 1}, verifier, method="lossless", polytope=triangle()) == lottery(b=1)
    assert seen == [["b", "a", "c"]]


def test_the_defaults_are_clipped_and_one_hundredth():
    result = refimpl.decompose(HALVES, heaviest())
    assert result.mean() == dict.fromkeys("abc", F(25, 101))
    assert refimpl.approximate(HALVES, heaviest()) == refimpl.approximate(
        HALVES, heaviest(), "1/100", method="clipped"
    )


@pytest.mark.parametrize("half", ["1/2", "0.5", F(1, 2), Decimal("0.5"), fmpq(1, 2), 0.5])
def test_every_kind_of_number_gives_the_same_lottery(half):
    result = refimpl.decompose(iter([half] * 3), TRIANGLE.best(2), half)
    assert mean(result, 3) == [F(1, 6)] * 3


def test_a_position_may_be_any_kind_of_integer():
    assert refimpl.extend(Verifier(lambda weights: [fmpz(1)], 1), [1, 1]) == {1}


def test_verifiers_and_steps_are_immutable():
    for value, field in [(heaviest(), "alpha"), (refimpl.Step(1, frozenset(), None, F(0), F(0), 1), "bits")]:
        with pytest.raises(AttributeError):
            setattr(value, field, 1)


def test_a_built_in_verifier_is_shown_only_the_positive_weights():
    seen = []
    extend(NumberedVerifier(lambda xi: seen.append(xi) or [], F(1), "abc"), Vector({0: -1, 1: 0, 2: 1}, 7))
    assert seen == [Vector({2: 1}, 7)]


def test_names_may_be_anything_hashable():
    point = {2.5: "1/4", ("north", 1): "1/4", None: "1/4", False: "1/4"}
    assert refimpl.decompose(point, heaviest(1), method="lossless").mean() == dict.fromkeys(point, F(1, 4))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Verifier("greedy", 2), "needs a function"),
        (lambda: Verifier(max, "3/4"), r"at least 1, and is 0\.25 below"),
        (lambda: Verifier(max, "two"), "alpha must be written like"),
        (lambda: refimpl.decompose(HALVES, max), r"refimpl\.Verifier\(function, alpha\)"),
        (lambda: refimpl.decompose("ab", heaviest()), "the point must be a list of numbers"),
        (lambda: refimpl.decompose(b"\0", heaviest()), "not bytes"),
        (lambda: refimpl.decompose([0, "5/4"], heaviest()), r"at 1 must be at most 1, and is 0\.25 over"),
        (lambda: refimpl.decompose({1, 0}, heaviest()), "not set"),
        (lambda: refimpl.decompose(1, heaviest()), "not int"),
        (lambda: refimpl.extend(heaviest(), 1), "the weights must be a list"),
        (lambda: refimpl.decompose({"a": "5/4"}, heaviest()), r'"a" must be at most 1, and is 0\.25 over'),
        (lambda: refimpl.decompose([0, -1], heaviest()), "point at 1 is -1"),
        (lambda: refimpl.decompose([float("nan")], heaviest()), "point at 0 must be written"),
        (lambda: refimpl.decompose(HALVES, heaviest(), method="fast"), 'or lossless, not "fast"'),
        (lambda: refimpl.decompose(HALVES, heaviest(), method=["clipped"]), "the method must be"),
        (lambda: refimpl.approximate(HALVES, heaviest(), method="lossless"), "does not approximate"),
        (lambda: refimpl.decompose(HALVES, heaviest(), on_step="log"), "on_step must be a function"),
        (lambda: refimpl.decompose(HALVES, heaviest(), polytope="a.lp"), "must be an Instance"),
        (
            lambda: refimpl.decompose({"d": 0}, heaviest(), polytope=triangle()),
            '"d", but the instance has no',
        ),
        (lambda: refimpl.decompose({"d": "1/4"}, heaviest(), polytope=triangle("d")), '"d", which cannot be'),
        (lambda: refimpl.decompose({"a": 1, "b": "1/2"}, heaviest(), polytope=triangle()), 'constraint "ab"'),
        (lambda: refimpl.decompose({"a": 1, "d": 0, "c": 1}, heaviest(), polytope=triangle("d")), '"ca"'),
        (lambda: refimpl.decompose({"a": 1, "c": 1}, heaviest(), polytope=one_row()), '"last"'),
        (lambda: refimpl.weaken({("a",): "1/2"}, {}), "must sum to exactly 1"),
        (lambda: refimpl.weaken(lottery(a=1), {"a": 2}), "must be at most 1"),
    ],
)
def test_unusable_arguments_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def one_row():
    return refimpl.Instance(["a", "c"], [refimpl.Constraint("last", {"a": 1, "c": 1}, 1)], [])
