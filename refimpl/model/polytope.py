"""The public half of an instance, numbered and in integers. It holds no values.

The verifier and alpha are chosen from a `Polytope`, so they cannot depend on what agents report.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain, filterfalse
from math import gcd
from typing import NamedTuple

from refimpl.errors import quote, quote_some
from refimpl.model.instance import Constraint, Instance, in_integers, oversized_in
from refimpl.model.numbers import over_common_denominator, to_short


class Vector(NamedTuple):
    """A sparse rational vector, as integers over one positive denominator."""

    numerators: dict[int, int]
    denominator: int

    def fractions(self) -> dict[int, Fraction]:
        return {k: Fraction(self.numerators[k], self.denominator) for k in sorted(self.numerators)}

    def reduced(self) -> Vector:
        divisor = gcd(self.denominator, *self.numerators.values())
        return Vector({k: p // divisor for k, p in self.numerators.items()}, self.denominator // divisor)


class Polytope:
    """X = {x in [0,1]^size : rows[i] . x <= capacities[i]}. Rows are sparse; every variable fits alone."""

    def __init__(self, size: int, rows: Sequence[Mapping[int, int]], capacities: Sequence[int]) -> None:
        self.size = size
        self.rows = rows
        self.capacities = capacities

    @cached_property
    def columns(self) -> list[dict[int, int]]:
        columns: list[dict[int, int]] = [{} for _ in range(self.size)]
        for i, row in enumerate(self.rows):
            for j, weight in row.items():
                columns[j][i] = weight
        return columns

    @cached_property
    def is_set_packing(self) -> bool:
        """Whether every row says "at most one of these"."""
        return all(capacity == 1 for capacity in self.capacities)

    def loads(self, point: Mapping[int, int]) -> dict[int, int]:
        """Return A x for the rows that `point` touches."""
        loads: dict[int, int] = defaultdict(int)
        for j, amount in point.items():
            for i, weight in self.columns[j].items():
                loads[i] += weight * amount
        return loads

    def broken_row(self, outcome: Collection[int]) -> int | None:
        """Return the first row that `outcome` overloads, or None if it is feasible."""
        if self.is_set_packing:
            used = list(chain.from_iterable(map(self.columns.__getitem__, outcome)))
            if len(set(used)) == len(used):
                return None
        room, columns = list(self.capacities), self.columns
        for j in outcome:
            for i, weight in columns[j].items():
                room[i] -= weight
        return next(i for i, left in enumerate(room) if left < 0) if min(room, default=0) < 0 else None

    def face(self, variables: Sequence[int]) -> tuple[Polytope, list[int]]:
        """Return X with all but `variables` fixed at 0, renumbered, and the rows that can still bind."""
        if len(variables) == self.size:
            return self, list(range(len(self.rows)))
        rows: dict[int, dict[int, int]] = defaultdict(dict)
        for position, j in enumerate(variables):
            for i, weight in self.columns[j].items():
                rows[i][position] = weight
        kept = sorted(i for i, row in rows.items() if sum(row.values()) > self.capacities[i])
        return Polytope(len(variables), [rows[i] for i in kept], [self.capacities[i] for i in kept]), kept


class NamedPolytope(NamedTuple):
    """A polytope with the way back to the user's names. Row i is `constraints[i]` times `scales[i]`."""

    polytope: Polytope
    names: list[str]
    position: dict[str, int]
    constraints: list[Constraint]
    scales: list[Fraction]

    def numbered(self, point: Mapping[str, Fraction]) -> Vector:
        """Return `point`, which names only variables that fit, by their numbers."""
        amounts, one = over_common_denominator(point.values())
        return Vector(dict(zip(map(self.position.__getitem__, point), amounts, strict=True)), one)

    def objection(self, outcome: Collection[int]) -> str | None:
        """Say why `outcome` is infeasible, or return None."""
        i = self.polytope.broken_row(outcome)
        return None if i is None else overload(self.constraints[i], {self.names[j]: 1 for j in outcome})


def overload(constraint: Constraint, point: Mapping[str, Fraction | int]) -> str | None:
    """Say how `point` breaks `constraint`, or return None if it does not."""
    users = sorted(name for name in constraint.weights if name in point)
    load = sum(constraint.weights[name] * point[name] for name in users)
    if load > constraint.capacity:
        miss = f"{to_short(load - constraint.capacity)} over the capacity"
    elif load < constraint.minimum:
        miss = f"{to_short(constraint.minimum - load)} under the minimum"
    else:
        return None
    return (
        f"breaks constraint {quote(constraint.name)}: the load of {quote_some(users)} is {to_short(load)}, "
        f"which is {miss}"
    )


def polytope_of(instance: Instance) -> NamedPolytope:
    """Return X without its oversized variables, and without rows that never bind or repeat another.

    Variables and rows are numbered in the order of their names, so nothing that is computed from the
    result depends on the order of lines in a file. Each row is in lowest integer terms.
    Minimums are left out.
    """
    by_name = sorted(instance.constraints, key=lambda constraint: constraint.name)
    integer_rows = list(map(in_integers, by_name))
    oversized = oversized_in(integer_rows)
    names = sorted(filterfalse(oversized.__contains__, instance.variables))
    index = {name: j for j, name in enumerate(names)}
    rows, capacities, constraints, scales = [], [], [], []
    seen = set()
    for constraint, (weights, capacity, denominator) in zip(by_name, integer_rows, strict=True):
        if oversized:
            weights = {name: weight for name, weight in weights.items() if name not in oversized}
        if sum(weights.values()) <= capacity:
            continue
        variables = tuple(sorted(map(index.__getitem__, weights)))
        entries = (1,) * len(variables) if capacity == 1 else tuple([weights[names[j]] for j in variables])
        if (divisor := gcd(capacity, *entries)) > 1:
            entries, capacity = tuple([a // divisor for a in entries]), capacity // divisor
        if (key := (variables, entries, capacity)) not in seen:
            seen.add(key)
            rows.append(dict(zip(variables, entries, strict=True)))
            capacities.append(capacity)
            constraints.append(constraint)
            scales.append(_ONE if denominator == divisor else Fraction(denominator, divisor))
    return NamedPolytope(Polytope(len(names), rows, capacities), names, index, constraints, scales)


_ONE = Fraction(1)
