"""Each fast stage is held to refimpl.paper."""

from fractions import Fraction as F

from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl.decomposition import weakening
from refimpl.decomposition.adapter import read_point
from refimpl.decomposition.numbered import NumberedLottery
from refimpl.model.numbers import from_fmpq, over_common_denominator, to_fmpq
from refimpl.paper.algorithm_2 import algorithm_2
from refimpl.paper.line_search import ROUNDED, Triangle, total_after
from refimpl.paper.notation import EMPTY, QVector, collected, point, sigma
from refimpl.paper.theorem_2 import theorem_2
from tests.decomposition.spaces import lotteries, mean, problems

N = 5
SIXTHS = st.lists(st.integers(0, 6).map(lambda k: F(k, 6)), min_size=N, max_size=N)


def vector(entries):
    numerators, denominator = over_common_denominator(map(F, entries))
    return QVector(dict(enumerate(numerators)), denominator)


def combination(lottery):
    return [(y, to_fmpq(p)) for y, p in lottery.items()]


@given(SIXTHS, SIXTHS, st.fractions(-2, 2, max_denominator=9))
def test_the_papers_vectors_are_lists_of_fmpq(first, second, factor):
    u, v, c = vector(first), vector(second), to_fmpq(factor)
    assert [from_fmpq(u[k]) for k in range(N + 1)] == [*first, 0]
    assert u @ v == sum(u[k] * v[k] for k in range(N))
    for k in range(N):
        assert ((u + v)[k], (u - c * v)[k]) == (u[k] + v[k], u[k] - c * v[k])


@given(problems(), st.sampled_from([F(1, 2), F(1, 10)]))
def test_a_clipped_step_is_the_papers_rounded_step_from_the_clipped_mean(problem, epsilon):
    space, x, verifier = problem
    steps, t, s = [], vector(entry / verifier.alpha for entry in x), sum(map(bool, x))
    near = refimpl.approximate(x, verifier, epsilon, on_step=steps.append)
    lam, total = [(EMPTY, fmpq(1))], ROUNDED.first_total
    for step in steps:
        if step.delta is None:  # reweighted, which the paper never does
            return
        reached = sigma(lam)
        short = [from_fmpq(max(t[k] - reached[k], fmpq(0))) for k in range(space.n)]
        assert sum(short) > epsilon
        assert step.chosen == {k for k in verifier.choose(short) if short[k]}
        mu, g = vector(short), point(step.chosen) - t
        move = ROUNDED.move(Triangle(mu @ mu, mu @ g, g @ g), total, s)
        total = total_after(total, move)
        delta = 1 - fmpq(move.weight, total)
        assert (step.delta, step.bits) == (from_fmpq(delta), total.bit_length())
        lam = collected([*((y, delta * weight) for y, weight in lam), (step.chosen, 1 - delta)])
    assert dict(combination(near)) == dict(lam)


@given(lotteries(N), SIXTHS)
def test_padding_the_shortfall_is_theorem_2_for_the_larger_of_target_and_mean(lottery, target):
    larger = vector(map(max, target, mean(lottery, N)))
    padded = refimpl.pad(lottery, target, N)
    assert dict(combination(padded)) == dict(theorem_2(combination(lottery), larger, N, fmpq(N)))


@given(lotteries(N), SIXTHS)
def test_weakening_takes_the_steps_of_algorithm_2(lottery, shares):
    goal = [share * reached for share, reached in zip(shares, mean(lottery, N), strict=True)]
    weights, total = over_common_denominator(lottery.values())
    start = NumberedLottery(dict(zip(lottery, weights, strict=True)), total)
    fast, steps, _ = weakening.weaken(start, read_point(goal, "the target")[1])
    terms = [(y, fmpq(weight, fast.total)) for y, weight in fast.weights.items()]
    assert (terms, steps) == algorithm_2(combination(lottery), vector(goal), N)
