"""Small set packings, and their neighbourhood LPs by the exact LP alone."""

from fractions import Fraction
from functools import cache
from itertools import combinations
from random import Random

from hypothesis import strategies as st

from refimpl.lp.maximize import best_vertex
from refimpl.model.instance import Agent, Constraint, Instance
from refimpl.model.polytope import Polytope


def packing(size, rows):
    return Polytope(size, [dict.fromkeys(sorted(row), 1) for row in rows], [1] * len(rows))


@st.composite
def packings(draw, most=8):
    size = draw(st.integers(2, most))
    row = st.frozensets(st.integers(0, size - 1), min_size=2, max_size=3)
    return packing(size, draw(st.lists(row, min_size=size, max_size=3 * size)))


def complete_graph(size):
    """Every neighbourhood is all that remains, and has the optimum of half its size."""
    return packing(size, list(combinations(range(size), 2)))


def auction(seed, bids, goods, largest):
    random = Random(seed)
    bundles = [random.sample(range(goods), random.randint(largest // 2, largest)) for _ in range(bids)]
    rows = [[j for j in range(bids) if good in bundles[j]] for good in range(goods)]
    return packing(bids, [row for row in rows if len(row) > 1])


def instance_of(polytope, values=None):
    names = [f"x{j:03}" for j in range(polytope.size)]
    return Instance(
        names,
        [Constraint(f"r{i:03}", {names[j]: 1 for j in row}, 1) for i, row in enumerate(polytope.rows)],
        [Agent(name, {name: values[j] if values else 1 + j % 7}) for j, name in enumerate(names)],
    )


def optimum(polytope, weights):
    x, one = best_vertex(polytope, weights, hint=False)
    return Fraction(sum(weights[j] * amount for j, amount in x.items()), one)


def neighbourhood(polytope, j, remaining):
    return frozenset(k for k in remaining if k == j or any(j in row and k in row for row in polytope.rows))


def alpha_of(polytope, order):
    return max(
        optimum(polytope, dict.fromkeys(neighbourhood(polytope, j, order[position:]), 1))
        for position, j in enumerate(order)
    )


def least_alpha(polytope):
    """The minimum of `alpha_of` over all orders: every first variable is tried for every remaining set."""

    @cache
    def bound(variables):
        return optimum(polytope, dict.fromkeys(variables, 1))

    @cache
    def least(remaining):
        return min(
            (max(bound(neighbourhood(polytope, j, remaining)), least(remaining - {j})) for j in remaining),
            default=0,
        )

    return least(frozenset(range(polytope.size)))
