"""Settle "is x(N) <= alpha on all of X?" for a neighbourhood N, by the cheapest means that can.

A yes comes with a cover. Earlier answers are used again: a cover of N also covers its subsets, and a
point of X still refutes while enough of it lies in N. The exact LP is the last resort. Only its value
and its canonical point steer later questions, since its duals may depend on the hint.
"""

from __future__ import annotations

from enum import Enum
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from refimpl.lp.maximize import solve_program
from refimpl.lp.program import Program, tie_weights
from refimpl.model.polytope import Polytope, Vector
from refimpl.verifiers.ordering.bracket import Iterate, Packing
from refimpl.verifiers.ordering.budget import Budget
from refimpl.verifiers.ordering.conflicts import Bits, Conflicts, members

_QUICK = (0, 16, 16, 32, 32)  # steps between two looks at the bounds
_THOROUGH = (0, *[64] * 8)
_POLISH = (16, 32)
_SETUP, _LOOK = 12, 4  # what building a matrix and looking at the bounds cost, in steps
_TIE = Fraction(1, 2000)  # bounds this close, with alpha between them, suggest an optimum of exactly alpha


class Cover(NamedTuple):
    """Multipliers of rows, which prove x(variables) <= bound."""

    variables: Bits
    bound: Fraction
    multipliers: Vector


class NoCover(Enum):
    REFUTED = "a point of X sums to more than alpha"
    IN_DOUBT = "neither bound reached alpha"


class Neighbourhoods:
    def __init__(self, polytope: Polytope, budget: Budget, *, hint: bool) -> None:
        self.polytope, self.budget, self.conflicts = polytope, budget, Conflicts(polytope, budget)
        self._hint = hint
        self._columns = [np.array(list(column), np.int64) for column in polytope.columns]
        self._covers: dict[int, Cover] = {}
        self._points: dict[int, Vector] = {}
        self._iterates: dict[int, tuple[Bits, Iterate]] = {}
        self._latest = 0  # the variable that was last iterated on; its neighbourhood may be much the same

    def settle(self, j: int, remaining: Bits, alpha: Fraction, *, thorough: bool) -> Cover | NoCover:
        """Return a cover of j's neighbourhood in `remaining` with a bound of at most `alpha`, or why not."""
        variables = self.conflicts.around(j) & remaining
        self.budget.spend_on_sets(40)
        for k in (j, self._latest):
            if (known := self._covers.get(k)) and known.bound <= alpha and not variables & ~known.variables:
                return known
        if self._is_refuted(j, variables, alpha):
            return NoCover.REFUTED
        answer = self._by_own_rows(j, variables, alpha) or self._by_iteration(j, variables, alpha, thorough)
        if isinstance(answer, Cover):
            self._covers[j] = answer
        return answer

    def shortened(self, j: int, remaining: Bits, alpha: Fraction, cover: Cover) -> Vector:
        """Return multipliers that prove as much as `cover` must, and are shorter to write if possible."""
        variables = self.conflicts.around(j) & remaining
        if cover.multipliers.denominator == 1:
            return cover.multipliers
        if own := self._by_own_rows(j, variables, alpha):
            return own.multipliers
        packing, iterate = self._resume(j, variables)
        candidates = [packing.in_fixed_point(cover.multipliers)]
        if not self.budget.is_spent:  # nearer the optimum, more multipliers are 0 and there is room to round
            for steps in _POLISH:
                iterate = self._advance(j, variables, packing, iterate, steps)
            candidates.append(packing.upper(iterate)[1])
        rounded = [short[1] for y in candidates if (short := packing.short_cover(y, alpha))]
        return min([*rounded, cover.multipliers], key=_length)

    def _is_refuted(self, j: int, variables: Bits, alpha: Fraction) -> bool:
        if self.conflicts.has_outcome(variables ^ 1 << j, int(alpha) + 1):
            return True
        for x, one in [self._points[k] for k in dict.fromkeys([j, self._latest]) if k in self._points]:
            self.budget.spend_on_sets(len(x))
            if Fraction(sum([amount for k, amount in x.items() if variables >> k & 1]), one) > alpha:
                return True
        return False

    def _by_own_rows(self, j: int, variables: Bits, alpha: Fraction) -> Cover | None:
        rows = self.conflicts.own_rows(j, variables ^ 1 << j, int(alpha))
        if rows is None:
            return None
        return Cover(variables, Fraction(max(1, len(rows))), Vector(dict.fromkeys(rows, 1), 1))

    def _resume(self, j: int, variables: Bits) -> tuple[Packing, Iterate]:
        packing = Packing(members(variables), self._columns)
        self.budget.spend_on_steps(_SETUP, packing.entries)
        earlier = [self._iterates[k] for k in (j, self._latest) if k in self._iterates]
        seen, near = min(earlier, key=lambda entry: (entry[0] ^ variables).bit_count(), default=(0, None))
        return packing, packing.start(
            near if (seen ^ variables).bit_count() < variables.bit_count() else None
        )

    def _advance(self, j: int, variables: Bits, packing: Packing, iterate: Iterate, steps: int) -> Iterate:
        self.budget.spend_on_steps(steps + _LOOK, packing.entries)
        iterate = packing.advance(iterate, steps) if steps else iterate
        self._iterates[j], self._latest = (variables, iterate), j
        return iterate

    def _by_iteration(self, j: int, variables: Bits, alpha: Fraction, thorough: bool) -> Cover | NoCover:
        packing, iterate = self._resume(j, variables)
        for steps in _THOROUGH if thorough else _QUICK:
            iterate = self._advance(j, variables, packing, iterate, steps)
            if (lower := packing.lower(iterate)) > alpha:
                self._points[j] = packing.point(iterate)
                return NoCover.REFUTED
            upper, y = packing.upper(iterate)
            if upper <= alpha:
                return Cover(variables, upper, packing.cover(y))
            if upper - lower < _TIE:
                break
        if short := packing.short_cover(y, alpha):
            return Cover(variables, *short)
        if (thorough or upper - lower < _TIE) and self.budget.buys_exact_lp(
            len(packing.rows), len(packing.variables), packing.entries
        ):
            return self._exactly(j, variables, alpha)
        return NoCover.IN_DOUBT

    def _exactly(self, j: int, variables: Bits, alpha: Fraction) -> Cover | NoCover:
        listed = members(variables)
        face, rows = self.polytope.face(listed)
        solution = solve_program(Program(face, [1] * len(listed), tie_weights(listed)), hint=self._hint)
        (x, q), (y, r) = solution.point, solution.duals
        if solution.value > alpha:
            self._points[j] = Vector({listed[k]: amount for k, amount in x.items() if amount}, q)
            return NoCover.REFUTED
        return Cover(variables, solution.value, Vector({rows[i]: y[i] for i in y if y[i]}, r))


def _length(multipliers: Vector) -> int:
    """Return about how many characters a certificate needs for them."""
    return len(multipliers.numerators) * (20 + multipliers.denominator.bit_length()) // 2
