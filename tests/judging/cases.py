"""Small instances whose optima are known by hand, and a strategy for random ones."""

from fractions import Fraction as F

from hypothesis import strategies as st

from refimpl import Agent, Constraint, Instance


def packing(values, *rows):
    """One agent for each valued variable. A row is (weights, capacity), or text for "one of these"."""
    rows = [(dict.fromkeys(row, 1), 1) if isinstance(row, str) else row for row in rows]
    constraints = [Constraint("".join(weights) + "'" * k, weights, b) for k, (weights, b) in enumerate(rows)]
    return Instance(values, constraints, [Agent(name.upper(), {name: c}) for name, c in values.items() if c])


def lottery(**chances):
    """lottery(ab=0.2, _=0.8) chooses a and b, or nothing."""
    return [(list(names.strip("_")), p) for names, p in chances.items()]


def triangle(unit=1):
    """The one optimum is 1/2 everywhere, and is worth 7/2 units."""
    return packing({"a": 3 * unit, "b": 2 * unit, "c": 2 * unit}, "ab", "bc", "ca")


TERMS = {"alpha": 2, "epsilon": F(1, 4)}
RIGHT = lottery(a=F(1, 5), b=F(1, 5), c=F(1, 5), _=F(2, 5))  # for the triangle and TERMS


@st.composite
def instances(draw):
    """Up to five variables, with many ties, unvalued and oversized variables, and rows of capacity 0."""
    names = "abcde"[: draw(st.integers(1, 5))]
    weights = st.dictionaries(st.sampled_from(names), st.integers(1, 3), min_size=1)
    cliques = st.sets(st.sampled_from(names), min_size=1, max_size=3).map(sorted).map("".join)
    rows = draw(st.lists(cliques | st.tuples(weights, st.integers(0, 5)), min_size=1, max_size=6))
    return packing({name: draw(st.integers(0, 3)) for name in names}, *rows)
