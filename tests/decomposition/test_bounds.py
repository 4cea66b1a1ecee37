"""Hypothesis pushes the step counts towards the bounds of Theorems 1 and 3.

`pytest --hypothesis-show-statistics` prints the highest ratios as "Highest target scores".
"""

from fractions import Fraction as F
from itertools import pairwise
from math import ceil

import pytest
from flint import fmpq
from hypothesis import example, given, target
from hypothesis import strategies as st

from refimpl.decomposition import pipeline, weakening
from refimpl.decomposition.adapter import numbered_form, read_point
from refimpl.decomposition.numbered import NumberedLottery
from refimpl.decomposition.public import lottery_of, observer
from refimpl.model.numbers import over_common_denominator
from refimpl.paper.line_search import Move, Triangle, rounded_move, squared_residual
from tests.decomposition.spaces import KNAPSACK, Space, lotteries, mean, problems


@pytest.mark.parametrize("method", ["rounded", "clipped"])
@given(problem=problems(), epsilon=st.integers(2, 40).map(lambda k: F(k, 20)))
@example(problem=(KNAPSACK, [1, F(1, 2), 0, 1], KNAPSACK.best(2)), epsilon=F(3, 10))
@example(problem=(Space(1), [1], Space(1).best(1)), epsilon=F(9, 10))
@example(problem=(Space(1), [0], Space(1).best(1)), epsilon=F(1))
def test_theorem_1(method, problem, epsilon):
    space, point, verifier = problem
    numbered, x = numbered_form(point, verifier, space.fits)
    steps = []
    result = pipeline.decompose(x, numbered, epsilon, method, observer(steps.append, numbered.names))
    space.assert_decomposes(lottery_of(result.lottery, numbered.names), point, verifier.alpha * (1 + epsilon))

    n = sum(entry != 0 for entry in point) if method == "clipped" else space.n
    bound = max(0, ceil(n**2 / epsilon**2) - 1)
    assert len(steps) == result.iterations <= bound == result.iteration_bound
    squares = [sum((entry / verifier.alpha) ** 2 for entry in point), *(s.squared_distance for s in steps)]
    assert all(after == 0 or n / after >= n / before + 1 for before, after in pairwise(squares))
    target(len(steps) / max(bound, 1), label="calls / Theorem 1's bound")
    target(len(steps) / bound if bound >= 100 else 0.0, label="the same, where the bound is 100 or more")


@given(lotteries(5), st.lists(st.integers(0, 6), min_size=5, max_size=5))
def test_theorem_3(lottery, sixths):
    goal = [share * F(k, 6) for share, k in zip(mean(lottery, 5), sixths, strict=True)]
    weights, total = over_common_denominator(lottery.values())
    start = NumberedLottery(dict(zip(lottery, weights, strict=True)), total)
    weakened, steps, bound = weakening.weaken(start, read_point(goal, "the target")[1])

    result, n = lottery_of(weakened, range(5)), len(frozenset().union(*lottery))
    surpluses = sum(share > wanted for share, wanted in zip(mean(lottery, 5), goal, strict=True))
    assert mean(result, 5) == goal
    assert all(any(y <= larger for larger in lottery) for y in result)
    assert len(result) <= len(lottery) + surpluses
    assert surpluses <= steps <= bound == n * len(lottery) + n * (n + 1) // 2
    target(steps / max(bound, 1), label="steps / Theorem 3's bound")


def test_weakening_to_nothing_takes_a_step_for_each_variable_of_each_outcome():
    start = NumberedLottery({frozenset([0, 1, 2]): 1, frozenset([0, 1]): 1, frozenset([2]): 1}, 3)
    assert weakening.weaken(start, read_point([], "the target")[1]) == (
        NumberedLottery({frozenset(): 3}, 3),
        6,
        15,
    )


@pytest.mark.parametrize(
    ("mm", "gg", "total", "move"),
    [
        (fmpq(1, 4), fmpq(1, 2), 8, Move(1, 4)),
        (fmpq(1, 4), fmpq(1, 2), 3, Move(1, 2)),  # half rounds up
        (fmpq(1, 1000), fmpq(1, 2), 1, Move(512, 1)),  # the weight is 0, and at 256 it goes too far
        (fmpq(1, 4), fmpq(7, 10), 1, Move(2, 1)),
        (fmpq(1, 3), fmpq(2, 3), 1, Move(1, 1)),  # the recurrence holds with equality
    ],
)
def test_rounding_doubles_the_weights_until_the_recurrence_holds(mm, gg, total, move):
    def holds(scale):
        weight = (total * scale * mm / gg + fmpq(1, 2)).floor()
        delta = fmpq(total * scale) / (total * scale + weight)
        return 1 / (delta**2 * mm + (1 - delta) ** 2 * gg) >= 1 / mm + 1

    assert rounded_move(Triangle(mm, fmpq(0), gg), total, 1) == move
    assert holds(move.scale)
    assert not any(holds(2**k) for k in range(move.scale.bit_length() - 1))


def test_rounding_takes_account_of_how_far_the_new_point_lies_beyond_the_target():
    triangle = Triangle(fmpq(1, 8), fmpq(1, 8), fmpq(5, 8))  # the best delta is 3/4
    assert squared_residual(triangle, fmpq(3, 4)) == fmpq(1, 16)
    assert [rounded_move(triangle, total, 1) for total in (1, 2, 3)] == [Move(2, 1), Move(1, 1), Move(1, 1)]
