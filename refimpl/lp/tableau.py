"""Everything that follows from one basis: its duals, its point, and how variables move with each other.

The slack of row i is called ~i (a negative number) wherever it stands among the variables.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from refimpl.lp.program import Program, reduced_costs
from refimpl.model.polytope import Vector

if TYPE_CHECKING:
    from refimpl.lp.inverse import Inverse
    from refimpl.lp.kernel import Kernel


class Tableau:
    """`raised` holds the non-basic variables at their upper bounds: those whose reduced cost is positive."""

    def __init__(self, program: Program, kernel: Kernel | Inverse) -> None:
        self.program, self.polytope, self.kernel, self.basis = program, program.polytope, kernel, kernel.basis
        self.duals = kernel.solve_transposed(program.values)
        self._costs = reduced_costs(self.polytope, program.values, self.duals)
        basic = set(self.basis.basic)
        hopeful = [j for j, cost in enumerate(self._costs) if cost >= 0 and j not in basic]
        self.raised = {
            v
            for v in hopeful + [~i for i in self.basis.tight]
            if (self.value_cost(v) or self.tie_cost(v) or min(self.edge(v).items())[1]) > 0
        }
        self.point = self._point()

    def width(self, v: int) -> int:
        """Return the upper bound of v."""
        return 1 if v >= 0 else self.polytope.capacities[~v] + 1

    # The three levels of the reduced cost of a non-basic v. The first two are numerators.

    def value_cost(self, v: int) -> int:
        return self._costs[v] if v >= 0 else -self.duals.numerators.get(~v, 0)

    def tie_cost(self, v: int) -> int:
        y, denominator = self._tie_duals
        if v < 0:
            return -y.get(~v, 0)
        used = sum([weight * y[i] for i, weight in self.polytope.columns[v].items() if i in y])
        return self.program.ties[v] * denominator - used

    def edge(self, v: int) -> dict[int, Fraction]:
        """Return how x moves as v rises by 1."""
        return {j: move for j, move in self.moves({v: 1}).fractions().items() if j >= 0}

    @cached_property
    def _tie_duals(self) -> Vector:
        return self.kernel.solve_transposed(self.program.ties)

    def _point(self) -> Vector:
        ones = dict.fromkeys(sorted(v for v in self.raised if v >= 0), 1)
        loads, capacities = self.polytope.loads(ones), self.polytope.capacities
        x, denominator = self.kernel.solve(
            {i: (-1 if ~i in self.raised else capacities[i]) - loads.get(i, 0) for i in self.basis.tight}
        )
        return Vector(dict.fromkeys(ones, denominator) | x, denominator)

    @cached_property
    def _amounts(self) -> dict[int, int]:
        """The basic variables, over the point's denominator. Slacks of rows with no load are left out."""
        (x, denominator), tight = self.point, set(self.basis.tight)
        amounts = {j: x.get(j, 0) for j in self.basis.basic}
        for i, load in self.polytope.loads(x).items():
            if i not in tight:
                amounts[~i] = self.polytope.capacities[i] * denominator - load
        return amounts

    def violations(self) -> dict[int, int]:
        """Return how far each basic variable is outside its box: negative below it, positive above."""
        denominator = self.point.denominator
        violations = {}
        for v, amount in self._amounts.items():
            if amount < 0:
                violations[v] = amount
            elif (excess := amount - self.width(v) * denominator) > 0:
                violations[v] = excess
        return violations

    def drifts(self) -> dict[int, int]:
        """Return how fast the row ties would push basic variables out of their boxes, from a bound."""
        t, b, one = self.program.row_ties, self.polytope.capacities, self.point.denominator
        if t is None:
            return {}
        edgy = {v: at for v, at in self._amounts.items() if at == 0 or (v >= 0 and at == one)}
        if not edgy:
            return {}
        x, denominator = self.kernel.solve({i: t[i] * b[i] for i in self.basis.tight})
        loads = self.polytope.loads(x)
        drifts = {}
        for v, at in edgy.items():
            drift = x.get(v, 0) if v >= 0 else t[~v] * b[~v] * denominator - loads[~v]
            if not drift:  # then the first row that matters decides. A higher b_i is a lower slack.
                falls = {~k: rate for k, rate in self.rates(v).numerators.items() if k < 0} | {~v: -1}
                drift = -falls[min(i for i in falls if i >= 0)]
            if (drift > 0) == bool(at):
                drifts[v] = drift
        return drifts

    def rates(self, basic: int) -> Vector:
        """Return a row of the tableau: how fast `basic` moves as each non-basic variable rises."""
        as_objective = [0] * self.polytope.size
        for j, weight in ({basic: -1} if basic >= 0 else self.polytope.rows[~basic]).items():
            as_objective[j] = -weight
        y = self.kernel.solve_transposed(as_objective)
        rates = {j: rate for j, rate in enumerate(reduced_costs(self.polytope, as_objective, y)) if rate}
        return Vector(rates | {~i: -dual for i, dual in y.numerators.items()}, y.denominator)

    def moves(self, rises: Mapping[int, int]) -> Vector:
        """Return a sum of columns of the tableau: how all variables move as non-basic ones make `rises`."""
        own = {j: rise for j, rise in rises.items() if j >= 0}
        loads = self.polytope.loads(own)
        x, denominator = self.kernel.solve({i: -loads.get(i, 0) - rises.get(~i, 0) for i in self.basis.tight})
        x |= {j: rise * denominator for j, rise in own.items()}
        return Vector(x | {~i: -load for i, load in self.polytope.loads(x).items() if load}, denominator)
