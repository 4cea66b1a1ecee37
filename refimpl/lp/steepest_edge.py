"""Which violated variable leaves the basis: dual steepest edge, after Forrest and Goldfarb.

Any choice is correct, and this one takes several times fewer pivots than the largest violation. So the
lengths need not be exact. They are kept in fixed point, which is the same on every machine.
"""

from collections.abc import Mapping
from typing import NamedTuple

from refimpl.lp.tableau import Tableau
from refimpl.model.polytope import Polytope, Vector

_FRACTION_BITS = 64


class Pivot(NamedTuple):
    tableau: Tableau
    leaving: int
    rates: Vector
    entering: int


class SteepestEdge:
    """For each basic variable, the squared length of its row of B^-1, with rows of A scaled to capacity 1."""

    def __init__(self, polytope: Polytope) -> None:
        self._capacities = polytope.capacities
        self._lengths: dict[int, int] = {}

    def steepest(self, violations: Mapping[int, int]) -> int:
        lengths = {v: self._length(v) for v in violations}
        shift = max(lengths.values()).bit_length()
        return max(violations, key=lambda v: (violations[v] ** 2 << shift) // lengths[v])

    def update(self, pivot: Pivot) -> None:
        """Each row ρ_v becomes ρ_v - θ_v ρ_r, where r leaves and θ_v is the ratio in the entering column."""
        tableau, r, (rates, d), entering = pivot
        scaled = {v: rate * self._capacities[~v] ** 2 for v, rate in rates.items() if v < 0}
        length = (sum([rates[v] * rate for v, rate in scaled.items()]) << _FRACTION_BITS) // d**2 + self._own(
            r
        )
        column, _ = tableau.moves({entering: 1})
        products, e = tableau.moves(scaled)  # <ρ_v, ρ_r>, over e * d
        pivot_entry = column.pop(r)
        for v, entry in column.items():
            product = (products.get(v, 0) << _FRACTION_BITS) // (e * d)
            change = entry * (entry * length - 2 * pivot_entry * product) // pivot_entry**2
            self._lengths[v] = max(self._length(v) + change, self._own(v), 1)
        self._lengths[entering] = max(length * d**2 // rates[entering] ** 2, 1)

    def _length(self, v: int) -> int:
        return self._lengths.get(v) or self._own(v) or 1 << _FRACTION_BITS

    def _own(self, v: int) -> int:
        return 0 if v >= 0 else self._capacities[~v] ** 2 << _FRACTION_BITS
