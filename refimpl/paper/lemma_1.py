"""Lemma 1: a verifier A for non-negative weights extends to A' for all weights, with the same α."""

from collections.abc import Callable

from refimpl.errors import require
from refimpl.paper.notation import Outcome, QVector, Scalar, point


def positive_part(mu_k: Scalar) -> Scalar:
    """Return ξ(μ)_k."""
    return mu_k if mu_k > 0 else 0


def extended_bit(mu_k: Scalar, a_k: Scalar) -> Scalar:
    """Return A'(μ)_k, where a_k is A(ξ(μ))_k."""
    return a_k if mu_k >= 0 else 0


def extended(A: Callable[[QVector], Outcome], mu: QVector) -> Outcome:
    """Return A'(μ). It is part of an answer of A, so the packing property keeps it in X."""
    positives = {k: xi_k for k, mu_k in mu.numerators.items() if (xi_k := positive_part(mu_k))}
    xi = QVector(positives, mu.denominator)
    a = A(xi)
    x = frozenset(k for k in a if extended_bit(mu[k], 1))
    require(mu @ point(x) == xi @ point(a), "Lemma 1, identity", "<μ, A'(μ)> differs from <ξ(μ), A(ξ(μ))>")
    return x
