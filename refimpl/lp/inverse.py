"""The kernel of a basis with its adjugate kept up to date, which is best over many pivots."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from flint import fmpz_mat

from refimpl.lp.program import Basis
from refimpl.model.polytope import Polytope, Vector

_Slots: TypeAlias = list[int | None]


class Inverse:
    """K^-1 = adjugate / determinant, for K padded with an identity so that it can grow and shrink in place.

    Slot p of the padded matrix holds the row `rows[p]` and the variable `columns[p]`, or None. Each pair
    in `spare` is an unused row slot and column slot, which meet in a 1 and are 0 elsewhere.
    """

    def __init__(self, polytope: Polytope, basis: Basis) -> None:
        used = len(basis.basic)
        size = used + used // 8 + 8
        self.polytope, self.basis = polytope, basis
        self.rows: _Slots = [*basis.tight, *[None] * (size - used)]
        self.columns: _Slots = [*basis.basic, *[None] * (size - used)]
        self.spare = [(p, p) for p in range(used, size)]
        matrix: Any = fmpz_mat(
            [_gather(polytope.rows[i], self.columns) for i in basis.tight]
            + [_unit(p, size) for p, _ in self.spare]
        )
        self.determinant = matrix.det()
        self.adjugate = (matrix.inv() * self.determinant).numer_denom()[0]

    def solve(self, right: Mapping[int, int]) -> Vector:
        return self._vector(self.adjugate * _column(_gather(right, self.rows)), self.columns)

    def solve_transposed(self, right: Sequence[int]) -> Vector:
        entries = [0 if j is None else right[j] for j in self.columns]
        return self._vector(fmpz_mat([entries]) * self.adjugate, self.rows)

    def changed_to(self, basis: Basis) -> Inverse:
        """Return the inverse one pivot on. It swaps a row or a column, or adds or drops one of each."""
        new_row, new_column = (
            set(basis.tight) - set(self.basis.tight),
            set(basis.basic) - set(self.basis.basic),
        )
        old_row, old_column = (
            set(self.basis.tight) - set(basis.tight),
            set(self.basis.basic) - set(basis.basic),
        )
        if new_row and new_column and not self.spare:
            return Inverse(self.polytope, basis)
        other = object.__new__(Inverse)
        vars(other).update(
            vars(self), basis=basis, rows=self.rows[:], columns=self.columns[:], spare=self.spare[:]
        )
        size = len(self.rows)
        p = self.rows.index(old_row.pop()) if old_row else None
        q = self.columns.index(old_column.pop()) if old_column else None
        if p is not None and q is not None:
            other._replace_row(p, None, _unit(q, size))
            other._replace_column(q, None, _unit(p, size))
            other.spare.append((p, q))
            return other
        if p is None and q is None:
            p, q = other.spare.pop()
        if q is not None:
            entries = _gather(self.polytope.columns[j := new_column.pop()], other.rows)
            if p is not None:
                entries[p] = 1  # keeps the matrix regular until the new row is in
            other._replace_column(q, j, entries)
        if p is not None:
            other._replace_row(p, i := new_row.pop(), _gather(self.polytope.rows[i], other.columns))
        return other

    # Sherman and Morrison's formula. The divisions are exact, because the result is again an adjugate.

    def _replace_column(self, q: int, j: int | None, entries: list[int]) -> None:
        u = self.adjugate * _column(entries)
        pivot, u[q, 0] = u[q, 0], u[q, 0] - self.determinant
        self._update(pivot, u * fmpz_mat([[self.adjugate[q, p] for p in range(len(entries))]]))
        self.columns[q] = j

    def _replace_row(self, p: int, i: int | None, entries: list[int]) -> None:
        v = fmpz_mat([entries]) * self.adjugate
        pivot, v[0, p] = v[0, p], v[0, p] - self.determinant
        self._update(pivot, _column([self.adjugate[q, p] for q in range(len(entries))]) * v)
        self.rows[p] = i

    def _update(self, pivot: Any, outer_product: Any) -> None:
        self.adjugate, self.determinant = (self.adjugate * pivot - outer_product) / self.determinant, pivot

    def _vector(self, product: Any, slots: _Slots) -> Vector:
        entries = (product if self.determinant > 0 else -product).entries()
        numerators = {
            k: int(entry) for k, entry in zip(slots, entries, strict=True) if entry and k is not None
        }
        return Vector(numerators, abs(int(self.determinant)))


def _gather(sparse: Mapping[int, int], slots: _Slots) -> list[int]:
    return [0 if k is None else sparse.get(k, 0) for k in slots]


def _unit(p: int, size: int) -> list[int]:
    return [int(q == p) for q in range(size)]


def _column(entries: list[Any]) -> Any:
    return fmpz_mat(len(entries), 1, entries)
