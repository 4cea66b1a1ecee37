"""Theorem 2 in integers, on the shortfall alone: from a mean near t to one that dominates t/(1+eps).

The paper gives e^k the weight |t_k - σ_k|. The shortfall (t_k - σ_k)+ is enough, and is what the clipped
method bounds.
"""

from __future__ import annotations

from fractions import Fraction

from refimpl.decomposition.numbered import NumberedLottery, aligned, divided, shortfall
from refimpl.errors import require
from refimpl.model.polytope import Vector
from refimpl.paper.notation import EMPTY, Scalar
from refimpl.paper.theorem_2 import filler


def padded_total(total: Scalar, budget: Scalar) -> Scalar:
    return total + budget


def pad(lottery: NumberedLottery, target: Vector, epsilon: Fraction) -> NumberedLottery:
    """Return a lottery whose mean dominates `target`/(1+eps). The shortfalls must sum to at most eps."""
    (weights, total), t = aligned(lottery, target, epsilon.denominator)
    sigma = NumberedLottery(weights, total).mean().numerators
    gaps = shortfall(Vector(t, 1), Vector(sigma, 1)).numerators  # like all weights here, over `total`
    budget = total // epsilon.denominator * epsilon.numerator
    spent = sum(gaps.values())
    require(spent <= budget, "Theorem 2, L1 bound", "the gaps sum to more than eps")

    additions = {frozenset([k]): gaps[k] for k in sorted(gaps)} | {EMPTY: filler(budget, spent)}
    for outcome, weight in additions.items():
        if weight:
            weights[outcome] = weights.get(outcome, 0) + weight
    padded = NumberedLottery(weights, padded_total(total, budget))

    require(padded.has_mass_one(), "Theorem 2, total mass", "the probabilities do not sum to 1")
    require(
        dominates(padded.mean(), divided(target, 1 + epsilon)),
        "Theorem 2, domination",
        "the mean does not dominate t/(1+eps)",
    )
    return padded


def dominates(upper: Vector, lower: Vector) -> bool:
    (u, p), (v, q) = upper, lower
    return all(u.get(k, 0) * q >= entry * p for k, entry in v.items())
