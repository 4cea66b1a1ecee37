"""Small items: hold back part of each capacity, and round the LP's vertex into it.

Rows of unit weights are *exempt* if no two of them overlap; the other rows are *weighted*. Let each
weighted row i hold back r_i, so that Σ_i a_ij / r_i <= 1 for every variable j. If no two weighted rows
overlap, the row's largest weight will do (Dantzig; Shmoys and Tardos). Otherwise r_i = Δ b_i, where Δ
is the largest *size* Σ_i a_ij / b_i.

Iterated rounding then finds an outcome that is worth the LP optimum for the capacities b - r. Take a
vertex and fix its whole entries. The f others are pinned by u exempt and w weighted tight rows, so
f <= u + w. Each of the u has a whole, positive load, so u <= Σ x_j. If each of the w had
Σ_j a_ij (1 - x_j) > r_i, then w < Σ (1 - x_j) <= f - u. So some weighted row has room in b_i for all f
variables at once. Drop it and solve again: the optimum does not fall, and the rows run out.

With the share s = max r_i / b_i, those capacities hold (1 - s) X. So alpha = 1 / (1 - s).
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from math import lcm

from refimpl.errors import require
from refimpl.lp.maximize import best_vertex
from refimpl.model.polytope import Polytope
from refimpl.paper.notation import Scalar
from refimpl.verifiers.greedy import BuiltinVerifier, Weights, densest_first, first_fit, value


def sizes_in(polytope: Polytope, rows: Iterable[int]) -> tuple[list[int], int]:
    """Return each variable's Σ a_ij / b_i over `rows`, and the common denominator."""
    capacities = {i: polytope.capacities[i] for i in rows}
    unit, sizes = lcm(*set(capacities.values())), [0] * polytope.size
    for i, capacity in capacities.items():
        factor = unit // capacity
        for j, weight in polytope.rows[i].items():
            sizes[j] += weight * factor
    return sizes, unit


def alpha_of_share(share: Scalar) -> Scalar:
    return 1 / (1 - share)


def has_room(load: Scalar, room: Scalar, held: Scalar) -> bool:
    """Whether a row can be dropped: the `load` of all open variables fits its `room` and its reserve."""
    return bool(load <= room + held)


class Reserve:
    """What the rows of `polytope` hold back, if only variables of size below 1 / `k` are used."""

    def __init__(self, polytope: Polytope, k: int = 1) -> None:
        rows = polytope.rows
        units = {i for i, row in enumerate(rows) if set(row.values()) == {1}}
        exempt = units if _disjoint([rows[i] for i in units]) else set()
        weighted = [i for i in range(len(rows)) if i not in exempt]
        self.polytope = polytope
        self.sizes, unit = sizes_in(polytope, weighted)
        self.share = Fraction(max(self.sizes, default=0), unit)  # with no variable left out
        self.large = frozenset(j for j, size in enumerate(self.sizes) if k * size >= unit)
        if _disjoint([rows[i] for i in weighted]):
            small = {i: [a for j, a in rows[i].items() if j not in self.large] for i in weighted}
            self.held = {i: Fraction(max(weights, default=0)) for i, weights in small.items()}
        else:
            delta = Fraction(max([size for size in self.sizes if k * size < unit], default=0), unit)
            self.held = {i: delta * polytope.capacities[i] for i in weighted}

    def rooms(self) -> dict[int, Fraction]:
        """Return b - r, which is positive."""
        return {i: b - self.held.get(i, Fraction()) for i, b in enumerate(self.polytope.capacities)}

    def rounded(self, weights: Weights, hint: bool, certain: Collection[int] = ()) -> list[int]:
        """Return variables that fit beside `certain`, and are worth the LP optimum in the room left there."""
        polytope, rooms, chosen = self.polytope, self.rooms(), list(certain)
        free, newest = {j: w for j, w in weights.items() if j not in self.large}, chosen
        while True:
            for i, load in polytope.loads(dict.fromkeys(newest, 1)).items():
                if i in rooms:
                    rooms[i] -= load
            loads = polytope.loads(dict.fromkeys(free, 1))
            binding = {
                i: b for i, b in rooms.items() if not has_room(loads.get(i, 0), b, self.held.get(i, 0))
            }
            require(
                not free or newest is chosen or any(i in loads for i in rooms.keys() - binding.keys()),
                "Reserve, rounding",
                "no row of a fractional vertex has room for all its variables",
            )
            if not (rooms := binding):
                return first_fit(polytope, dict.fromkeys(chain(chosen, free, weights)))[len(certain) :]
            newest, free = _vertex(polytope, rooms, free, hint)
            chosen = chosen + newest


def with_rooms(
    polytope: Polytope, rooms: Mapping[int, Fraction], variables: Collection[int]
) -> tuple[Polytope, dict[int, int]]:
    """Return the rows that bind on `variables` with the positive capacities `rooms`, and each one's scale.

    Weighted rows are doubled, since the LP takes capacity 1 to mean weights of 1.
    """
    rows, scales = [], {}
    for i, room in rooms.items():
        row = {j: a for j, a in polytope.rows[i].items() if j in variables}
        if sum(row.values()) > room:
            scales[i] = 1 if room.denominator == max(row.values()) == 1 else 2 * room.denominator
            rows.append({j: a * scales[i] for j, a in row.items()})
    return Polytope(polytope.size, rows, [int(rooms[i] * scale) for i, scale in scales.items()]), scales


def small_items_verifier(polytope: Polytope, hint: bool) -> BuiltinVerifier | None:
    reserve = Reserve(polytope)
    if reserve.share >= 1:
        return None
    alpha = alpha_of_share(reserve.share)

    def choose(weights: Weights) -> list[int]:
        greedy = first_fit(polytope, densest_first(weights, reserve.sizes))
        return (
            greedy
            if alpha * value(weights, greedy) >= sum(weights.values())
            else reserve.rounded(weights, hint)
        )

    return BuiltinVerifier("rounding into a reserve", alpha, choose)


def _vertex(
    polytope: Polytope, rooms: Mapping[int, Fraction], weights: Weights, hint: bool
) -> tuple[list[int], dict[int, int]]:
    """Return the variables that are 1 in an optimal vertex, and the weights of those that are fractional."""
    usable = {j: w for j, w in weights.items() if all(rooms.get(i, 1) for i in polytope.columns[j])}
    x, one = best_vertex(with_rooms(polytope, rooms, usable)[0], usable, hint=hint)
    return sorted(j for j in x if x[j] == one), {j: weights[j] for j in sorted(x) if x[j] < one}


def _disjoint(rows: Sequence[Collection[int]]) -> bool:
    return len(set[int]().union(*rows)) == sum(map(len, rows))
