"""Algorithm 1 and Theorem 1: a convex combination λ whose mean is near t = x*/α.

As Section 4 proposes, it runs to the precision ε/√n, so that Theorem 2 can pad with ε in place of √n ε.
The test is squared, so no root is taken.
"""

from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq

from refimpl.errors import require
from refimpl.paper.line_search import StepRule, Triangle, delta_for, recurrence_slack, total_after
from refimpl.paper.notation import EMPTY, Combination, Outcome, QVector, Scalar, collected, point


class Iteration(NamedTuple):
    """x^i, δ and μ^i, and the common denominator W of λ^i."""

    i: int
    x: Outcome
    delta: fmpq
    mu: QVector
    W: int


def algorithm_1(
    t: QVector,
    A_prime: Callable[[QVector], Outcome],
    n: int,
    epsilon: fmpq,
    rule: StepRule,
    observe: Callable[[Iteration], object] | None = None,
) -> tuple[Combination, int]:
    """Return λ with |t - σ(λ)| <= ε/√n, and the number of iterations, at most `iteration_bound`."""
    updates, sigma, mu, i = [(fmpq(0), EMPTY)], point(EMPTY), t, 0  # λ ← τ(0)
    W, mm, bound = rule.first_total, mu @ mu, iteration_bound(n, epsilon)
    while precision_slack(n, mm, epsilon) < 0:  # while |μ| > ε/√n
        require(i < bound, "Theorem 1, iteration bound", "the residual is still too long")
        x = A_prime(mu)
        g = point(x) - t
        triangle = Triangle(mm, mu @ g, g @ g)
        require(triangle.mg >= 0, "Theorem 1, separation", "x and σ(λ) lie on the same side of t")

        move = rule.move(triangle, W, n)  # δ ← arg min |t - (δσ(λ) + (1-δ)x)|
        delta, W = delta_for(fmpq(W * move.scale), move.weight), total_after(W, move)
        updates.append((delta, x))  # λ ← δλ + (1-δ)τ(x)
        sigma = delta * sigma + (1 - delta) * point(x)
        mu = t - sigma
        i += 1

        before, mm = mm, mu @ mu
        require(recurrence_slack(n, before, mm) >= 0, "Theorem 1, recurrence", "n/|μ|² rose by less than 1")
        if observe:
            observe(Iteration(i, x, delta, mu, W))
    return _multiplied_out(updates), i


def _multiplied_out(updates: list[tuple[fmpq, Outcome]]) -> Combination:
    """Return λ after all its updates, in one pass: each x has its 1-δ times every later δ."""
    terms, later = [], fmpq(1)
    for delta, x in reversed(updates):
        terms.append((x, (1 - delta) * later))
        later *= delta
    return collected(reversed(terms))


def precision_slack(n: Scalar, mm: Scalar, epsilon: Scalar) -> Scalar:
    """|μ| <= ε/√n iff this is not negative, where mm = |μ|²."""
    return epsilon**2 - n * mm


def enough_iterations(n: Scalar, epsilon: Scalar) -> Scalar:
    """Theorem 1 at the precision ε/√n: the loop has ended once i is at least this."""
    return n**2 / epsilon**2 - 1


def iteration_bound(n: int, epsilon: fmpq) -> int:
    return max(0, int(enough_iterations(n, epsilon).ceil()))
