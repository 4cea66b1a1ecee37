"""Points, lotteries and steps as the algorithms hold them: integers over a common denominator."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from math import lcm
from typing import NamedTuple, TypeAlias

from refimpl.model.polytope import Vector
from refimpl.paper.notation import EMPTY as EMPTY
from refimpl.paper.notation import Outcome as Outcome


class NumberedLottery(NamedTuple):
    """The convex combination λ with λ_y = weights[y] / total. All weights are positive."""

    weights: dict[Outcome, int]
    total: int

    def mean(self) -> Vector:
        """Return σ(λ), over the denominator `total`."""
        sums: dict[int, int] = defaultdict(int)
        for outcome, weight in self.weights.items():
            for k in outcome:
                sums[k] += weight
        return Vector(dict(sums), self.total)

    def scaled(self, factor: int) -> NumberedLottery:
        return NumberedLottery(
            {y: weight * factor for y, weight in self.weights.items()}, self.total * factor
        )

    def has_mass_one(self) -> bool:
        return min(self.weights.values(), default=0) > 0 and sum(self.weights.values()) == self.total


def aligned(
    lottery: NumberedLottery, point: Vector, multiple: int = 1
) -> tuple[NumberedLottery, dict[int, int]]:
    """Return `lottery` and the numerators of `point` over one total, which `multiple` divides."""
    total = lcm(lottery.total, point.denominator, multiple)
    factor = total // point.denominator
    return lottery.scaled(total // lottery.total), {k: p * factor for k, p in point.numerators.items()}


def divided(point: Vector, divisor: Fraction) -> Vector:
    numerators = {k: point.numerators[k] * divisor.denominator for k in sorted(point.numerators)}
    return Vector(numerators, point.denominator * divisor.numerator)


def shortfall(target: Vector, mean: Vector) -> Vector:
    """Return (t - σ)+, over the product of the denominators."""
    (t, d), (sigma, w) = target, mean
    return Vector({k: gap for k, share in t.items() if (gap := share * w - sigma.get(k, 0) * d) > 0}, d * w)


class Decomposition(NamedTuple):
    """`iteration_bound` is None where no bound is proved."""

    lottery: NumberedLottery
    iterations: int
    iteration_bound: int | None
    weakenings: int
    weakening_bound: int


class NumberedStep(NamedTuple):
    """The state after one call to the verifier. `residual` is μ."""

    iteration: int
    chosen: Outcome
    delta: Fraction | None
    residual: Vector
    total: int


Observer: TypeAlias = Callable[[NumberedStep], None]
