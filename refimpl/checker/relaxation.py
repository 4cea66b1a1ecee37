"""The claim that x* maximises the welfare c.x over X, or over the union of an inner range's parts.

A point of one part is optimal if, in every part, the bound of weak duality is at most its welfare.
"""

from fractions import Fraction

from .duality import Bound, check_non_negative, priced, unpriced
from .errors import Refuted, quote
from .exact import Vector, contrast, dot, show
from .model import Instance, Relaxation
from .parts import Part, home

_NO_VALUES = Vector({}, 1)


def check_relaxation(instance: Instance, parts: list[Part], relaxation: Relaxation) -> list[Bound]:
    """The point lies in a part, its welfare is the stated value, and no point of any part has more."""
    value, (point, duals), bound_duals = relaxation
    home(parts, point)
    if (reached := welfare_of(instance, point)) != value:
        raise Refuted(f"the point's welfare is {contrast(reached, value)} as stated")
    bounds = priced([unpriced(part, instance) for part in parts], duals)
    if bound_duals is None:
        proved = max(Fraction(*bound.without(_NO_VALUES)) for bound in bounds)
    else:
        proved = stated_bound(instance, bounds[0], bound_duals)
    if proved != value:
        raise Refuted(f"the duals do not prove the point optimal: their bound is {contrast(proved, value)}")
    return bounds


def stated_bound(instance: Instance, bound: Bound, bound_duals: Vector) -> Fraction:
    """Return b.y + sum(z) for X, once z is seen to be at least max(0, r) on the variables that fit."""
    check_non_negative(bound_duals, "the bound dual of variable")
    z, z_unit = bound_duals
    for j in instance.variables:
        if (lack := bound.reduced(j) * z_unit - z.get(j, 0) * bound.unit) > 0 and j not in instance.oversized:
            raise Refuted(
                f"the duals do not prove the point optimal: "
                f"they fall {show(lack, bound.unit * z_unit)} short of the value of variable {quote(j)}"
            )
    return Fraction(bound.rent, bound.unit) + Fraction(sum(z.values()), z_unit)


def welfare_of(instance: Instance, point: Vector) -> Fraction:
    c, unit = instance.welfare
    return Fraction(dot(point.numerators, c), point.denominator * unit)
