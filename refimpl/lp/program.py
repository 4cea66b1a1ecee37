"""A packing LP with exactly one optimum, and the exact test of optimality."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from hashlib import sha256
from typing import NamedTuple

from refimpl.errors import require
from refimpl.model.polytope import Polytope, Vector


class Program(NamedTuple):
    """Maximise `values . x` over the polytope; among the optima `ties . x`; then x_0, x_1 and so on."""

    polytope: Polytope
    values: Sequence[int]
    ties: Sequence[int]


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


def tie_weights(names: Iterable[object], seed: str = "0") -> list[int]:
    """Return 1 + the first four bytes, big-endian, of SHA-256(seed, a zero byte, name), in UTF-8."""
    return [1 + int.from_bytes(sha256(f"{seed}\0{name}".encode()).digest()[:4]) for name in names]


def reduced_costs(polytope: Polytope, values: Sequence[int], duals: Vector) -> list[int]:
    """Return the numerators of c - A^T y, over the denominator of y."""
    costs = [value * duals.denominator for value in values]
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
    return sum(entry * dense[k] for k, entry in sparse.items())
