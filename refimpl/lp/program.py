"""A packing LP with exactly one optimum, and the exact test of optimality."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from hashlib import sha256, shake_128
from struct import unpack
from typing import Any, NamedTuple

from refimpl.errors import require
from refimpl.model.polytope import Polytope, Vector

TIE_RANGE = 2**32  # tie weights lie between 1 and this


class Program(NamedTuple):
    """Maximise `values . x` over the polytope; among the optima `ties . x`; then x_0, x_1 and so on.

    With `row_ties` t there is exactly one optimal basis too, and so one y: the one that stays optimal as
    each b_i rises by ε t_i b_i, then b_0 by ε², b_1 by ε³ and so on, for all small ε.
    """

    polytope: Polytope
    values: Sequence[int]
    ties: Sequence[int]
    row_ties: Sequence[int] | None = None


class Basis(NamedTuple):
    """As many `basic` variables as `tight` rows. All other variables are at 0 or 1."""

    basic: tuple[int, ...] = ()
    tight: tuple[int, ...] = ()


class Solution(NamedTuple):
    """An optimal point, the duals of the rows and of `x <= 1`, and the basis that gave them."""

    value: Fraction
    point: Vector
    duals: Vector
    bound_duals: Vector
    basis: Basis


class Change(NamedTuple):
    """The optimum for other values, by the entries of its point and duals that differ. Some may be 0."""

    value: Fraction
    point: Vector
    duals: Vector


def differences(new: Vector, old: Vector, keys: Iterable[int] | None = None) -> Vector:
    """Return the entries of `new` that differ from those of `old`, among `keys` or among all."""
    (x, p), (y, q) = new, old
    keys = x.keys() | y.keys() if keys is None else keys
    return Vector({k: x.get(k, 0) for k in sorted(keys) if x.get(k, 0) * q != y.get(k, 0) * p}, p).reduced()


def changed(old: Vector, entries: Vector) -> Vector:
    """Undo `differences`."""
    (y, q), (x, p) = old, entries
    return Vector({k: entry * p for k, entry in y.items()} | {k: entry * q for k, entry in x.items()}, p * q)


def tie_weights(names: Iterable[object], seed: str = "0") -> list[int]:
    """Return 1 + the first four bytes, big-endian, of SHA-256(seed, a zero byte, name), in UTF-8."""
    return [_tie_weight(name, seed) for name in names]


def _tie_weight(name: object, seed: str) -> int:
    return 1 + int.from_bytes(sha256(f"{seed}\0{name}".encode()).digest()[:4])


class TieWeights(Sequence[int]):
    """`tie_weights`, each hashed when it is asked for. Only variables that tie are."""

    def __init__(self, names: Sequence[object], seed: str = "0") -> None:
        self._names, self._seed = names, seed
        self._known: dict[int, int] = {}

    def __len__(self) -> int:
        return len(self._names)

    def __getitem__(self, j: Any) -> Any:
        if j not in self._known:
            self._known[j] = _tie_weight(self._names[j], self._seed)
        return self._known[j]


def row_ties_for(program: Program) -> Sequence[int]:
    """Return the program's row ties. If it has none: 1 + four bytes each of SHAKE-128 of nothing."""
    m = len(program.polytope.rows)
    return program.row_ties or [1 + t for t in unpack(f">{m}I", shake_128().digest(4 * m))]


def with_row_ties(program: Program) -> Program:
    return program._replace(row_ties=row_ties_for(program))


def reduced_costs(polytope: Polytope, values: Sequence[int], duals: Vector) -> list[int]:
    """Return the numerators of c - A^T y, over the denominator of y."""
    costs = [value * q for value in values] if (q := duals.denominator) > 1 else list(values)
    for i, dual in duals.numerators.items():
        if polytope.capacities[i] == 1:  # then every weight is 1
            for j in polytope.rows[i]:
                costs[j] -= dual
        else:
            for j, weight in polytope.rows[i].items():
                costs[j] -= weight * dual
    return costs


def certified(program: Program, point: Vector, duals: Vector, basis: Basis) -> Solution:
    """Return the solution if weak duality proves it optimal, however it was found."""
    polytope, (x, q), (y, r) = program.polytope, point, duals
    require(
        all(0 <= amount <= q for amount in x.values())
        and all(load <= polytope.capacities[i] * q for i, load in polytope.loads(x).items()),
        "LP, primal feasibility",
        "the point lies outside the polytope",
    )
    require(all(dual >= 0 for dual in y.values()), "LP, dual feasibility", "a dual is negative")
    z = {j: cost for j, cost in enumerate(reduced_costs(polytope, program.values, duals)) if cost > 0}
    value = Fraction(_dot(x, program.values), q)
    bound = Fraction(_dot(y, polytope.capacities) + sum(z.values()), r)
    require(value == bound, "LP, optimality", "the point's value differs from the dual bound")
    return Solution(value, point.reduced(), duals, Vector(z, r), basis)


def _dot(sparse: Mapping[int, int], dense: Sequence[int]) -> int:
    return sum([entry * dense[k] for k, entry in sparse.items()])
