"""A long, slow run of the clipped method takes weight from the empty outcome."""

import random
from fractions import Fraction as F
from itertools import pairwise

import pytest
from flint import fmpq
from hypothesis import given

import refimpl
from refimpl.decomposition import clipped
from refimpl.model.polytope import Vector
from refimpl.paper.line_search import Move
from tests.decomposition.spaces import problems


def knapsack(items):
    """Room for half of the weight. x* has one fraction, whose chance the line search raises by about 1/s."""
    draw = random.Random(items)
    weights = [draw.randint(1, 1000) for _ in range(items)]
    return refimpl.knapsack([draw.randint(1, 1000) for _ in weights], weights, sum(weights) // 2)


def deltas(instance):
    steps = []
    certificate = refimpl.solve(instance, on_step=steps.append)
    return certificate, [step.delta for step in steps]


def test_a_large_knapsack_ends_as_soon_as_it_counts_as_crawling():
    certificate, shares = deltas(knapsack(10_000))
    assert [share is None for share in shares] == [False] * 63 + [True]
    assert refimpl.digest(certificate)[:16] == "df75c3f02200f86d"


def test_a_run_that_is_slow_but_short_keeps_to_the_line_search():
    _, shares = deltas(knapsack(300))
    assert len(shares) > 2 * clipped.LONG_STEPS
    assert None not in shares


@pytest.mark.parametrize(
    ("size", "fall", "first"),
    [(4000, 2, 64), (3124, 2, 128), (3125, 2, 64), (4000, fmpq(799, 100), 64), (4000, 8, None)],
)
def test_a_run_crawls_when_it_is_both_long_and_slow(size, fall, first):
    pace = clipped._Pace()
    crawling = [i for i in range(1, 300) if pace.crawls(i, size, 1 / fmpq(fall) ** i.bit_length())]
    assert crawling == (list(range(first, 300)) if first else [])


@pytest.mark.parametrize(("spare", "move"), [(9, Move(1, 4)), (2, Move(1, 2)), (0, None)])
def test_the_empty_outcome_gives_what_is_short_or_what_it_has(spare, move):
    mu = Vector({0: 10, 1: 3, 2: 12}, 3 * 16)
    assert clipped.from_empty(mu, frozenset([0, 1]), spare, 16, 3, fmpq(253, 48**2)) == move


@given(problems())
def test_theorem_1_holds_for_a_run_that_crawls_from_its_first_step(problem):
    (space, point, verifier), steps, epsilon = problem, [], F(1, 20)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clipped._Pace, "crawls", lambda *_: True)
        result = refimpl.decompose(point, verifier, epsilon, on_step=steps.append)
    space.assert_decomposes(result, point, verifier.alpha * (1 + epsilon))
    s = sum(map(bool, point))
    squares = [sum((x / verifier.alpha) ** 2 for x in point), *(step.squared_distance for step in steps)]
    assert all(after == 0 or s / after >= s / before + 1 for before, after in pairwise(squares))
    assert not steps or steps[0].delta is None
