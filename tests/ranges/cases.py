"""Small instances of every shape that the rule tells apart, and their ranges by brute force."""

from fractions import Fraction

from hypothesis import strategies as st

from refimpl import Agent, Constraint, Instance
from refimpl.formats.native.instance import to_document
from refimpl.model.polytope import Polytope
from tests import naive
from tests.checker import naive_ranges
from tests.checker.naive import Problem


@st.composite
def constraints(draw, names):
    shape = draw(st.sampled_from(["sets", "counts", "one row", "machines", "small", "any"]))
    some = st.lists(st.sampled_from(names), min_size=2, max_size=4, unique=True)

    def weighted(members, least_room):
        weights = {j: draw(st.integers(1, 9)) for j in members}
        return weights, max(draw(st.integers(3, 24)), least_room * max(weights.values()))

    if shape == "sets":
        rows = [(dict.fromkeys(draw(some)[:3], 1), 1) for _ in range(draw(st.integers(3, 5)))]
    elif shape == "counts":
        rows = [
            (dict.fromkeys(draw(some), 1), draw(st.integers(1, 2))) for _ in range(draw(st.integers(1, 4)))
        ]
    elif shape == "machines":
        rows = [weighted(names[k::2], 1) for k in (0, 1)]
        rows += [(dict.fromkeys(names[k : k + 2], 1), 1) for k in range(0, len(names) - 1, 2)]
    else:
        count = 1 if shape == "one row" else draw(st.integers(2, 3))
        rows = [
            weighted(names if shape != "any" else draw(some), 2 * (shape == "small")) for _ in range(count)
        ]
    return [Constraint(f"r{i}", weights, capacity) for i, (weights, capacity) in enumerate(rows)]


def values(names):
    return st.fixed_dictionaries({j: st.sampled_from([0, 0, 1, 2, 3, 7, Fraction(5, 2)]) for j in names})


@st.composite
def instances(draw, most=7):
    names = list("abcdefghijkl"[: draw(st.integers(3, most))])
    agents = [Agent(f"agent {i}", draw(values(names))) for i in range(draw(st.integers(1, 3)))]
    return Instance(names, draw(constraints(names)), agents)


def with_agents(instance, agents):
    return Instance(instance.variables, instance.constraints, agents)


def naive_parts(certificate):
    return naive_ranges.parts(Problem(to_document(certificate.instance)))


def vertices(part):
    """Return the vertices of a part of `naive_parts`, by name."""
    rows, box = part
    names = [j for j in box if box[j]]
    width = max(box.values(), default=1)
    numbered = [{k: a.get(j, 0) * width for k, j in enumerate(names)} for a, _ in rows.values()]
    polytope = Polytope(len(names), numbered, [b for _, b in rows.values()])
    return [
        {j: width * a for j, a in zip(names, x, strict=True) if a} for x in sorted(naive.vertices(polytope))
    ]
