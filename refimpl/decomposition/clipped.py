"""Algorithm 1 on the shortfall μ = (t - σ)+ alone, with rounded steps, in integers on the support of t.

Clipping searches from c = min(σ, t) in place of σ. The true new mean is at least δc + (1-δ)x, so its
shortfall is no longer than the residual that the paper's argument bounds. As μ >= 0, Lemma 1 is not needed.

The line search takes the new point's weight from all outcomes alike, so useless ones lose theirs slowly.
Two remedies wait until a run is long. Each step still meets Theorem 1's recurrence, so its bound stands.

- A run that crawls takes the new point's weight from the empty outcome alone, while that lasts.
- After s² steps an LP tries to reweight the latest outcomes, which never adds to the shortfall. Without
  that, a target on the boundary of the integer hull really takes of the order of 1/eps² steps.

The constants below decide the lottery of a long run, and so its digest.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple, TypeVar

from flint import fmpq

from refimpl.decomposition.least_mass import reweighted
from refimpl.decomposition.numbered import NumberedLottery, NumberedStep, Observer, shortfall
from refimpl.decomposition.verifier import NumberedVerifier, inner, weight_of
from refimpl.errors import require
from refimpl.model.numbers import to_fmpq
from refimpl.model.polytope import Vector
from refimpl.paper.algorithm_1 import iteration_bound
from refimpl.paper.line_search import ROUNDED, Move, Triangle, recurrence_slack, total_after
from refimpl.paper.notation import EMPTY, Outcome, Scalar

LONG_STEPS = 64  # a run crawls if it has taken this many steps,
LONG_WORK = 200_000  # has had this many variables in its μ and x together,
PACE = 8  # and has not divided |μ|² by this much since it was half as long

PATIENCE = 1024  # steps, or s² if that is more, before reweighting is tried; then again at each doubling
OUTCOMES_PER_VARIABLE = 16  # in that LP; more would only make it slow

_Key = TypeVar("_Key")


class Approximation(NamedTuple):
    lottery: NumberedLottery
    iterations: int
    iteration_bound: int


class _Pace:
    """Looks at |μ|² at the steps 1, 2, 4, 8 and so on. A run that has crawled once counts as crawling."""

    def __init__(self) -> None:
        self.work, self.earlier, self.slow = 0, fmpq(), False

    def crawls(self, i: int, size: int, mm: fmpq) -> bool:
        self.work += size
        if i.bit_count() == 1:
            self.slow |= i >= LONG_STEPS and self.work >= LONG_WORK and mm * PACE > self.earlier
            self.earlier = mm
        return self.slow


def squared_distance(size: Scalar, xt: Scalar, tt: Scalar, d: Scalar) -> Scalar:
    """Return gg d² for an x of `size` ones, where <x, t> = xt / d and <t, t> = tt / d²."""
    return size * d**2 - 2 * d * xt + tt


def apply_move(weights: dict[_Key, Scalar], gainers: Iterable[_Key], move: Move) -> None:
    """λ <- δλ + (1-δ)τ(x), in place: on the weights of λ, where x gains, or of σ, where x's variables do."""
    scale, weight = move
    if scale != 1:
        for key in weights:
            weights[key] *= scale
    for key in gainers:
        weights[key] = weights.get(key, 0) + weight


def from_empty(mu: Vector, x: Outcome, spare: int, total: int, s: int, mm: fmpq) -> Move | None:
    """Give x the weight that ends the shortfall of its variables, or all the empty outcome's `spare` weight.

    Return None if that misses the recurrence, which it can only in the second case.
    """
    d = mu.denominator // total
    short = [mu.numerators[k] for k in x]
    weight = min(spare, -(-max(short) // d))
    after = mm - fmpq(sum([relief(m, weight * d) for m in short]), mu.denominator**2)
    return Move(1, weight) if recurrence_slack(s, mm, after) >= 0 else None


def relief(short: Scalar, gain: Scalar) -> Scalar:
    """Return what |μ|² loses when a variable that is `short` gets the chance `gain` more."""
    return short**2 - max(short - gain, 0) ** 2


def approximate(
    target: Vector, verifier: NumberedVerifier, epsilon: Fraction, observe: Observer | None = None
) -> Approximation:
    """Return a lottery whose shortfall has |μ|_1 <= eps, within ceil(s²/eps²) - 1 calls to the verifier."""
    t, d = target
    s, eps, tt = len(t), to_fmpq(epsilon), inner(target, target)
    bound = iteration_bound(s, eps)

    def measure() -> tuple[Vector, fmpq]:
        mu = shortfall(target, Vector(sigma, total))
        return mu, fmpq(sum([m * m for m in mu.numerators.values()]), mu.denominator**2)

    weights, total = {EMPTY: ROUNDED.first_total}, ROUNDED.first_total
    sigma = dict.fromkeys(t, 0)
    mu, mm = measure()
    i, pace, patience = 0, _Pace(), max(PATIENCE, s**2)
    latest: deque[Outcome] = deque(maxlen=max(PATIENCE, OUTCOMES_PER_VARIABLE * s))
    while fmpq(sum(mu.numerators.values()), mu.denominator) > eps:  # all that Theorem 2 needs
        i += 1
        require(i <= bound, "Theorem 1, iteration bound", "the residual is still too long")
        x, mg = verifier.beyond(mu, target)
        x = x.intersection(mu.numerators)  # what is not short would only add to the surplus
        require(
            inner(mu, Vector(sigma, total)) < weight_of(mu.numerators, x) * total,
            "Theorem 1, separation",
            "μ does not separate the mean from the new point",
        )
        crawls = pace.crawls(i, len(mu.numerators) + len(x), mm)
        if crawls and (move := from_empty(mu, x, weights.get(EMPTY, 0), total, s, mm)):
            weights[EMPTY] -= move.weight
            delta = None
        else:
            gg = squared_distance(len(x), weight_of(t, x), tt, d)
            move = ROUNDED.move(Triangle(mm, fmpq(mg, mu.denominator * d), fmpq(gg, d * d)), total, s)
            total = total_after(total, move)
            delta = Fraction(total - move.weight, total) if observe else None
        apply_move(weights, [x], move)
        apply_move(sigma, x, move)
        latest.append(x)
        if i == patience:
            patience *= 2
            if better := reweighted(target, Vector(sigma, total), latest):
                (weights, total), delta = better, None
                sigma = dict.fromkeys(t, 0) | better.mean().numerators

        before = mm
        mu, mm = measure()
        require(recurrence_slack(s, before, mm) >= 0, "Theorem 1, recurrence", "n/|μ|² rose by less than 1")
        if observe:
            observe(NumberedStep(i, x, delta, mu, total))
    kept = {y: weight for y, weight in weights.items() if weight}  # δ = 0 keeps none of the earlier ones
    return Approximation(NumberedLottery(kept, total), i, bound)
