"""Prove a smaller alpha for this very polytope than its family has, in a way that the checker verifies."""

from collections.abc import Iterable
from fractions import Fraction

from refimpl.model.certificate import AlphaProof
from refimpl.model.instance import Constraint
from refimpl.model.polytope import NamedPolytope
from refimpl.verifiers.covers import by_local_ratio
from refimpl.verifiers.general import fit_together_verifier
from refimpl.verifiers.greedy import BuiltinVerifier
from refimpl.verifiers.laminar import laminar_verifier
from refimpl.verifiers.reserve import small_items_verifier


def tightened(
    space: NamedPolytope, constraints: Iterable[Constraint], default: BuiltinVerifier, *, hint: bool = True
) -> tuple[BuiltinVerifier, AlphaProof | None]:
    """Return the verifier with the least alpha, and its proof; or `default` and None if none is below it.

    Local ratio wins ties, since version 1 of the format holds its proof.
    """
    polytope = space.polytope
    integral = laminar_verifier(polytope, hint)
    bar = default._replace(alpha=min(default.alpha, Fraction(101, 100))) if integral else default
    ordered, proof = by_local_ratio(space, constraints, bar, hint=hint)
    candidates = [
        (default, None),
        (ordered if proof else None, proof),
        (integral, AlphaProof(kind="laminar")),
        (small_items_verifier(polytope, hint), AlphaProof(kind="small-items")),
        (fit_together_verifier(polytope, hint), AlphaProof(kind="fit-together")),
    ]
    return min(((found, why) for found, why in candidates if found), key=lambda pair: pair[0].alpha)
