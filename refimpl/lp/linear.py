"""Exact solution of sparse square integer systems: cheap eliminations here, the dense rest in FLINT."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import gcd
from typing import Any, NamedTuple

from refimpl.model.polytope import Vector

_Row = dict[int, int]

# A pivot is taken here while it updates at most this many entries, cheapest first. Beyond that,
# one more dimension in FLINT costs less than the updates would in Python.
_FILL_LIMITS = (0, 8, 64)


class SingularError(ArithmeticError):
    """The system has no unique solution."""


class _Step(NamedTuple):
    """Equation `p` gives the unknown `j`. Each (i, mine, theirs) made equation i mine * i - theirs * p."""

    p: int
    j: int
    pivot: int
    rest: _Row
    updates: list[tuple[int, int, int]]


class System:
    """A matrix K, eliminated once for any number of right sides. The unknowns are the rows' keys."""

    def __init__(self, equations: Sequence[Mapping[int, int]]) -> None:
        rows = {i: dict(equation) for i, equation in enumerate(equations)}
        holders: dict[int, set[int]] = defaultdict(set)
        for i, row in rows.items():
            for j in row:
                holders[j].add(i)
        if len(holders) != len(rows):
            raise SingularError
        self._steps = [step for limit in _FILL_LIMITS for step in _eliminate(rows, holders, limit)]
        self._rows, self._columns = list(rows), list(holders)  # those of the dense rest
        self._dense = _dense(rows.values(), self._columns) if rows else None

    def solve(self, right: Sequence[int]) -> Vector:
        """Return the x with K x = right."""
        sides = list(right)
        for p, _, _, _, updates in self._steps:
            for i, mine, theirs in updates:
                sides[i] = mine * sides[i] - theirs * sides[p]
        x, denominator = _solved(self._dense, [sides[i] for i in self._rows], self._columns)
        for p, j, pivot, row, _ in reversed(self._steps):
            rest = sides[p] * denominator - sum([weight * x[k] for k, weight in row.items()])
            if rest % pivot:
                factor = abs(pivot) // gcd(rest, pivot)
                x, denominator, rest = _times(x, factor), denominator * factor, rest * factor
            x[j] = rest // pivot
        return Vector({j: entry for j, entry in x.items() if entry}, denominator)

    def solve_transposed(self, right: Mapping[int, int]) -> Vector:
        """Return the y with K^T y = right, which names every unknown. The same steps run the other way."""
        sides, y, denominator = dict(right), dict[int, int](), 1
        for p, j, pivot, row, _ in self._steps:
            if sides[j] % pivot:
                factor = abs(pivot) // gcd(sides[j], pivot)
                sides, y, denominator = _times(sides, factor), _times(y, factor), denominator * factor
            y[p] = entry = sides.pop(j) // pivot
            for k, weight in row.items():
                sides[k] -= weight * entry
        if self._dense is not None:
            rest, factor = _solved(self._dense.transpose(), [sides[j] for j in self._columns], self._rows)
            y, denominator = _times(y, factor) | rest, denominator * factor
        for p, _, _, _, updates in reversed(self._steps):
            for i, mine, theirs in updates:
                y[p] -= theirs * y[i]
                y[i] *= mine
        return Vector({i: entry for i, entry in y.items() if entry}, denominator).reduced()


def _times(vector: _Row, factor: int) -> _Row:
    return {k: entry * factor for k, entry in vector.items()}


def _eliminate(rows: dict[int, _Row], holders: dict[int, set[int]], limit: int) -> Iterator[_Step]:
    """Take out pivots of Markowitz count at most `limit`."""
    waiting = deque(holders)
    while waiting:  # only a pivot adds to the queue, and each pivot removes an unknown
        j = waiting.popleft()
        if j not in holders:
            continue
        if not holders[j]:
            raise SingularError
        length, p = min([(len(rows[i]), i) for i in holders[j]])
        if (length - 1) * (len(holders[j]) - 1) > limit:
            continue
        row = rows.pop(p)
        pivot, updates = row.pop(j), []
        for k in row:
            holders[k].remove(p)
        for i in holders.pop(j) - {p}:
            other = rows[i]
            divisor = gcd(pivot, other[j]) * (1 if pivot > 0 else -1)
            mine, theirs = pivot // divisor, other.pop(j) // divisor
            if mine != 1:
                other = rows[i] = {k: mine * weight for k, weight in other.items()}
            updates.append((i, mine, theirs))
            for k, weight in row.items():
                if entry := other.get(k, 0) - theirs * weight:
                    other[k] = entry
                    holders[k].add(i)
                else:
                    del other[k]
                    holders[k].remove(i)
            if len(other) == 1:
                waiting.extend(other)
        waiting.extend(k for k in row if len(holders[k]) <= 2)
        yield _Step(p, j, pivot, row, updates)


def _dense(rows: Iterable[_Row], unknowns: list[int]) -> Any:
    from flint import fmpz_mat

    position = {j: column for column, j in enumerate(unknowns)}
    matrix = fmpz_mat(len(unknowns), len(unknowns))
    for i, row in enumerate(rows):
        for j, weight in row.items():
            matrix[i, position[j]] = weight
    return matrix


def _solved(matrix: Any, sides: list[int], unknowns: list[int]) -> Vector:
    if matrix is None:
        return Vector({}, 1)
    try:
        numerators, denominator = matrix.solve(type(matrix)(len(sides), 1, sides)).numer_denom()
    except ZeroDivisionError:
        raise SingularError from None
    return Vector(dict(zip(unknowns, map(int, numerators.entries()), strict=True)), int(denominator))


def solve(equations: Sequence[Mapping[int, int]], right: Sequence[int]) -> Vector:
    """Return the x with `equations[i] . x == right[i]` for all i."""
    return System(equations).solve(right)
