"""Lemma 2 and Theorem 2: from a mean near t to a mean that dominates t/(1+eps).

    λ' = (λ + Σ_k gap_k τ(e^k) + (eps - Σ_k gap_k) τ(0)) / (1 + eps)

The paper has sqrt(n) * eps where this has eps, and Algorithm 1 runs to eps/sqrt(n) to make up for it.
Its gap is |t_k - σ_k|. The shortfall (t_k - σ_k)+ is enough, and is what the clipped method bounds.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from refimpl.decomposition.extension import NumberedVerifier, extended
from refimpl.decomposition.mixture import EMPTY, NumberedLottery, Scalar, aligned, divided
from refimpl.errors import quote, require
from refimpl.model.polytope import Vector


def gap(target: Scalar, mean: Scalar, only_shortfall: bool) -> Scalar:
    """Return the weight that the single variable e^k is given."""
    if target >= mean:
        return target - mean
    return 0 if only_shortfall else mean - target


def gaps(t: dict[int, Scalar], sigma: dict[int, Scalar], only_shortfall: bool) -> dict[int, Scalar]:
    return {k: g for k in sorted(t | sigma) if (g := gap(t.get(k, 0), sigma.get(k, 0), only_shortfall))}


def filler(budget: Scalar, spent: Scalar) -> Scalar:
    """Return the weight that the empty outcome is given: what the gaps leave of the budget eps."""
    return budget - spent


def padded_total(total: Scalar, budget: Scalar) -> Scalar:
    return total + budget


def pad(
    mixture: NumberedLottery,
    target: Vector,
    epsilon: Fraction,
    only_shortfall: bool,
    oracle: NumberedVerifier | None = None,
) -> NumberedLottery:
    """Return a lottery whose mean dominates `target`/(1+eps). The gaps must sum to at most eps."""
    (weights, total), t = aligned(mixture, target, epsilon.denominator)
    sigma = NumberedLottery(weights, total).mean().numerators
    singles = gaps(t, sigma, only_shortfall)
    budget = total // epsilon.denominator * epsilon.numerator
    spent = sum(singles.values())
    require(spent <= budget, "Theorem 2, L1 bound", "the gaps sum to more than eps")
    if oracle:
        _require_alone(oracle, (k for k in singles if k not in sigma))

    additions = {frozenset([k]): weight for k, weight in singles.items()} | {EMPTY: filler(budget, spent)}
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


def _require_alone(oracle: NumberedVerifier, variables: Iterable[int]) -> None:
    """Lemma 2: e^k lies in X. The packing property shows that only for variables of earlier outcomes.

    Where the polytope is not known, the verifier must vouch for k. The point is positive at k, so for
    the weights e^k any verifier with a finite alpha has to choose k.
    """
    for k in variables:
        unit = Vector({k: 1}, 1)
        if oracle.objection is None:
            chosen = extended(oracle, unit)
            fits, fault = k in chosen, "the verifier does not choose even when nothing else has weight"
        else:
            chosen = EMPTY
            fits, fault = not oracle.objection([k]), "cannot be chosen even alone"
        if not fits:
            cause = f"the point is positive at {quote(oracle.names[k])}, which {fault}"
            raise oracle.fault("Lemma 2", cause, unit, chosen)
