from fractions import Fraction

import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

import refimpl
from refimpl import InputError, Verifier
from refimpl.judging.conformance import FAMILIES
from refimpl.testing import assert_lottery, assert_verifier, hard_cases, strategies

KNAPSACK = refimpl.knapsack({"a": 3, "b": 2, "c": 1}, {"a": 10, "b": 10, "c": 1}, 10)
PAIR = refimpl.knapsack({"a": 1, "b": 1}, {"a": 1, "b": 1}, 1)


def test_a_right_lottery_passes_with_any_optimum_or_its_point():
    for name in "ab":
        lottery = {(name,): "1/2", (): "1/2"}
        assert assert_lottery(PAIR, lottery, alpha=1, epsilon=1).status == "exact"
        assert assert_lottery(PAIR, lottery, alpha=1, epsilon=1, point={name: 1}).status == "exact"
    near = assert_lottery(PAIR, {("a",): 1 / 3}, alpha=1, epsilon=2, tolerance=1e-9, implicit_empty=True)
    assert near.status == "within tolerance"


@pytest.mark.parametrize(
    ("lottery", "point", "words"),
    [
        (
            {("a",): 0.4, (): 0.6},
            None,
            ["below the LP optimum", "largest error is 0.2", '{"a": 1, "b": 1} <= 1'],
        ),
        ({("a",): 0.5}, None, ["implicit_empty=True"]),
        ({("a", "b"): 0.25, (): 0.75}, None, ['constraint "capacity"', "no tolerance excuses it"]),
        ({("a",): 0.5, (): 0.5}, {"b": 1}, ['at "a"', 'point: {"b": 1}']),
    ],
)
def test_a_wrong_lottery_is_explained(lottery, point, words):
    with pytest.raises(AssertionError) as caught:
        assert_lottery(PAIR, lottery, alpha=1, epsilon=1, point=point)
    assert [word for word in words if word not in str(caught.value)] == []


def test_misuse_is_not_a_failed_assertion():
    for call in (
        lambda: assert_lottery(PAIR, {(): 1}, alpha=1, epsilon=1, point=1),
        lambda: assert_verifier(PAIR, lambda weights: []),
        lambda: assert_verifier(PAIR, refimpl.verifier_for(PAIR), trials=-1),
        lambda: strategies.instances("auction"),
        lambda: strategies.instances(max_variables=0),
        lambda: strategies.points("auction.txt"),
        lambda: strategies.epsilons(0),
        lambda: strategies.epsilons(3, 2),
    ):
        with pytest.raises(InputError):
            call()


def test_the_built_in_verifiers_pass_on_the_suite():
    for case in hard_cases():
        verifier = refimpl.verifier_for(case.instance)
        assert 1 <= assert_verifier(case.instance, verifier, trials=10) <= verifier.alpha


def greedy(instance, key):
    (row,) = instance.constraints

    def choose(weights):
        chosen = []
        for name in sorted(weights, key=lambda name: key(weights[name], row.weights[name]), reverse=True):
            if sum(row.weights[k] for k in [*chosen, name]) <= row.capacity:
                chosen.append(name)
        return chosen

    return choose


@pytest.mark.parametrize(
    ("sizes", "key"),
    [([1, 100], lambda w, size: w / size), ([6, 1, 1, 1, 1, 1, 1], lambda w, size: w)],
    ids=["by density", "by weight"],
)
def test_one_greedy_pass_misses_two_even_without_random_trials(sizes, key):
    instance = refimpl.knapsack([0] * len(sizes), sizes, max(sizes))
    with pytest.raises(AssertionError, match=r"misses its alpha of 2: .* alpha must be at least"):
        assert_verifier(instance, Verifier(greedy(instance, key), 2), trials=0)


def test_the_worst_ratio_is_found_and_is_sharp():
    instance = refimpl.knapsack([0, 0], [5, 5], 9)
    choose = greedy(instance, lambda w, size: w)
    assert assert_verifier(instance, Verifier(choose, "9/5")) == Fraction(9, 5)
    assert assert_verifier(instance, Verifier(choose, "1.7999999999"), tolerance=1e-9) == Fraction(9, 5)
    with pytest.raises(AssertionError, match=r'at least 1.8\n  weights: {"0": 1, "1": 1}'):
        assert_verifier(instance, Verifier(choose, "1.7999999999"))


def test_random_trials_find_what_patterns_miss_and_the_witness_is_small():
    instance = refimpl.knapsack([0] * 30, [1] * 30, 1)

    def choose(weights):
        return [] if weights["25"] > 2 * weights["26"] > 0 else [max(weights, key=weights.get)]

    assert assert_verifier(instance, Verifier(choose, 1), trials=0) == 1
    with pytest.raises(AssertionError, match=r'no alpha would do\n  weights: {"25": \d+, "26": \d+}$'):
        assert_verifier(instance, Verifier(choose, 1))


@pytest.mark.parametrize(
    ("instance", "answer", "words"),
    [
        (KNAPSACK, ["a", "c"], 'breaks constraint "capacity"'),
        (KNAPSACK, [1, 0, 0], "not a variable"),
        (KNAPSACK, None, "must return a collection"),
        (refimpl.knapsack([1], [2], 1), ["0"], "even alone"),
    ],
)
def test_a_bad_answer_fails_whatever_the_alpha(instance, answer, words):
    with pytest.raises(AssertionError, match=words):
        assert_verifier(instance, Verifier(lambda weights: answer, 1000))


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=20)
@given(data=st.data())
def test_the_strategies_feed_the_decomposition(family, data):
    instance = data.draw(strategies.instances(family, max_variables=5))
    point, epsilon = data.draw(strategies.points(instance)), data.draw(strategies.epsilons())
    verifier = refimpl.verifier_for(instance)
    lottery = refimpl.decompose(point, verifier, epsilon, polytope=instance)
    assert tuple(point) == instance.variables
    assert 1 <= len(point) <= 5
    assert assert_lottery(instance, lottery, alpha=verifier.alpha, epsilon=epsilon, point=point)


@given(strategies.instances(oversized=False), strategies.epsilons("1e-9", "1/3"))
def test_the_strategies_keep_their_bounds(instance, epsilon):
    assert not instance.oversized
    assert Fraction(1, 10**9) <= epsilon <= Fraction(1, 3)


def test_the_strategies_reach_the_edges_and_shrink():
    patient = settings(max_examples=500)
    assert len(find(strategies.instances("knapsack"), lambda i: i.oversized, settings=patient).variables) == 1
    assert find(strategies.epsilons("1/1000"), lambda e: e <= Fraction(1, 1000), settings=patient)
    assert find(strategies.epsilons(), lambda e: True) == 2
    assert find(strategies.points(PAIR), lambda x: 0 < x["a"] < 1 == x["a"] + x["b"], settings=patient)
