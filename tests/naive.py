"""Slow, obvious answers in Fraction, and small inputs to ask them about. Nothing here uses refimpl's LP."""

from fractions import Fraction
from itertools import combinations, product

from hypothesis import strategies as st

from refimpl import Agent, Constraint, Instance
from refimpl.model.polytope import Polytope


def gauss(matrix, right):
    """The solution of a square system, or None if it is singular."""
    rows = [[Fraction(a) for a in (*row, b)] for row, b in zip(matrix, right, strict=True)]
    for c in range(len(rows)):
        p = next((r for r in range(c, len(rows)) if rows[r][c]), None)
        if p is None:
            return None
        rows[c], rows[p] = rows[p], rows[c]
        rows[c] = [a / rows[c][c] for a in rows[c]]
        for r in range(len(rows)):
            if r != c:
                rows[r] = [a - rows[r][c] * b for a, b in zip(rows[r], rows[c], strict=True)]
    return [row[-1] for row in rows]


def contains(polytope, x):
    rows = zip(polytope.rows, polytope.capacities, strict=True)
    return all(0 <= a <= 1 for a in x) and all(sum(w * x[j] for j, w in r.items()) <= b for r, b in rows)


def vertices(polytope):
    n, m = polytope.size, len(polytope.rows)
    found = set()
    for k in range(min(n, m) + 1):
        for tight, basic in product(combinations(range(m), k), combinations(range(n), k)):
            others = [j for j in range(n) if j not in basic]
            for ends in product((0, 1), repeat=n - k):
                x = dict(zip(others, ends, strict=True))
                inner = gauss(
                    [[polytope.rows[i].get(j, 0) for j in basic] for i in tight],
                    [
                        polytope.capacities[i] - sum(polytope.rows[i].get(j, 0) * x[j] for j in others)
                        for i in tight
                    ],
                )
                if inner is None:
                    break
                x.update(zip(basic, inner, strict=True))
                if contains(polytope, point := tuple(x[j] for j in range(n))):
                    found.add(point)
    return found


def dot(u, v):
    return sum(a * b for a, b in zip(u, v, strict=True))


@st.composite
def polytopes(draw, max_size=5, max_rows=3, max_weight=6, min_rows=0):
    n = draw(st.integers(1, max_size))
    rows, capacities = [], []
    for _ in range(draw(st.integers(min_rows, max_rows))):
        weights = draw(st.lists(st.integers(0, max_weight), min_size=n, max_size=n).filter(any))
        rows.append({j: weight for j, weight in enumerate(weights) if weight})
        capacities.append(draw(st.integers(max(weights), max(max(weights), sum(weights) - 1))))
    return Polytope(n, rows, capacities)


@st.composite
def instances(draw, max_size=5, max_rows=3, max_agents=3):
    """Small instances with ties, shared variables, oversized variables and unvalued ones."""
    names = list("abcdefghij"[: draw(st.integers(1, max_size))])
    numbers = st.sampled_from([0, 1, 1, 2, 3, Fraction(1, 2), Fraction(5, 3)])
    weights = draw(st.sampled_from([numbers, st.sampled_from([0, 1, 1])]))
    constraints = [
        Constraint(f"r{i}", {v: draw(weights) for v in names}, draw(st.sampled_from([1, 2, 3, "7/2"])))
        for i in range(draw(st.integers(1, max_rows)))
    ]
    agents = [
        Agent(f"agent {i}", {v: draw(st.just(0) | numbers) for v in names})
        for i in range(draw(st.integers(1, max_agents)))
    ]
    return Instance(names, constraints, agents)


def lp_value(instance, without=None):
    """The LP optimum by vertex enumeration, with oversized variables at 0."""
    names = [
        v for v in instance.variables if all(c.weights.get(v, 0) <= c.capacity for c in instance.constraints)
    ]
    rows = [{j: c.weights.get(v, 0) for j, v in enumerate(names)} for c in instance.constraints]
    values = [sum(a.values.get(v, 0) for a in instance.agents if a.name != without) for v in names]
    polytope = Polytope(len(names), rows, [c.capacity for c in instance.constraints])
    return max(dot(values, x) for x in vertices(polytope))


def triangle(a=3, b=2, c=2):
    """Three bids, any two of which conflict. The LP takes half of each."""
    constraints = [Constraint(u + v, {u: 1, v: 1}, 1) for u, v in ("ab", "bc", "ca")]
    agents = [Agent("A", {"a": a}), Agent("B", {"b": b}), Agent("C", {"c": c})]
    return Instance(["a", "b", "c"], constraints, agents)


def random_auction(random, bids, goods, prices=(1, 2, 3)):
    """Few distinct prices, so that the LP has many optima."""
    bundles = {f"b{j}": random.sample(range(goods), random.randint(2, 4)) for j in range(bids)}
    constraints = [Constraint(f"g{g}", {v: 1 for v in bundles if g in bundles[v]}, 1) for g in range(goods)]
    return Instance(bundles, constraints, [Agent(v.upper(), {v: random.choice(prices)}) for v in bundles])
