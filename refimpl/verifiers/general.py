"""Any packing polytope with m rows: alpha = m + 1.

A vertex of X has at most m fractional entries. So the LP optimum is at most the vertex's integer part
plus m times the heaviest variable, and the better of those two is within m + 1.

The LP is seldom needed. Let j's size be its largest share a_ij / b_i of a row, rounded down a little.
Summing the rows gives Σ size_j x_j <= m on X, a knapsack whose fractional optimum bounds the LP from
above. A greedy outcome within m + 1 of that bound is returned at once.
"""

from fractions import Fraction

from refimpl.lp.maximize import best_vertex
from refimpl.model.polytope import Polytope
from refimpl.verifiers.greedy import (
    BuiltinVerifier,
    Weights,
    best,
    densest_first,
    first_fit,
    heaviest_first,
    value,
)
from refimpl.verifiers.knapsack import fractional_knapsack

_WHOLE_ROW = 2**20


def general_verifier(polytope: Polytope, hint: bool) -> BuiltinVerifier:
    m = len(polytope.rows)
    sizes = [
        max([weight * _WHOLE_ROW // polytope.capacities[i] for i, weight in column.items()], default=0)
        for column in polytope.columns
    ]

    def choose(weights: Weights) -> list[int]:
        order = densest_first(weights, sizes)
        greedy = first_fit(polytope, order)
        if (m + 1) * value(weights, greedy) >= fractional_knapsack(weights, order, sizes, m * _WHOLE_ROW):
            return greedy
        return best(weights, greedy, round_vertex(polytope, weights, hint))

    return BuiltinVerifier("LP vertex or best single variable", Fraction(m + 1), choose)


def round_vertex(polytope: Polytope, weights: Weights, hint: bool) -> list[int]:
    x, one = best_vertex(polytope, weights, hint=hint)
    return best(weights, sorted(j for j, amount in x.items() if amount == one), heaviest_first(weights)[:1])
