"""Any packing polytope with m rows: alpha = m + 1.

A vertex of X has at most m fractional entries. So the LP optimum is at most the vertex's integer part
plus m times the heaviest variable, and the better of those two is within m + 1.

The LP is seldom needed. Let j's size be its largest share a_ij / b_i of a row, rounded down a little.
Summing the rows gives Σ size_j x_j <= m on X, a knapsack whose fractional optimum bounds the LP from
above. A greedy outcome within m + 1 of that bound is returned at once.

Where any q variables fit together, the q heaviest are worth min(1, q/m) of the fractional entries. That
gives alpha = 1 + max(1, m/q), which `--tighten` and inner ranges use.
"""

from bisect import bisect_right
from fractions import Fraction
from functools import cache
from itertools import accumulate

from refimpl.lp.maximize import best_vertex
from refimpl.model.polytope import Polytope
from refimpl.paper.notation import Scalar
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


def fit_together(polytope: Polytope) -> int:
    """Return the largest q such that any q variables fit together, or 1 if there is no row."""
    rows = zip(polytope.rows, polytope.capacities, strict=True)
    return min(
        (bisect_right(list(accumulate(sorted(r.values(), reverse=True))), b) for r, b in rows), default=1
    )


def alpha_of_count(m: Scalar, q: Scalar) -> Scalar:
    return 1 + max(m, q) / q


def general_verifier(polytope: Polytope, hint: bool) -> BuiltinVerifier:
    return _verifier("LP vertex or best single variable", polytope, 1, Fraction(len(polytope.rows) + 1), hint)


def fit_together_verifier(polytope: Polytope, hint: bool) -> BuiltinVerifier:
    q = fit_together(polytope)
    alpha = alpha_of_count(Fraction(len(polytope.rows)), Fraction(q))
    return _verifier("LP vertex or the heaviest few", polytope, q, alpha, hint)


def _verifier(name: str, polytope: Polytope, q: int, alpha: Fraction, hint: bool) -> BuiltinVerifier:
    m = len(polytope.rows)

    @cache  # another verifier is usually preferred
    def largest_shares() -> list[int]:
        return [
            max([weight * _WHOLE_ROW // polytope.capacities[i] for i, weight in column.items()], default=0)
            for column in polytope.columns
        ]

    def choose(weights: Weights) -> list[int]:
        sizes = largest_shares()
        order = densest_first(weights, sizes)
        greedy = first_fit(polytope, order)
        if alpha * value(weights, greedy) >= fractional_knapsack(weights, order, sizes, m * _WHOLE_ROW):
            return greedy
        return best(weights, greedy, round_vertex(polytope, weights, hint, q))

    return BuiltinVerifier(name, alpha, choose)


def round_vertex(polytope: Polytope, weights: Weights, hint: bool, q: int = 1) -> list[int]:
    x, one = best_vertex(polytope, weights, hint=hint)
    return best(weights, sorted(j for j, amount in x.items() if amount == one), heaviest_first(weights)[:q])
