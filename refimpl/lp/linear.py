"""Exact solution of sparse square integer systems: cheap eliminations here, the dense rest in FLINT."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from math import gcd
from typing import cast

from flint import fmpq_mat, fmpz_mat

from refimpl.model.polytope import Vector

_Row = dict[int, int]

# A pivot is taken here while it updates at most this many entries, cheapest first. Beyond that,
# one more dimension in FLINT costs less than the updates would in Python.
_FILL_LIMITS = (0, 8, 64)


class SingularError(ArithmeticError):
    """The system has no unique solution."""


def solve(equations: Sequence[Mapping[int, int]], right: Sequence[int]) -> Vector:
    """Return the x with `equations[i] . x == right[i]` for all i. The unknowns are the rows' keys."""
    rows = {i: dict(equation) for i, equation in enumerate(equations)}
    sides = list(right)
    holders: dict[int, set[int]] = defaultdict(set)
    for i, row in rows.items():
        for j in row:
            holders[j].add(i)
    if len(holders) != len(rows):
        raise SingularError
    pivots = [pivot for limit in _FILL_LIMITS for pivot in _eliminate(rows, sides, holders, limit)]
    x, denominator = _solve_dense(list(rows.values()), [sides[i] for i in rows], list(holders))
    for j, pivot, row, side in reversed(pivots):
        rest = side * denominator - sum([weight * x[k] for k, weight in row.items()])
        if rest % pivot:
            factor = abs(pivot) // gcd(rest, pivot)
            x, denominator, rest = {k: v * factor for k, v in x.items()}, denominator * factor, rest * factor
        x[j] = rest // pivot
    return Vector({j: entry for j, entry in x.items() if entry}, denominator)


def _eliminate(
    rows: dict[int, _Row], sides: list[int], holders: dict[int, set[int]], limit: int
) -> list[tuple[int, int, _Row, int]]:
    """Take out pivots of Markowitz count at most `limit`. Return (unknown, pivot, rest of row, side)."""
    pivots = []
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
        pivot = row.pop(j)
        for k in row:
            holders[k].remove(p)
        for i in holders.pop(j) - {p}:
            other = rows[i]
            divisor = gcd(pivot, other[j]) * (1 if pivot > 0 else -1)
            mine, theirs = pivot // divisor, other.pop(j) // divisor
            if mine != 1:
                other = rows[i] = {k: mine * weight for k, weight in other.items()}
            sides[i] = mine * sides[i] - theirs * sides[p]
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
        pivots.append((j, pivot, row, sides[p]))
    return pivots


def _solve_dense(rows: list[_Row], sides: list[int], unknowns: list[int]) -> Vector:
    size = len(rows)
    if size == 0:
        return Vector({}, 1)
    position = {j: column for column, j in enumerate(unknowns)}
    matrix = fmpz_mat(size, size)
    for i, row in enumerate(rows):
        for j, weight in row.items():
            matrix[i, position[j]] = weight
    try:
        solution = cast(fmpq_mat, matrix.solve(fmpz_mat(size, 1, sides)))
    except ZeroDivisionError:
        raise SingularError from None
    numerators, denominator = solution.numer_denom()
    return Vector(dict(zip(unknowns, map(int, numerators.entries()), strict=True)), int(denominator))
