"""A verifier on numbered variables. Every call to one passes through here, where its answer is checked."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from refimpl.errors import VerifierError, quote
from refimpl.model.numbers import to_short
from refimpl.model.polytope import Vector
from refimpl.paper.notation import EMPTY, Outcome, Scalar


def weight_of(weights: Mapping[int, Scalar], outcome: Iterable[int]) -> Scalar:
    return sum([weights[k] for k in outcome if k in weights])


def inner(u: Vector, v: Vector) -> Scalar:
    """Return the numerator of <u, v>, over the product of the denominators."""
    others = v.numerators
    return sum([entry * others[k] for k, entry in u.numerators.items() if k in others])


def advantage(mu: Vector, x: Outcome, target: Vector) -> Scalar:
    """Return the numerator of <μ, x - t>, over the product of μ's and t's denominators."""
    return weight_of(mu.numerators, x) * target.denominator - inner(mu, target)


class NumberedVerifier(NamedTuple):
    """`choose` is the paper's A. It is shown only the positive weights, in the order of the variables.

    `objection` says why an outcome is infeasible, or returns None. It is itself None where the polytope
    is not known.
    """

    choose: Callable[[Vector], Iterable[int]]
    alpha: Fraction
    names: Sequence[Hashable]
    objection: Callable[[Outcome], str | None] | None = None

    def ask(self, xi: Vector) -> Outcome:
        """Return A(ξ), which must be feasible."""
        chosen = frozenset(self.choose(xi))
        if self.objection and (objection := self.objection(chosen)):
            raise self.fault("Definition 2, feasibility", f"the verifier's answer {objection}", xi, chosen)
        return chosen

    def beyond(self, xi: Vector, target: Vector) -> tuple[Outcome, int]:
        """Return A(ξ) and its `advantage`, which Definition 2 keeps at 0 or above as alpha * t lies in X."""
        chosen = self.ask(xi)
        if (lead := advantage(xi, chosen, target)) < 0:
            raise self.miss(xi, chosen, target)
        return chosen, lead

    def require_alone(self, target: Vector, outcomes: Iterable[Outcome]) -> None:
        """Lemma 2: e^k lies in X where t_k > 0. The packing property shows it for the k of `outcomes`.

        Where the polytope is not known, the verifier must vouch for the others. The point is positive
        at k, so for the weights e^k any verifier with a finite alpha has to choose k.
        """
        for k in sorted(set(target.numerators).difference(*outcomes)):
            unit = Vector({k: 1}, 1)
            if self.objection is None:
                chosen = self.ask(unit)
                fits, fault = k in chosen, "the verifier does not choose even when nothing else has weight"
            else:
                chosen = EMPTY
                fits, fault = not self.objection(frozenset([k])), "cannot be chosen even alone"
            if not fits:
                cause = f"the point is positive at {quote(self.names[k])}, which {fault}"
                raise self.fault("Lemma 2", cause, unit, chosen)

    def miss(self, xi: Vector, chosen: Outcome, target: Vector) -> VerifierError:
        """Return the error for an answer that is worth less than the target."""
        scale = xi.denominator * target.denominator
        missing = Fraction(-advantage(xi, chosen, target), scale)
        return self.fault(
            "Definition 2, guarantee",
            f"the verifier misses its alpha of {to_short(self.alpha)}, or the point is outside its "
            f"polytope: its answer is worth {to_short(missing)} less than point/alpha, which is worth "
            f"{to_short(Fraction(inner(xi, target), scale))}",
            xi,
            chosen,
        )

    def fault(self, statement: str, cause: str, xi: Vector, chosen: Iterable[int]) -> VerifierError:
        """Return the error for a wrong answer to the weights ξ."""
        weights = dict.fromkeys(self.names, Fraction())
        weights.update({self.names[k]: weight for k, weight in xi.fractions().items()})
        return VerifierError(
            f"{cause}. The error's `weights` and `chosen` hold the witness",
            statement=statement,
            weights=weights,
            chosen=[self.names[k] for k in chosen],
        )
