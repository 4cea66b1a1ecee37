"""Each built-in verifier against the exact LP, and the choice among them."""

import random
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given, target
from hypothesis import strategies as st

import refimpl
from refimpl.lp.program import Program, tie_weights
from refimpl.lp.simplex import optimize
from refimpl.model.polytope import Polytope, Vector
from refimpl.verifiers import assignment, general
from refimpl.verifiers.choice import applicable_verifiers, best_verifier
from refimpl.verifiers.greedy import densest_first
from refimpl.verifiers.set_packing import root_rounded_up
from refimpl.verifiers.structure import as_assignment
from tests import naive


def lp(polytope, weights):
    values = [weights.get(j, 0) for j in range(polytope.size)]
    return optimize(Program(polytope, values, tie_weights(range(polytope.size)))).value


def gap(polytope, weights, chosen):
    """The LP optimum over the worth of `chosen`, which must be a feasible set."""
    assert len(set(chosen)) == len(chosen)
    assert naive.contains(polytope, [int(j in chosen) for j in range(polytope.size)])
    return lp(polytope, weights) / sum(weights[j] for j in chosen) if weights else 1


def weights_for(polytope):
    entries = st.lists(
        st.integers(0, 4) | st.integers(0, 100), min_size=polytope.size, max_size=polytope.size
    )
    return entries.map(lambda values: {j: value for j, value in enumerate(values) if value})


def random_assignment(draw, machines, jobs, size):
    """Variables may share a machine and a job, or lack either."""
    rows = [{} for _ in range(machines + jobs)]
    capacities = [draw.randint(5, 12) for _ in range(machines)] + [1] * jobs
    for j in range(size):
        if draw.random() < 0.9:
            i = draw.randrange(machines)
            rows[i][j] = draw.randint(1, capacities[i])
        if draw.random() < 0.9:
            rows[machines + draw.randrange(jobs)][j] = 1
    return Polytope(size, rows, capacities)


def as_set_packing(polytope):
    return Polytope(polytope.size, polytope.rows, [1] * len(polytope.rows))


FAMILIES = {
    "knapsack": naive.polytopes(9, 1, 20, min_rows=1),
    "greedy by weight": naive.polytopes(9, 6, 1),
    "greedy by weight over root of size": naive.polytopes(9, 7, 1, min_rows=1).map(as_set_packing),
    "LP vertex or best single variable": naive.polytopes(9, 4, 9),
    "assignment": st.builds(
        random_assignment, st.randoms(), st.integers(2, 3), st.integers(1, 5), st.just(10)
    ),
}


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
def test_every_applicable_rule_keeps_its_alpha(family, data):
    polytope = data.draw(FAMILIES[family])
    weights = data.draw(weights_for(polytope))
    rules = {rule.name: rule for rule in applicable_verifiers(polytope)}
    shares = {name: gap(polytope, weights, rule.choose(weights)) / rule.alpha for name, rule in rules.items()}
    assert max(shares.values()) <= 1
    target(float(shares[family]))


@pytest.mark.parametrize("machines", [1, 2, 4])
def test_assignments_and_multi_unit_auctions_have_alpha_2(machines):
    draw, names = random.Random(machines), set()
    for _ in range(150):
        polytope = random_assignment(draw, machines, draw.randint(1, 6), draw.randint(4, 16))
        shape = as_assignment(polytope)
        weights = {
            j: draw.choice([draw.randint(1, 30), 3 * shape.sizes[j] + 1]) for j in range(polytope.size)
        }
        assert gap(polytope, weights, assignment.round_by_slots(polytope, shape, weights, False)) <= 2
        rule = best_verifier(polytope)
        assert gap(polytope, weights, rule.choose(weights)) <= rule.alpha <= 2
        names.add(rule.name)
    assert ("multi-unit greedy" if machines == 1 else "assignment") in names


@given(naive.polytopes(9, 4, 9), st.data())
def test_rounding_a_vertex_alone_is_within_m_plus_1(polytope, data):
    weights = data.draw(weights_for(polytope))
    assert gap(polytope, weights, general.round_vertex(polytope, weights, False)) <= len(polytope.rows) + 1


