"""The exact lexicographic dual simplex method, from any basis.

Every variable is boxed: x_j lies in [0, 1], and the slack of row i in [0, b_i + 1]. (No feasible point
reaches b_i + 1, so that bound has no multiplier at the end.) Hence *every* non-singular basis is dual
feasible once each non-basic variable sits at the bound that its reduced cost points to. There is no
first phase, and a wrong suggestion costs only time.

A reduced cost is a vector: its entry for the values, for the tie weights, and for x_0, x_1, ... in turn.
It is never zero, since moving a non-basic variable moves x. So each pivot strictly lowers the dual
objective in lexicographic order, no basis repeats, and the last one gives the one canonical optimum.

With row ties the same method goes on from there, on the slightly raised capacities. Those pivots leave
the point where it is, and end at the one canonical basis.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from itertools import groupby
from typing import TYPE_CHECKING, Any

from refimpl.errors import require
from refimpl.lp.kernel import Kernel
from refimpl.lp.linear import SingularError
from refimpl.lp.program import Basis, Program, Solution, certified
from refimpl.lp.steepest_edge import Pivot, SteepestEdge
from refimpl.lp.tableau import Tableau
from refimpl.model.polytope import Vector

if TYPE_CHECKING:
    from refimpl.lp.inverse import Inverse


def optimize(program: Program, start: Basis | None = None) -> Solution:
    """Return the canonical optimum. `start` is a suggestion: it may be wrong, singular or absent."""
    tableau = first_tableau(program, start or Basis())
    pricing, pivot = SteepestEdge(program.polytope), None
    seen: set[Basis] = set()
    while violations := (outside := tableau.violations()) or tableau.drifts():
        require(tableau.basis not in seen, "LP, no cycling", "a basis came back")
        seen.add(tableau.basis)
        if pivot:
            pricing.update(pivot)
        leaving = pricing.steepest(violations)
        rates = tableau.rates(leaving)
        entering = _entering(tableau, rates, violations[leaving] < 0, abs(outside.get(leaving, 0)))
        pivot = Pivot(tableau, leaving, rates, entering)
        tableau = Tableau(program, _next_kernel(pivot, len(seen)))
    return certified(program, tableau.point, tableau.duals, tableau.basis)


def confirmed(tableau: Tableau) -> Solution | None:
    """Return the canonical optimum if it takes no pivot."""
    if tableau.violations() or tableau.drifts():
        return None
    return certified(tableau.program, tableau.point, tableau.duals, tableau.basis)


def first_tableau(program: Program, start: Basis) -> Tableau:
    basic = sorted({j for j in start.basic if 0 <= j < program.polytope.size})
    tight = sorted({i for i in start.tight if 0 <= i < len(program.polytope.rows)})
    if len(basic) == len(tight):
        try:
            return Tableau(program, Kernel(program.polytope, Basis(tuple(basic), tuple(tight))))
        except SingularError:
            pass
    return Tableau(program, Kernel(program.polytope, Basis()))


def _next_kernel(pivot: Pivot, pivots: int) -> Kernel | Inverse:
    tableau, changed = pivot.tableau, {pivot.entering, pivot.leaving}
    basis = Basis(
        tuple(sorted(set(tableau.basis.basic) ^ {v for v in changed if v >= 0})),
        tuple(sorted(set(tableau.basis.tight) ^ {~v for v in changed if v < 0})),
    )
    if not isinstance(tableau.kernel, Kernel):
        return tableau.kernel.changed_to(basis)
    if pivots <= 4 + len(basis.basic) // 20:
        return Kernel(tableau.polytope, basis)
    from refimpl.lp.inverse import Inverse

    return Inverse(tableau.polytope, basis)


def _entering(tableau: Tableau, row: Vector, below: bool, violation: int) -> int:
    """The ratio test with long steps: flip the cheapest variables while the violation outlasts them."""
    rates, raised = row.numerators, tableau.raised
    candidates = [v for v, rate in rates.items() if ((rate > 0) != (v in raised)) == below]
    remaining = violation * row.denominator
    # Distinct ratios differ by at least 1 / (rate * rate'), so these floors keep order and equality.
    shift = 2 * max([abs(rates[v]) for v in candidates]).bit_length()

    def loss(cost: Callable[[int], int]) -> Callable[[int], int]:
        return lambda v: (abs(cost(v)) << shift) // abs(rates[v])

    def edge_loss(v: int) -> list[Fraction]:
        edge, sign = tableau.edge(v), 1 if v in raised else -1
        return [sign * edge.get(j, Fraction()) / abs(rates[v]) for j in range(tableau.polytope.size)]

    levels: list[Callable[[int], Any]] = [loss(tableau.value_cost), loss(tableau.tie_cost), edge_loss]
    for level in levels:
        ratios = {v: level(v) for v in candidates}
        for _, group in groupby(sorted(ratios, key=ratios.__getitem__), key=ratios.__getitem__):
            candidates = list(group)
            reach = sum([abs(rates[v]) * tableau.width(v) for v in candidates]) * tableau.point.denominator
            if reach >= remaining:
                break
            remaining -= reach
        if len(candidates) == 1:
            break
    return candidates[0]
