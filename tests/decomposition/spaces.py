"""Small packing polytopes that are known in full, and verifiers for them that work by brute force."""

from fractions import Fraction
from functools import cached_property
from itertools import combinations

from flint import fmpq_mat
from hypothesis import strategies as st

import refimpl
from refimpl.lp.program import Program
from refimpl.lp.simplex import optimize
from refimpl.model.numbers import from_fmpq, over_common_denominator
from refimpl.model.polytope import Polytope

EPSILON_METHODS = ["literal", "rounded", "clipped"]
METHODS = [*EPSILON_METHODS, "lossless"]


def dot(u, v):
    return sum(a * b for a, b in zip(u, v, strict=True))


def weight_of(weights, outcome):
    return sum(weights[k] for k in outcome)


def mean(lottery, n):
    return [sum(p for y, p in lottery.items() if k in y) for k in range(n)]


def limited(choose, most=5000):
    """Return `choose`, but failing after `most` calls, so that no test can run for long."""
    calls = iter(range(most))

    def counted(weights):
        assert next(calls, None) is not None, f"more than {most} calls to the verifier"
        assert min(weights.values() if isinstance(weights, dict) else weights) >= 0
        return choose(weights)

    return counted


class Space:
    """The variables 0..n-1, with rows given as (weights, capacity). Every variable fits alone."""

    def __init__(self, n, rows=()):
        self.n, self.rows = n, list(rows)
        self.outcomes = [
            frozenset(y) for size in range(n + 1) for y in combinations(range(n), size) if self.fits(y)
        ]

    def __repr__(self):
        return f"Space({self.n}, {self.rows})"

    def fits(self, outcome):
        return all(weight_of(weights, outcome) <= capacity for weights, capacity in self.rows)

    @cached_property
    def vertices(self):
        units = [[int(j == k) for j in range(self.n)] for k in range(self.n)]
        sides = [*self.rows, *((e, 1) for e in units), *(([-a for a in e], 0) for e in units)]
        found = set()
        for chosen in combinations(sides, self.n):
            matrix = fmpq_mat([list(weights) for weights, _ in chosen])
            if matrix.det():
                x = matrix.solve(fmpq_mat([[bound] for _, bound in chosen])).entries()
                if all(dot(weights, x) <= bound for weights, bound in sides):
                    found.add(tuple(map(from_fmpq, x)))
        return sorted(found)

    def least_mass(self, point):
        """Return the least total weight of outcomes that sum to at least `point`."""
        values, unit = over_common_denominator(map(Fraction, point))
        rows = [dict.fromkeys(y, 1) for y in self.outcomes if len(y) > 1]
        return optimize(Program(Polytope(self.n, rows, [1] * len(rows)), values, [1] * self.n)).value / unit

    @cached_property
    def gap(self):
        """The integrality gap: the least alpha that any verifier can have."""
        return max(1, *(self.least_mass(x) for x in self.vertices if any(a.denominator > 1 for a in x)), 1)

    def best(self, alpha=None):
        """Return the verifier that finds the integer optimum."""
        return refimpl.Verifier(
            limited(lambda w: max(self.outcomes, key=lambda y: weight_of(w, y))), alpha or self.gap
        )

    def hostile(self, alpha=None):
        """Return the verifier that gives the worst outcome that alpha allows, and the largest such."""
        alpha = alpha or self.gap

        def choose(weights):
            w, _ = over_common_denominator(weights)
            least = max(dot(w, x) for x in self.vertices) / alpha
            allowed = [y for y in self.outcomes if weight_of(w, y) >= least]
            return min(allowed, key=lambda y: (weight_of(w, y), -len(y)))

        return refimpl.Verifier(limited(choose), alpha)

    def assert_decomposes(self, lottery, point, divisor):
        assert sum(lottery.values()) == 1
        assert min(lottery.values()) > 0
        assert all(y in self.outcomes for y in lottery)
        assert mean(lottery, self.n) == [Fraction(x) / divisor for x in point]


def conflicts(n, edges):
    """Return the space in which no outcome has both ends of an edge."""
    return Space(n, [([int(k in edge) for k in range(n)], 1) for edge in edges])


TRIANGLE = conflicts(3, [(0, 1), (1, 2), (2, 0)])
PENTAGON = conflicts(5, [(k, (k + 1) % 5) for k in range(5)])
KNAPSACK = Space(4, [([3, 4, 5, 2], 7)])


@st.composite
def spaces(draw, most=4):
    n = draw(st.integers(1, most))
    weights = draw(st.lists(st.lists(st.integers(0, 5), min_size=n, max_size=n), max_size=3))
    return Space(n, [(row, max(1, *row) + draw(st.integers(0, 4))) for row in weights])


@st.composite
def problems(draw, most=4):
    """A space, a point of it (often on a face or at a vertex), and a true verifier."""
    space = draw(spaces(most))
    corners = draw(st.lists(st.sampled_from(space.vertices[::-1]), min_size=1, max_size=3))
    shares = [draw(st.integers(1, 5)) for _ in corners]
    point = [dot(shares, column) / sum(shares) for column in zip(*corners, strict=True)]
    alpha = space.gap * draw(st.sampled_from([1, 1, Fraction(9, 8), 2]))
    return space, point, draw(st.sampled_from([Space.hostile, Space.best]))(space, alpha)


@st.composite
def lotteries(draw, n):
    outcomes = st.frozensets(st.integers(0, n - 1))
    weights = draw(st.dictionaries(outcomes, st.integers(1, 9), min_size=1, max_size=12))
    return refimpl.Lottery({y: Fraction(w, sum(weights.values())) for y, w in weights.items()})