def test_the_lp_takes_over_where_greedy_fails():
    dust_blocks_gold = Polytope(3, [{0: 1, 1: 100, 2: 100}, {0: 1, 1: 99, 2: 100}], [100, 100])
    assert general.general_verifier(dust_blocks_gold, False).choose({0: 2, 1: 100, 2: 99}) == [1]

    two_machines = Polytope(
        12, [{0: 10} | dict.fromkeys(range(1, 11), 1), {11: 3}, {0: 1, 11: 1}], [10, 5, 1]
    )
    rule = assignment.assignment_verifier(two_machines, as_assignment(two_machines), False)
    weights = {0: 11} | dict.fromkeys(range(1, 12), 10)
    assert gap(two_machines, weights, rule.choose(weights)) <= 2


def test_a_fractional_matching_is_caught(monkeypatch):
    polytope = Polytope(2, [{0: 2, 1: 2}], [3])
    monkeypatch.setattr(assignment, "best_vertex", lambda *_, hint: Vector({0: 1, 1: 1}, 2))
    with pytest.raises(refimpl.InvariantError) as caught:
        assignment.round_by_slots(polytope, as_assignment(polytope), {0: 1, 1: 1}, False)
    assert caught.value.statement == "Assignment, integrality"


def cliques(*rows):
    return [(dict.fromkeys(row, 1), 1) for row in rows]


@pytest.mark.parametrize(
    ("rows", "alpha"),
    [
        ([], 1),
        ([({"a": 1, "b": 1}, 2)], 1),  # never binds
        ([({"a": "0.5", "b": "0.5", "c": "0.5"}, 1)], 1),  # two of three, in other units
        ([({"a": 2, "b": 2}, 3)], 2),  # at most one, but its LP is not
        ([({"a": 2, "b": 3, "c": 9}, 4)], 2),
        (cliques("ab", "bc", "ca"), Fraction(174, 100)),
        (cliques("ab", "ab", "ab", "ba"), 1),
        (cliques(*map("".join, combinations("abcd", 2))), Fraction(245, 100)),
        (cliques("ab", "bc", "cd", "de", "ea"), 2),
        ([({"a": 2, "b": 3, "c": 4}, 5), *cliques("ab")], 2),
        ([({"a": 2, "b": 3}, 4), ({"c": 2, "d": 3}, 4), *cliques("ac", "bd")], 2),
        ([({"a": 2, "b": 3}, 4), ({"a": 3, "b": 2}, 4)], 3),
        ([({"a": 2, "c": 3}, 4), *cliques("ab", "bc")], 4),  # an odd cycle of rows is no assignment
    ],
)
def test_the_smallest_proven_alpha_is_chosen(rows, alpha):
    constraints = [refimpl.Constraint(f"r{i}", *row) for i, row in enumerate(rows)]
    assert refimpl.verifier_for(refimpl.Instance(list("abcde"), constraints, [])).alpha == alpha


def test_the_root_is_rounded_up_to_the_next_hundredth():
    for m in [*range(1, 500), 10**40, 10**40 + 1]:
        assert (root_rounded_up(m) - Fraction(1, 100)) ** 2 < m <= root_rounded_up(m) ** 2


@given(
    st.lists(st.tuples(st.integers(1, 10**20), st.integers(1, 10**20)) | st.tuples(*[st.integers(1, 6)] * 2))
)
def test_densities_are_sorted_exactly(pairs):
    order = densest_first({j: w for j, (w, _) in enumerate(pairs)}, [size for _, size in pairs])
    assert order == sorted(range(len(pairs)), key=lambda j: -Fraction(*pairs[j]))


def test_the_built_in_verifier_decomposes_any_point_of_its_instance():
    instance, point = naive.triangle(), {"a": "1/3", "b": "2/3"}
    lottery = refimpl.decompose(point, refimpl.verifier_for(instance), "1/4", polytope=instance)
    assert lottery.mean() == {v: Fraction(x) / Fraction("1.74") / Fraction(5, 4) for v, x in point.items()}
    for wrong in (["1/2"], {"z": "1/2"}):
        with pytest.raises(refimpl.InputError):
            refimpl.decompose(wrong, refimpl.verifier_for(instance))
