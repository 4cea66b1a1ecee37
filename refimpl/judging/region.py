"""An instance's rows with both of their sides, numbered and in integers: which outcomes are feasible."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from functools import cached_property

from refimpl.model.instance import Instance
from refimpl.model.numbers import over_common_denominator
from refimpl.model.polytope import Polytope, overload, polytope_of

MAX_PACKED_BITS = 2048


class Region:
    """The rows of `polytope_of` that have no minimum, followed by each constraint that has one.

    Variables are numbered as there, so the oversized ones have no number.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.space = polytope_of(instance)
        packing, position = self.space.polytope, self.space.position
        upper = [i for i, row in enumerate(self.space.constraints) if not row.minimum]
        rows, capacities = [packing.rows[i] for i in upper], [packing.capacities[i] for i in upper]
        self.minimums: dict[int, int] = {}
        for row in instance.constraints:
            if row.minimum:
                fitting = {position[name]: a for name, a in row.weights.items() if name in position}
                (low, high, *weights), _ = over_common_denominator(
                    [row.minimum, row.capacity, *fitting.values()]
                )
                self.minimums[len(rows)] = low
                rows.append(dict(zip(fitting, weights, strict=True)))
                capacities.append(high)
        self.polytope = Polytope(packing.size, rows, capacities) if self.minimums else packing

    def holds(self, point: Mapping[str, Fraction]) -> bool:
        """Whether `point` lies in X."""
        x = {name: amount for name, amount in point.items() if amount}
        return all(name in self._fitting and 0 < amount <= 1 for name, amount in x.items()) and not any(
            overload(row, x) for row in self.instance.constraints
        )

    def loads(self, outcome: Collection[int]) -> Mapping[int, int]:
        """Return the load of each row. One that `outcome` does not touch is 0, and not listed."""
        return self.polytope.loads(dict.fromkeys(outcome, 1))

    def admits(self, chosen: frozenset[str]) -> bool:
        """Whether the outcome `chosen` keeps every capacity and every minimum."""
        if not chosen <= self._fitting:
            return False
        if self._packed:
            columns, lows, highs, signs = self._packed
            load = sum(map(columns.__getitem__, chosen))
            return (signs + load - lows) & (signs + highs - load) & signs == signs
        outcome = list(map(self.space.position.__getitem__, chosen))
        if not self.minimums:
            return self.polytope.broken_row(outcome) is None
        loads = self.loads(outcome)
        within = all(load <= self.polytope.capacities[i] for i, load in loads.items())
        return within and all(loads[i] >= minimum for i, minimum in self.minimums.items())

    def objection(self, chosen: frozenset[str]) -> str:
        """Say which constraint the infeasible outcome `chosen` breaks."""
        point = dict.fromkeys(chosen, 1)
        return next(filter(None, (overload(row, point) for row in self.instance.constraints)))

    @cached_property
    def _fitting(self) -> frozenset[str]:
        return frozenset(self.space.names)

    @cached_property
    def _packed(self) -> tuple[dict[str, int], int, int, int] | None:
        """The columns, the minimums and the capacities as single integers, if those are short.

        Each row has a field of bits, with a sign bit above any load or bound. Added to a difference of
        these, that bit stays set iff the difference is at least 0, and no field borrows from the next.
        """
        rows, capacities = self.polytope.rows, self.polytope.capacities
        width = max([0, *capacities, *(sum(row.values()) for row in rows)]).bit_length() + 1
        if width * len(rows) > MAX_PACKED_BITS:
            return None

        def packed(fields: Iterable[tuple[int, int]]) -> int:
            return sum(number << width * i for i, number in fields)

        columns = zip(self.space.names, self.polytope.columns, strict=True)
        return (
            {name: packed(column.items()) for name, column in columns},
            packed(self.minimums.items()),
            packed(enumerate(capacities)),
            packed((i, 1 << width - 1) for i in range(len(rows))),
        )
