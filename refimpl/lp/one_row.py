"""Programs with one row, which sorting solves (Dantzig)."""

from bisect import bisect_right
from collections.abc import Mapping
from fractions import Fraction
from heapq import merge
from itertools import accumulate

from refimpl.lp.program import Basis, Change, Program, Solution, differences
from refimpl.model.polytope import Vector


def critical_basis(program: Program) -> Basis:
    """Return the basis of the first variable that does not fit, when the densest go first."""
    row, values = program.polytope.rows[0], program.values
    shift = _shift(row)
    order = sorted(row, key=lambda j: (values[j] << shift) // row[j], reverse=True)
    whole = bisect_right(list(accumulate(map(row.__getitem__, order))), program.polytope.capacities[0])
    return Basis((order[whole],), (0,)) if whole < len(order) else Basis()


def _shift(row: Mapping[int, int]) -> int:
    """Distinct densities differ by at least 1 / (a a'), so floors at this scale keep order and equality."""
    return 2 * max(row.values(), default=0).bit_length()


class Refill:
    """Optima after a few values fall. Room is freed and filled again, at the cost of what moves."""

    def __init__(self, program: Program, solution: Solution) -> None:
        self._values, self._solution = program.values, solution
        self._row = row = program.polytope.rows[0]
        self._shift = _shift(row)
        x, one = solution.point
        self._queue = sorted([self._place(j, self._values[j]) for j in row if x.get(j) != one])
        self._room = program.polytope.capacities[0] - sum([a for j, a in row.items() if x.get(j) == one])
        self._partial = [j for j, amount in x.items() if amount != one]

    def after(self, changes: Mapping[int, int]) -> Change:
        """Return an optimum with these values, which are at most the program's.

        What x* holds whole stays, unless its value falls. The rest queue for the room, densest first.
        """
        row, (x, one) = self._row, self._solution.point
        moved = [j for j in changes if j in row]
        room = self._room + sum([row[j] for j in moved if x.get(j) == one])
        point, unit, duals = dict.fromkeys(moved + self._partial, 0), 1, Vector({}, 1)
        unmoved = (place for place in self._queue if place[-1] not in changes)
        for *_, j in merge(unmoved, sorted([self._place(j, changes[j]) for j in moved])):
            if not (value := changes.get(j, self._values[j])):
                break
            if row[j] > room:
                point = {k: amount * row[j] for k, amount in point.items()} | {j: room}
                unit, duals = row[j], Vector({0: value}, row[j])
                break
            point[j], room = 1, room - row[j]
        lost = sum([(self._values[j] - value) * x.get(j, 0) for j, value in changes.items()]) * unit
        moves = {j: amount * one - x.get(j, 0) * unit for j, amount in point.items()}
        won = sum([changes.get(j, self._values[j]) * move for j, move in moves.items()])
        return Change(
            self._solution.value + Fraction(won - lost, one * unit),
            differences(Vector(point, unit), self._solution.point, point),
            differences(duals, self._solution.duals, [0]),
        )

    def _place(self, j: int, value: int) -> tuple[int, int, int]:
        """The densest go first, and among equals those that x* holds."""
        return -((value << self._shift) // self._row[j]), -self._solution.point.numerators.get(j, 0), j
