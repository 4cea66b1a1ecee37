"""Weak duality: an upper bound on c.x over a part, from multipliers y >= 0 of its rows.

With the reduced costs r = c - A^T y, each x with A x <= b and 0 <= x <= 1 has
    c.x = y.(A x) + r.x <= b.y + sum(max(0, r)).
"""

from collections.abc import Callable
from typing import NamedTuple

from .errors import Refuted, quote
from .exact import Ratio, Vector, common_denominator, show
from .model import Instance
from .parts import Part


class Bound(NamedTuple):
    """b.y, sum(max(0, r)) and each r_j, on the variables that `part` does not fix, all over `unit`.

    `unit` is a multiple of the welfare's denominator.
    """

    part: Part
    rent: int
    surplus: int
    reduced: Callable[[str], int]
    unit: int

    def without(self, values: Vector) -> Ratio:
        """Return the bound for c - v, where v >= 0 is `values`: max(0, r) loses min(max(0, r), v)."""
        factor, fixed = self.unit // values.denominator, self.part.fixed
        costs = [(self.reduced(j), v * factor) for j, v in values.numerators.items() if j not in fixed]
        total = self.rent + self.surplus - sum([min(r, v) for r, v in costs if r > 0])
        return total * self.part.width.numerator, self.unit * self.part.width.denominator


def unpriced(part: Part, instance: Instance) -> Bound:
    """Return the bound for y = 0."""
    c, unit = instance.welfare
    surplus = sum([value for j, value in c.items() if j not in part.fixed])
    return Bound(part, 0, surplus, (dict.fromkeys(instance.variables, 0) | c).__getitem__, unit)


def priced(unpriced_bounds: list[Bound], duals: Vector) -> list[Bound]:
    """Return each part's bound for y = `duals`."""
    check_non_negative(duals, "the dual of constraint")
    return [repriced(bound, duals) for bound in unpriced_bounds]


def repriced(bound: Bound, shift: Vector) -> Bound:
    """Return `bound` with `shift` added to y, at the cost of the rows that it changes."""
    part, before = bound.part, bound.reduced
    rows = []
    for key, dual in shift.numerators.items():
        if key.startswith(part.prefix) and dual:
            if (row := part.rows.get(key.removeprefix(part.prefix))) is None:
                raise Refuted(f"there is a dual for {quote(key)}, which is no row of the range")
            rows.append((row, dual))
    units = [bound.unit, *(row.scale * shift.denominator for row, _ in rows)]
    touched = set[str]().union(*(row.weights for row, _ in rows))
    unit = common_denominator(units, len(touched))
    factor = unit // bound.unit
    costs = {j: before(j) * factor for j in touched}
    rent, surplus = bound.rent * factor, bound.surplus * factor - _surplus(costs, part)
    for row, dual in rows:
        multiplier = dual * (unit // (row.scale * shift.denominator))
        rent += multiplier * row.capacity
        for j, weight in row.weights.items():
            costs[j] -= multiplier * weight
    surplus += _surplus(costs, part)
    return Bound(part, rent, surplus, lambda j: costs[j] if j in costs else before(j) * factor, unit)


def _surplus(costs: dict[str, int], part: Part) -> int:
    return sum([r for j, r in costs.items() if r > 0 and j not in part.fixed])


def check_non_negative(multipliers: Vector, noun: str) -> None:
    for name, numerator in multipliers.numerators.items():
        if numerator < 0:
            raise Refuted(f"{noun} {quote(name)} is negative: {show(numerator, multipliers.denominator)}")
