"""Lemma 1: a verifier for non-negative weights extends to all weights, with the same alpha.

Every call to a verifier passes through here, and here its answers are checked.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from refimpl.decomposition.mixture import Outcome, Scalar
from refimpl.errors import VerifierError, require
from refimpl.model.numbers import to_short
from refimpl.model.polytope import Vector


class NumberedVerifier(NamedTuple):
    """A verifier on numbered variables.

    `choose` is the paper's A, and is shown only the positive weights. `objection` says why an outcome
    is infeasible, or returns None; it is itself None where the polytope is not known.
    """

    choose: Callable[[Vector], Iterable[int]]
    alpha: Fraction
    names: Sequence[Hashable]
    objection: Callable[[Collection[int]], str | None] | None = None

    def fault(self, statement: str, cause: str, mu: Vector, chosen: Iterable[int]) -> VerifierError:
        """Return the error for a wrong answer, with the weights ξ(μ) that `choose` was given."""
        weights = dict.fromkeys(self.names, Fraction())
        weights.update({self.names[k]: weight for k, weight in mu.fractions().items() if weight > 0})
        return VerifierError(
            f"{cause}. The error's `weights` and `chosen` hold the witness",
            statement=statement,
            weights=weights,
            chosen=[self.names[k] for k in chosen],
        )


def positive_part(mu: Mapping[int, Scalar]) -> dict[int, Scalar]:
    """Return ξ(μ), sparse."""
    return {k: weight for k, weight in mu.items() if weight > 0}


def without_negatives(chosen: Iterable[int], mu: Mapping[int, Scalar]) -> Outcome:
    """Return `chosen` less the variables of negative weight. The packing property keeps it feasible."""
    return frozenset([k for k in chosen if mu.get(k, 0) >= 0])


def worth(weights: Mapping[int, Scalar], outcome: Outcome) -> Scalar:
    return sum([weights[k] for k in outcome if k in weights])


def inner(u: Vector, v: Vector) -> Scalar:
    """Return the numerator of <u, v>, over the product of the denominators."""
    others = v.numerators
    return sum([entry * others[k] for k, entry in u.numerators.items() if k in others])


def advantage(mu: Vector, x: Outcome, target: Vector) -> Scalar:
    """Return the numerator of <μ, x - t>, over the product of μ's and t's denominators."""
    return worth(mu.numerators, x) * target.denominator - inner(mu, target)


def extended(oracle: NumberedVerifier, mu: Vector) -> Outcome:
    """Return A'(μ)."""
    return _ask(oracle, mu)[1]


def beyond_target(oracle: NumberedVerifier, mu: Vector, target: Vector) -> tuple[Outcome, int]:
    """Return x = A'(μ) and its `advantage`, which Definition 2 keeps at 0 or above as alpha * t lies in X."""
    chosen, x = _ask(oracle, mu)
    if (lead := advantage(mu, x, target)) < 0:
        xi = Vector(positive_part(mu.numerators), mu.denominator)  # the figures are those of the witness
        scale = xi.denominator * target.denominator
        missing, promised = (
            Fraction(-advantage(xi, chosen, target), scale),
            Fraction(inner(xi, target), scale),
        )
        raise oracle.fault(
            "Definition 2, guarantee",
            f"the verifier misses its alpha of {to_short(oracle.alpha)}, or the point is outside its "
            f"polytope: its answer is worth {to_short(missing)} less than point/alpha, which is worth "
            f"{to_short(promised)}",
            mu,
            chosen,
        )
    return x, lead


def _ask(oracle: NumberedVerifier, mu: Vector) -> tuple[Outcome, Outcome]:
    """Return A(ξ(μ)) and A'(μ)."""
    xi = positive_part(mu.numerators)
    chosen = frozenset(oracle.choose(Vector(xi, mu.denominator)))
    if oracle.objection and (objection := oracle.objection(chosen)):
        raise oracle.fault("Definition 2, feasibility", f"the verifier's answer {objection}", mu, chosen)
    x = without_negatives(chosen, mu.numerators)
    require(
        x <= chosen and worth(mu.numerators, x) == worth(xi, chosen),
        "Lemma 1, identity",
        "<μ, A'(μ)> differs from <ξ(μ), A(ξ(μ))>",
    )
    return chosen, x
