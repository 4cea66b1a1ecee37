"""The feasible points of an instance with minimums.

Such a polytope may lack full dimension, and then it has no one shortest list of rows: of two quotas that
imply each other, either could go. So rows are never compared here. Every question is about the points,
and has the same answer however they were described.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from refimpl.auditing.figures.facets import Row
from refimpl.lp.maximize import best_vertex
from refimpl.model.polytope import Polytope, Vector

_LOOKS = 4_000_000  # at a weight; after so many, questions stay open
_LOOKS_IN_LP = 10  # for each of its weights


class OutOfLooksError(Exception):
    """The question could not be settled within the limit."""


class _Known(NamedTuple):
    """A feasible point, with the load of each row over the same denominator."""

    point: Vector
    loads: Mapping[int, int]


class Region:
    """The points of `polytope` that meet the `minimums`, among them the `outcomes`, of which there is one."""

    def __init__(self, polytope: Polytope, minimums: Sequence[Row], outcomes: Iterable[list[int]]) -> None:
        n = polytope.size
        self.sides = Polytope(  # w x >= m is kept as -w x <= -m
            n,
            [*polytope.rows, *({j: -a for j, a in row} for row, _ in minimums)],
            [*polytope.capacities, *(-least for _, least in minimums)],
        )
        self.doubled = Polytope(  # variable n + j stands for 1 - x_j, which makes a minimum a capacity
            2 * n,
            [
                *polytope.rows,
                *({n + j: a for j, a in row} for row, _ in minimums),
                *({j: 1, n + j: 1} for j in range(n)),
            ],
            [*polytope.capacities, *(sum(dict(row).values()) - least for row, least in minimums), *[1] * n],
        )
        self.looks = 0
        self.known: list[list[_Known]] = [[] for _ in range(n)]  # by the variables that are not 0
        for outcome in outcomes:
            self._remember(Vector(dict.fromkeys(outcome, 1), 1))

    def misfits(self) -> list[int]:
        """Return the variables that are 1 at no point. Those with equal weights share their fate."""
        alike = defaultdict(list)
        for j, column in enumerate(self.sides.columns):
            alike[tuple(column.items())].append(j)
        return [
            j
            for group in alike.values()
            if not any(x[k] == one for k in group for (x, one), _ in self.known[k])
            and not self._reaches_one(group[0])
            for j in group
        ]

    def is_seen_to_change(self, swap: Mapping[int, int]) -> bool:
        """Whether `swap`, which is its own inverse, takes a known point outside."""
        columns, limits = self.sides.columns, self.sides.capacities
        self._look(len(swap))
        for (x, denominator), loads in (known for j in swap for known in self.known[j]):
            change: dict[int, int] = defaultdict(int)
            for j, k in swap.items():
                if more := x.get(k, 0) - x.get(j, 0):
                    for i, a in columns[j].items():
                        change[i] += a * more
            self._look(len(swap) + len(change))
            if any(loads.get(i, 0) + more > limits[i] * denominator for i, more in change.items()):
                return True
        return False

    def is_kept_by(self, swap: Mapping[int, int]) -> bool:
        """Whether `swap` takes every point to a point: whether the rows imply each swapped row."""
        if self.is_seen_to_change(swap):
            return False
        for i in sorted({i for j in swap for i in self.sides.columns[j]}):
            row = self.sides.rows[i]
            if any(row.get(j) != row.get(k) for j, k in swap.items()):
                swapped = {swap.get(j, j): a for j, a in row.items()}
                x, denominator = self._best(swapped)
                if sum(a * x.get(j, 0) for j, a in swapped.items()) > self.sides.capacities[i] * denominator:
                    return False
        return True

    def _reaches_one(self, j: int) -> bool:
        x, denominator = self._best({j: 1})
        return x.get(j) == denominator

    def _best(self, weights: Mapping[int, int]) -> Vector:
        """Return a point that maximises `weights`, which may be negative.

        A bonus on x_j and its complement alike is the same for all points of the region. So an optimum
        of the doubled polytope in which each pair sums to 1 is one of the region. There are finitely many
        vertices, so a large enough bonus leaves only such optima.
        """
        n, bonus = self.sides.size, 64 * max(map(abs, weights.values()))
        gains = {j if a > 0 else n + j: abs(a) for j, a in weights.items()}
        while True:
            self._look(_LOOKS_IN_LP * sum(map(len, self.doubled.rows)))
            objective = {j: bonus + gains.get(j, 0) for j in range(2 * n)}
            x, denominator = best_vertex(self.doubled, objective, hint=True)
            if sum(x.values()) == n * denominator:
                return self._remember(Vector({j: a for j, a in x.items() if j < n}, denominator))
            bonus *= bonus

    def _remember(self, point: Vector) -> Vector:
        known = _Known(point, self.sides.loads(point.numerators))
        for j in point.numerators:
            self.known[j].append(known)
        return point

    def _look(self, looks: int) -> None:
        self.looks += looks
        if self.looks > _LOOKS:
            raise OutOfLooksError
