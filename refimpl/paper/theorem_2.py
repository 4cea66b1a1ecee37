"""Theorem 2: from a mean near t to a mean that dominates t/(1+ε).

    λ' = (λ + Σ_k |t_k - σ(λ)_k| τ(e^k) + (ε - Σ_k |t_k - σ(λ)_k|) τ(0)) / (1 + ε)

The paper has √n ε where this has ε. By Lemma 2, X holds each e^k.
"""

from flint import fmpq

from refimpl.errors import require
from refimpl.paper.notation import EMPTY, Combination, QVector, Scalar, collected, is_convex, sigma


def gap(t_k: Scalar, sigma_k: Scalar) -> Scalar:
    """Return the weight that e^k is given."""
    return t_k - sigma_k if t_k >= sigma_k else sigma_k - t_k


def filler(epsilon: Scalar, spent: Scalar) -> Scalar:
    """Return the weight that the origin is given: what the gaps leave of ε."""
    return epsilon - spent


def theorem_2(lam: Combination, t: QVector, n: int, epsilon: fmpq) -> Combination:
    """Return λ', for a λ with |t - σ(λ)| <= ε/√n."""
    mean = sigma(lam)
    units = [(frozenset([k]), gap(t[k], mean[k])) for k in range(n)]
    spent = sum(weight for _, weight in units)
    require(spent <= epsilon, "Theorem 2, L1 bound", "the gaps sum to more than eps")  # Hölder's inequality

    terms = [*lam, *units, (EMPTY, filler(epsilon, spent))]
    lam_prime = collected((y, weight / (1 + epsilon)) for y, weight in terms)

    mean = sigma(lam_prime)
    require(is_convex(lam_prime), "Theorem 2, total mass", "the probabilities do not sum to 1")
    require(
        all(mean[k] >= t[k] / (1 + epsilon) for k in range(n)),
        "Theorem 2, domination",
        "the mean does not dominate t/(1+eps)",
    )
    return lam_prime
