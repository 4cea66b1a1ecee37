"""Algorithm 1 and Theorem 1: a lottery whose mean σ is near the target t.

It runs to the precision eps/sqrt(n), tested as n|μ|² <= eps², so that no square root is taken and
Theorem 2 can pad with eps. The three methods share this loop:

    literal   μ = t - σ, and the exact line search
    rounded   μ = t - σ, and integer weights
    clipped   μ = (t - σ)+, and integer weights, on the support of t alone

Clipping searches from c = min(σ, t) in place of σ. The true new mean is at least δc + (1-δ)x, so its
shortfall is no longer than the residual that the paper's argument bounds.

A target on the boundary of the integer hull really takes of the order of 1/eps² steps, because early
outcomes lose their weight slowly. So when a clipped run gets long, an LP tries to reweight the latest
outcomes. That calls no verifier and never adds to the shortfall, so Theorem 1's bound stands.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from refimpl.decomposition.covering import reweighted
from refimpl.decomposition.extension import NumberedVerifier, beyond_target, inner, positive_part, worth
from refimpl.decomposition.line_search import (
    Move,
    Triangle,
    apply_move,
    exact_move,
    recurrence_slack,
    rounded_move,
    squared_distance,
    total_after,
)
from refimpl.decomposition.mixture import EMPTY, NumberedLottery, NumberedStep, Observer, Outcome, Scalar
from refimpl.errors import require
from refimpl.model.numbers import to_fmpq
from refimpl.model.polytope import Vector

PATIENCE = 1024  # steps, or s² if that is more, before reweighting is tried; then again at each doubling
OUTCOMES_PER_VARIABLE = 16  # in that LP; more would only make it slow


class Method(NamedTuple):
    move: Callable[[Triangle, int, int], Move]
    clips: bool
    first_total: int  # the empty outcome's weight at the start: the larger, the finer the first steps


METHODS = {
    "literal": Method(exact_move, clips=False, first_total=1),
    "rounded": Method(rounded_move, clips=False, first_total=1024),
    "clipped": Method(rounded_move, clips=True, first_total=1024),
}


class Approximation(NamedTuple):
    mixture: NumberedLottery
    iterations: int
    iteration_bound: int


def precision_slack(n: Scalar, mm: Scalar, epsilon: Scalar) -> Scalar:
    """|μ| <= eps/sqrt(n) iff this is not negative."""
    return epsilon**2 - n * mm


def enough_iterations(n: Scalar, epsilon: Scalar) -> Scalar:
    """Theorem 1 at the precision eps/sqrt(n): the loop has ended once i is at least this."""
    return n**2 / epsilon**2 - 1


def residual(target: Vector, mean: Vector) -> dict[int, Scalar]:
    """Return the numerators of t - σ, over the product of the denominators. σ has all keys of t."""
    (t, d), (sigma, w) = target, mean
    return {k: t.get(k, 0) * w - share * d for k, share in sigma.items()}


def approximate(
    target: Vector,
    oracle: NumberedVerifier,
    epsilon: Fraction,
    method: Method,
    observe: Observer | None = None,
) -> Approximation:
    """Return a lottery whose residual μ has |μ|_1 <= eps, within ceil(n²/eps²) - 1 calls to the verifier."""
    t, d = target
    n = len(t) if method.clips else len(oracle.names)
    eps = to_fmpq(epsilon)
    bound = max(0, int(enough_iterations(n, eps).ceil()))
    tt = inner(target, target)

    def measure(mean: Vector) -> tuple[Vector, fmpq]:
        difference = residual(target, mean)
        mu = Vector(positive_part(difference) if method.clips else difference, d * mean.denominator)
        return mu, fmpq(sum([m * m for m in mu.numerators.values()]), mu.denominator**2)

    def near_enough(mu: Vector, mm: fmpq) -> bool:
        if method.clips:  # all that Theorem 2 needs; the paper's test implies it
            return fmpq(sum(mu.numerators.values()), mu.denominator) <= eps
        return bool(precision_slack(n, mm, eps) >= 0)

    weights, total = {EMPTY: method.first_total}, method.first_total
    sigma = dict.fromkeys(t, 0)
    mu, mm = measure(Vector(sigma, total))
    i, patience = 0, max(PATIENCE, n**2)
    latest: deque[Outcome] = deque(maxlen=max(PATIENCE, OUTCOMES_PER_VARIABLE * n))
    while not near_enough(mu, mm):
        i += 1
        require(i <= bound, "Theorem 1, iteration bound", "the residual is still too long")
        x, mg = beyond_target(oracle, mu, target)
        if method.clips:
            x = x.intersection(mu.numerators)  # what is not short would only add to the surplus
        require(
            inner(mu, Vector(sigma, total)) < worth(mu.numerators, x) * total,
            "Theorem 1, separation",
            "μ does not separate the mean from the new point",
        )
        gg = squared_distance(len(x), worth(t, x), tt, d)
        move = method.move(Triangle(mm, fmpq(mg, mu.denominator * d), fmpq(gg, d * d)), total, n)
        apply_move(weights, [x], move)
        apply_move(sigma, x, move)
        total = total_after(total, move)
        delta: Fraction | None = Fraction(total - move.weight, total) if observe else None
        latest.append(x)
        if method.clips and i == patience:
            patience *= 2
            if better := reweighted(target, Vector(sigma, total), latest):
                (weights, total), delta = better, None
                sigma = dict.fromkeys(t, 0) | better.mean().numerators

        before = mm
        mu, mm = measure(Vector(sigma, total))
        require(recurrence_slack(n, before, mm) >= 0, "Theorem 1, recurrence", "n/|μ|² rose by less than 1")
        if observe:
            observe(NumberedStep(i, x, delta, mu, total))
    kept = {y: weight for y, weight in weights.items() if weight}  # δ = 0 keeps none of the earlier ones
    return Approximation(NumberedLottery(kept, total), i, bound)
