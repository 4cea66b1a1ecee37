"""The literal method is the paper to the letter."""

from fractions import Fraction
from itertools import islice

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import refimpl
from refimpl.paper import line_search
from tests.decomposition import naive
from tests.decomposition.spaces import KNAPSACK, TRIANGLE, mean, problems

STEPS = 8  # the numbers double in length at each one
POINT = [1, Fraction(1, 2), 0, 1]


class Enough(Exception):
    pass


@given(problems(), st.sampled_from([Fraction(1, k) for k in (2, 1, 4, 10, 100)]))
@example((KNAPSACK, POINT, KNAPSACK.hostile(2)), Fraction(1, 2))
@example((TRIANGLE, [Fraction(1, 2)] * 3, TRIANGLE.best(2)), Fraction(1, 100))
def test_each_step_and_each_stage_is_the_papers(problem, epsilon):
    space, point, verifier = problem
    n, target = space.n, [x / verifier.alpha for x in point]
    expected = list(islice(naive.algorithm_1(target, verifier.choose, epsilon**2 / n), STEPS))
    steps = []

    def record(step):
        steps.append(step)
        if len(steps) == STEPS:
            raise Enough

    try:
        near = refimpl.approximate(point, verifier, epsilon, method="literal", on_step=record)
    except Enough:
        near = None
    assert [(s.iteration, s.chosen, s.delta, s.squared_distance, s.l1_distance) for s in steps] == [
        (i, {k for k in range(n) if x[k]}, delta, naive.squared(mu), sum(map(abs, mu)))
        for i, (x, delta, _, mu) in enumerate(expected, 1)
    ]
    if near is None:
        return
    lam = expected[-1][2] if expected else {(0,) * n: Fraction(1)}
    assert near == naive.sparse(lam)

    lam = naive.theorem_2(lam, target, epsilon)
    padded = refimpl.pad(near, target, epsilon, only_shortfall=False)
    assert padded == naive.sparse(lam)

    goal = [t / (1 + epsilon) for t in target]
    whole = refimpl.decompose(point, verifier, epsilon, method="literal")
    for lottery in (whole, refimpl.weaken(padded, goal)):  # the paper leaves the choice of y open
        assert mean(lottery, n) == naive.sigma(naive.algorithm_2(lam, goal)[0], n) == goal
        assert all(any(y <= larger for larger in padded) for y in lottery)


def run_to_the_limit():
    steps = []
    with pytest.raises(refimpl.LimitError) as caught:
        refimpl.decompose(POINT, KNAPSACK.hostile(2), "1e-9", method="literal", on_step=steps.append)
    return caught.value, [step.bits for step in steps]


def test_the_bit_limit_stops_it_and_names_another_method():
    error, bits = run_to_the_limit()
    assert error.exit_status == 3
    assert "limit of 65,536" in str(error)
    assert "clipped" in str(error)
    assert 65_536 / 3 < bits[-1] <= 65_536
    assert bits[-1] > 1.9 * bits[-2]


def test_a_total_of_exactly_the_limit_is_allowed(monkeypatch):
    monkeypatch.setattr(line_search, "BIT_LIMIT", 300)
    bits = run_to_the_limit()[1]
    monkeypatch.setattr(line_search, "BIT_LIMIT", bits[-1])
    assert run_to_the_limit()[1] == bits
    monkeypatch.setattr(line_search, "BIT_LIMIT", bits[-1] - 1)
    error, fewer = run_to_the_limit()
    assert fewer == bits[:-1]
    assert f"needs {bits[-1]} bits" in str(error)
