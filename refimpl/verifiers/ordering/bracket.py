"""Bracket max x(N) over a set packing polytope, between a feasible point and a cover.

The iteration is the primal-dual method of Chambolle and Pock, reflected and anchored after Halpern, in
fixed point: 64-bit integers over `ONE`. It need not converge. Each bound is computed exactly from the
point or the multipliers that it returns, and holds whatever they are.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refimpl.model.polytope import Vector

Integers: TypeAlias = NDArray[np.int64]

ONE = 2**24
_STEP = 2**8  # step lengths are _STEP over an integer
_SHORT_DENOMINATORS = (1, 2, 3, 4, 6, 10, 20, 50, 100, 1000, 10_000, 100_000)


class Iterate(NamedTuple):
    """Amounts `x` of the `variables`, and multipliers `y` of the `rows`. Both lists are increasing."""

    variables: Integers
    x: Integers
    rows: Integers
    y: Integers


class Packing:
    """The rows that hold two or more of `variables`, each of which must lie in such a row."""

    def __init__(self, variables: Sequence[int], columns: Sequence[Integers]) -> None:
        own = [columns[k] for k in variables]
        row_of = np.concatenate(own)
        variable_of = np.repeat(np.arange(len(own)), [len(column) for column in own])
        counts = np.bincount(row_of)
        binding = counts[row_of] > 1
        self.variables, self.rows = np.array(variables, np.int64), np.flatnonzero(counts > 1)
        counts[self.rows] = np.arange(len(self.rows))
        row_of, variable_of = counts[row_of[binding]], variable_of[binding]
        by_row = np.argsort(row_of)
        self.entries = len(row_of)
        self._columns = row_of, np.searchsorted(variable_of, np.arange(len(own)))
        self._rows = variable_of[by_row], np.searchsorted(row_of[by_row], np.arange(len(self.rows)))

    def _loads(self, x: Integers) -> Integers:
        """Return A x."""
        return np.add.reduceat(x.take(self._rows[0]), self._rows[1])

    def _coverage(self, y: Integers) -> Integers:
        """Return A^T y."""
        return np.add.reduceat(y.take(self._columns[0]), self._columns[1])

    def _feasible(self, x: Integers) -> Integers:
        """Divide each amount by the largest load among its rows, so that no load exceeds 1."""
        fullest = np.maximum.reduceat(self._loads(x).take(self._columns[0]), self._columns[1])
        scaled: Integers = x * ONE // np.maximum(fullest, 1)
        return scaled

    def _bound(self, y: Integers, one: int) -> int:
        return int(y.sum() + np.maximum(one - self._coverage(y), 0).sum())

    def start(self, near: Iterate | None) -> Iterate:
        """Return what `near` says of these variables and rows, or else an even spread."""
        if near is None:
            x = self._feasible(np.ones_like(self.variables))
            return Iterate(self.variables, x, self.rows, np.full_like(self.rows, x.sum() // len(self.rows)))
        x, y = _carried(near.variables, near.x, self.variables), _carried(near.rows, near.y, self.rows)
        return Iterate(self.variables, x, self.rows, y)

    def advance(self, start: Iterate, steps: int) -> Iterate:
        """Take `steps` steps towards a saddle point of Σx + <y, 1 - Ax> on the unit cubes."""
        # For any positive u and v, the step lengths u / A^T v and v / A u are stable (Schur's test).
        # With u near x and v near y, they are long where the solution has its weight.
        u, v = (z + z.sum() // len(z) + ONE // 2**12 for z in (start.x, start.y))
        x_divisor, y_divisor = self._coverage(v) * _STEP // u + 1, self._loads(u) * _STEP // v + 1
        x, y = new_x, new_y = start.x, start.y
        for k in range(1, steps + 1):
            new_x = _clipped(x + (ONE - self._coverage(y)) * _STEP // x_divisor)
            reflected = 2 * new_x - x
            new_y = _clipped(y + (self._loads(reflected) - ONE) * _STEP // y_divisor)
            x, y = (k * reflected + start.x) // (k + 1), (k * (2 * new_y - y) + start.y) // (k + 1)
        return start._replace(x=new_x, y=new_y)

    def point(self, iterate: Iterate) -> Vector:
        """Return a point of X."""
        return _sparse(self.variables, self._feasible(iterate.x), ONE)

    def lower(self, iterate: Iterate) -> Fraction:
        """Return the sum of that point."""
        return Fraction(int(self._feasible(iterate.x).sum()), ONE)

    def upper(self, iterate: Iterate) -> tuple[Fraction, Integers]:
        """Return the bound of the best multiple of the multipliers, and that multiple."""
        # As y grows, the bound falls until the variables still short have Σ coverage <= Σ y.
        coverage = np.sort(self._coverage(iterate.y))
        pivot = coverage[np.searchsorted(np.cumsum(coverage)[:-1], iterate.y.sum(), "right")]
        y = _clipped(-(-iterate.y * ONE // max(pivot, 1)))
        return Fraction(self._bound(y, ONE), ONE), y

    def cover(self, y: Integers) -> Vector:
        return _sparse(self.rows, y, ONE)

    def in_fixed_point(self, multipliers: Vector) -> Integers:
        y, one = multipliers
        return np.array([y.get(i, 0) * ONE // one for i in self.rows.tolist()], np.int64)

    def short_cover(self, y: Integers, alpha: Fraction) -> tuple[Fraction, Vector] | None:
        """Round `y` to the first short denominator at which its bound is at most `alpha`, if there is one."""
        for one in _SHORT_DENOMINATORS:
            rounded = (y * one + ONE // 2) // ONE
            if (bound := self._bound(rounded, one)) * alpha.denominator <= alpha.numerator * one:
                return Fraction(bound, one), _sparse(self.rows, rounded, one)
        return None


def _clipped(z: Integers) -> Integers:
    return np.minimum(np.maximum(z, 0), ONE)


def _carried(keys: Integers, entries: Integers, wanted: Integers) -> Integers:
    places = np.searchsorted(keys[:-1], wanted)
    return np.where(keys[places] == wanted, entries[places], 0)


def _sparse(keys: Integers, entries: Integers, denominator: int) -> Vector:
    used = entries > 0
    return Vector(dict(zip(keys[used].tolist(), entries[used].tolist(), strict=True)), denominator)
