"""Which parts make the inner range of X. Their union holds X/alpha, for the alpha of the default verifier.

X itself holds it, and so does the order of a set packing. A reserve of at most half holds X/2, and outside
those two cases alpha is at least 2. Where none of these applies, X/alpha is one of the parts.
"""

from fractions import Fraction

from refimpl.model.polytope import NamedPolytope, Polytope
from refimpl.ranges.order import OrderPart
from refimpl.ranges.part import Part
from refimpl.ranges.reserve import ReservePart
from refimpl.verifiers.choice import best_verifier
from refimpl.verifiers.general import fit_together, fit_together_verifier
from refimpl.verifiers.greedy import BuiltinVerifier, heaviest_first
from refimpl.verifiers.laminar import laminar_verifier
from refimpl.verifiers.reserve import Reserve

THRESHOLDS = (2, 4, 8, 16)  # the further reserves leave out the variables of size 1/k or more
LONGEST_ROW = 64  # along a row whose capacity is not 1, the order's exact numbers grow with each variable


def parts_of(space: NamedPolytope, *, hint: bool = True) -> list[Part]:
    """Return the parts, in the order in which they win ties. Values play no part, and `hint` changes none."""
    polytope = space.polytope
    if integral := laminar_verifier(polytope, hint):
        return [_copy("whole", space, integral)]
    if polytope.is_set_packing:
        return [OrderPart(space)]
    share = Reserve(polytope).share
    parts: list[Part] = [ReservePart(space, k, hint) for k in (1, *(k for k in THRESHOLDS if k * share >= 1))]
    if 2 * share <= 1:
        return parts
    parts.append(_count(space))
    if all(
        b == 1 or len(row) <= LONGEST_ROW for row, b in zip(polytope.rows, polytope.capacities, strict=True)
    ):
        parts.append(OrderPart(space))
    verifiers = best_verifier(polytope, hint=hint), fit_together_verifier(polytope, hint)
    return [*parts, _copy("scaled", space, min(verifiers, key=lambda verifier: verifier.alpha))]


def _copy(name: str, space: NamedPolytope, verifier: BuiltinVerifier) -> Part:
    """X over the verifier's alpha."""
    part = Part(name, space, verifier)
    part.add(space.polytope, {constraint.name: 1 for constraint in space.constraints})
    return part


def _count(space: NamedPolytope) -> Part:
    """Σ x <= q, where any q variables fit together. Each vertex is an outcome."""
    size, q = space.polytope.size, fit_together(space.polytope)
    part = Part(
        "count", space, BuiltinVerifier("the heaviest few", Fraction(1), lambda w: heaviest_first(w)[:q])
    )
    part.add(Polytope(size, [dict.fromkeys(range(size), 1)], [q]), {"all": 1})
    return part
