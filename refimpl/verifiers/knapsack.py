"""One row (a knapsack, a budget, identical units): alpha = 2.

The LP takes variables by density until one, b, no longer fits whole (Dantzig). So LP <= w(prefix) + w_b.
Filling by density gets at least the prefix, and filling by weight at least w_b, since b fits alone.
"""

from fractions import Fraction

from refimpl.model.polytope import Polytope
from refimpl.verifiers.greedy import BuiltinVerifier, Weights, best, densest_first, heaviest_first


def knapsack_verifier(polytope: Polytope) -> BuiltinVerifier | None:
    if len(polytope.rows) != 1:
        return None
    sizes = [polytope.rows[0].get(j, 0) for j in range(polytope.size)]

    def fill(order: list[int]) -> list[int]:
        """`first_fit` for one row."""
        room, chosen = polytope.capacities[0], []
        for j in order:
            if sizes[j] <= room:
                room -= sizes[j]
                chosen.append(j)
        return chosen

    def choose(weights: Weights) -> list[int]:
        by_density = fill(densest_first(weights, sizes))
        if len(by_density) == len(weights):
            return by_density
        return best(weights, by_density, fill(heaviest_first(weights)))

    return BuiltinVerifier("knapsack", Fraction(2), choose)


def fractional_knapsack(weights: Weights, order: list[int], sizes: list[int], room: int) -> Fraction:
    """Return the LP optimum of one row, whose variables are in `order` of falling density."""
    total = 0
    for j in order:
        if sizes[j] > room:
            return Fraction(total * sizes[j] + weights[j] * room, sizes[j])
        total, room = total + weights[j], room - sizes[j]
    return Fraction(total)
