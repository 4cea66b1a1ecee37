"""The optimum of a packing LP that is near a given point, also where the optimum is not unique.

Optimal duals describe the whole optimal face: a variable with a non-zero reduced cost sits at a bound,
and a row with a positive dual is full. Each other variable may move within a radius of its place, and
its range is cut there into a lower and an upper part. Filling the rows is again a packing LP, and tie
weights that favour the lower parts and shun the upper ones minimise the L1 distance moved. The radius
is there for the sake of the hint: measured in it, errors of 1e-16 are numbers that floats can see.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from refimpl.errors import require
from refimpl.lp.maximize import solve_program
from refimpl.lp.program import Program, reduced_costs, tie_weights
from refimpl.model.polytope import Polytope, Vector

_GROWTH = 1024  # of the radius
_UNIT_COST = 1 << 36  # of moving a variable; a hash below 2^32 is added, so that ties are rare


class Face(NamedTuple):
    """The points of `polytope` with the `fixed` variables at their bounds, 0 or 1, and the rows `full`."""

    polytope: Polytope
    fixed: Mapping[int, int]
    full: Sequence[int]

    def violation(self, point: Vector) -> int:
        """Return 0 if `point` is in the face, or else roughly how far off it is, over its denominator."""
        (x, q), capacities, loads = point, self.polytope.capacities, self.polytope.loads(point.numerators)
        excesses = [(load - capacities[i] * q, i) for i, load in loads.items()]
        excesses += [(capacities[i] * q - loads.get(i, 0), i) for i in self.full]
        return max(
            [0]
            + [-(-excess // capacities[i]) for excess, i in excesses]
            + [amount - q for amount in x.values()]
            + [abs(x.get(j, 0) - bound * q) for j, bound in self.fixed.items()]
        )


def optimal_face(polytope: Polytope, values: Sequence[int], duals: Vector) -> Face:
    """Return the set of all optima, by complementary slackness with the optimal `duals`."""
    costs = reduced_costs(polytope, values, duals)
    fixed = {j: int(cost > 0) for j, cost in enumerate(costs) if cost}
    return Face(polytope, fixed, [i for i, dual in duals.numerators.items() if dual])


def project(point: Vector, face: Face) -> Vector:
    """Return a point of `face` near the non-negative `point`. The face must not be empty."""
    radius = face.violation(point) * _GROWTH
    while (near := _within(radius, point, face)) is None:
        require(radius < point.denominator, "Repair, projection", "the optimal face is empty")
        radius *= _GROWTH  # a radius of 1 reaches the whole face
    return near


def project_nearby(point: Vector, face: Face) -> Vector | None:
    """Return what `project` finds within its first radius, or None. The face may be empty."""
    return _within(face.violation(point) * _GROWTH, point, face)


def _within(radius: int, point: Vector, face: Face) -> Vector | None:
    near = _best_within(radius, point, face) if radius else point
    return near if near is not None and face.violation(near) == 0 else None


def _best_within(radius: int, point: Vector, face: Face) -> Vector | None:
    """Fill the rows as well as `radius` allows, moving least. Return None if it leaves a row no room."""
    (x, q), polytope = point, face.polytope
    floor = {j: q for j, bound in face.fixed.items() if bound}
    ranges = {}
    for j in range(polytope.size):
        if j not in face.fixed:
            place = min(x.get(j, 0), q)
            ranges[j] = max(place - radius, 0), place, min(place + radius, q)
            floor[j] = ranges[j][0]
    loads = polytope.loads(floor)
    room = [capacity * q - loads.get(i, 0) for i, capacity in enumerate(polytope.capacities)]
    if min(room, default=0) < 0:
        return None
    parts = [
        (j, width, sign)
        for j, (low, place, high) in ranges.items()
        for width, sign in ((place - low, 1), (high - place, -1))
        if width and all(room[i] for i in polytope.columns[j])
    ]
    if not parts:
        return Vector({j: amount for j, amount in floor.items() if amount}, q)
    program = _program(face, parts, room)
    rows = zip(program.polytope.rows, program.polytope.capacities, strict=True)
    suits_floats = all(max(row.values()) < capacity << 40 for row, capacity in rows)
    filled, denominator = solve_program(program, hint=suits_floats).point
    near = {j: amount * denominator for j, amount in floor.items() if amount}
    for k, share in filled.items():
        j, width, _ = parts[k]
        near[j] = near.get(j, 0) + share * width
    return Vector(near, q * denominator)


def _program(face: Face, parts: Sequence[tuple[int, int, int]], room: Sequence[int]) -> Program:
    """Return the LP whose variables say how much of each part (variable, width, sign) is used."""
    capacities = face.polytope.capacities
    largest = max((capacities[i] for i in face.full), default=1)
    rewards = {i: largest // capacities[i] for i in face.full}  # any positive ones do; these suit floats
    rows: list[dict[int, int]] = [{} for _ in room]
    values = []
    for k, (j, width, _) in enumerate(parts):
        column = face.polytope.columns[j]
        values.append(width * sum(weight * rewards.get(i, 0) for i, weight in column.items()))
        for i, weight in column.items():
            rows[i][k] = 2 * weight * width  # doubled, since the LP takes capacity 1 to mean weights of 1
    hashes = tie_weights(range(len(parts)))
    ties = [sign * width * (_UNIT_COST + h) for (_, width, sign), h in zip(parts, hashes, strict=True)]
    binding = [i for i, row in enumerate(rows) if sum(row.values()) > 2 * room[i]]
    return Program(
        Polytope(len(parts), [rows[i] for i in binding], [2 * room[i] for i in binding]), values, ties
    )
