"""Generalized assignment: LP rounding after Shmoys and Tardos, alpha = 2.

Pour each machine's share of an LP optimum x into slots of volume 1, largest sizes first. Then x is a
fractional matching of jobs to slots, so some integral matching is worth at least the LP optimum. A
variable in a later slot is no larger than the average size in the slot before, so all of a machine's
variables but the first slot's fit together; and that one fits alone. The better part is worth half.

The LP is seldom needed. Without the machines' rows, or without the jobs', it is solved by sorting and
bounds the true one from above. A greedy outcome worth half of either bound is returned at once.
"""

from collections import defaultdict
from fractions import Fraction
from math import ceil

from refimpl.errors import require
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
from refimpl.verifiers.structure import Assignment


def assignment_verifier(polytope: Polytope, assignment: Assignment, hint: bool) -> BuiltinVerifier:
    def choose(weights: Weights) -> list[int]:
        order = heaviest_first(weights)
        greedy = first_fit(polytope, order)
        if (doubled := 2 * value(weights, greedy)) >= sum(weights.values()):
            return greedy
        heaviest = {assignment.jobs[j]: j for j in reversed(order)}
        if doubled >= value(weights, heaviest.values()):
            return greedy
        optima = _by_machines(polytope, assignment, weights)
        if doubled >= sum(map(ceil, optima)) or doubled >= sum(optima):  # whole numbers add up faster
            return greedy
        return best(weights, greedy, round_by_slots(polytope, assignment, weights, hint))

    return BuiltinVerifier("assignment", Fraction(2), choose)


def _by_machines(polytope: Polytope, assignment: Assignment, weights: Weights) -> list[Fraction]:
    """Return each machine's LP optimum without the jobs' rows: a fractional knapsack."""
    orders: dict[int | None, list[int]] = defaultdict(list)
    for j in densest_first(weights, assignment.sizes):
        orders[assignment.machines[j]].append(j)
    rooms = {i: 0 if i is None else polytope.capacities[i] for i in orders}
    return [fractional_knapsack(weights, orders[i], assignment.sizes, rooms[i]) for i in orders]


def round_by_slots(polytope: Polytope, assignment: Assignment, weights: Weights, hint: bool) -> list[int]:
    x, one = best_vertex(polytope, weights, hint=hint)
    edges: list[tuple[int, int]] = []  # a variable, and a slot of its machine
    poured: dict[int | None, int] = defaultdict(int)
    for j in sorted(x, key=lambda j: (-assignment.sizes[j], j)):
        before = poured[assignment.machines[j]]
        poured[assignment.machines[j]] = before + x[j]
        edges += [(j, slot) for slot in range(before // one, (before + x[j] - 1) // one + 1)]

    ends: dict[object, dict[int, int]] = defaultdict(dict)
    for edge, (j, slot) in enumerate(edges):
        ends[assignment.jobs[j]][edge] = ends[assignment.machines[j], slot][edge] = 1
    matchings = Polytope(len(edges), list(ends.values()), [1] * len(ends))
    matching, one = best_vertex(matchings, {e: weights[j] for e, (j, _) in enumerate(edges)}, hint=hint)
    require(set(matching.values()) <= {one}, "Assignment, integrality", "a bipartite matching is fractional")

    parts: dict[int | None, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for j, slot in (edges[edge] for edge in sorted(matching)):
        parts[assignment.machines[j]][slot > 0].append(j)
    return [j for first, rest in parts.values() for j in best(weights, first, rest)]
