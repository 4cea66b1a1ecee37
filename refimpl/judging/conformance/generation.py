"""Random instances, points and epsilons, built from one source of bounded integers.

`refimpl conform` draws from a seed and the strategies draw from Hypothesis. Lower draws give simpler
results, which is what lets Hypothesis shrink them. Every result fits doubles.
"""

from fractions import Fraction
from typing import TypeAlias

from refimpl.judging.conformance import QUOTA_FAMILIES
from refimpl.judging.conformance.problem import Case, instance_of
from refimpl.judging.conformance.quotas import random_mean, random_quota_case
from refimpl.judging.conformance.randomness import Draw, pick, seeded
from refimpl.lp.maximize import best_vertex
from refimpl.model.instance import Instance
from refimpl.model.polytope import polytope_of

_Rows: TypeAlias = list[tuple[list[int], int]]

_EPSILONS = [Fraction(1, q) for q in (1, 2, 3, 4, 10, 20)] + [Fraction(5, 2)]
_SCALES = [Fraction(10) ** power for power in (0, 0, 0, -2, 12, -12)]


def random_case(seed: str, number: int, family: str, max_variables: int) -> Case:
    """Return a case that depends on its arguments alone, and not on the cases before it."""
    draw, name = seeded(f"{seed}\0{number}"), f"generated-{number}"
    if family in QUOTA_FAMILIES:
        return random_quota_case(draw, name, family, max_variables)
    instance = random_instance(draw, family, max_variables, oversized=True)
    return Case(name, instance, pick(draw, _EPSILONS), random_point(draw, instance))


def random_instance(draw: Draw, family: str, max_variables: int, oversized: bool) -> Instance:
    if family in QUOTA_FAMILIES:
        return random_quota_case(draw, family, family, max_variables).instance
    shape = pick(draw, list(_SHAPES)) if family == "general" else family
    # These come before n, so that they keep their meaning when shrinking lowers it.
    all_fit = not (oversized and draw(0, 3) == 3)
    top, scale = pick(draw, [3, 20, 1000]), pick(draw, _SCALES)
    n = max(draw(1, max_variables), draw(1, max_variables))
    rows = _SHAPES[shape](draw, n)
    if all_fit:
        rows = [(weights, max(capacity, *weights)) for weights, capacity in rows]
    values = [scale * draw(0, top) for _ in range(n)]
    return instance_of(rows, values, [j - draw(0, j) if draw(0, 2) == 2 else j for j in range(n)])


def random_point(draw: Draw, instance: Instance) -> dict[str, Fraction]:
    """Return a point of the polytope, by name and with its zeros: a vertex, on the boundary or inside."""
    if not instance.is_packing:
        return random_mean(draw, instance)
    polytope, names, *_ = polytope_of(instance)
    top = pick(draw, [1, 2, 12, 1000])
    direction = {j: amount for j in range(len(names)) if (amount := draw(0, top))}
    if draw(0, 2) == 2:
        point = best_vertex(polytope, direction, hint=False).fractions()
    else:
        loads = polytope.loads(direction)
        scale = min([Fraction(1, top), *(Fraction(polytope.capacities[i], loads[i]) for i in loads)])
        point = {j: scale * amount for j, amount in direction.items()}
    return dict.fromkeys(instance.variables, Fraction()) | {names[j]: amount for j, amount in point.items()}


def _knapsack(draw: Draw, n: int) -> _Rows:
    return [_machine(draw, [True] * n)]


def _set_packing(draw: Draw, n: int) -> _Rows:
    return [([draw(0, 1) for _ in range(n)], 1) for _ in range(draw(1, n + 1))]


def _multi_unit(draw: Draw, n: int) -> _Rows:
    weights, capacity = _machine(draw, [True] * n)
    return [(weights, max(2, capacity)), *_jobs(draw, n)]


def _assignment(draw: Draw, n: int) -> _Rows:
    machines = [_machine(draw, members) for members in _partition(draw, n, 3)]
    return [*((weights, max(2, capacity)) for weights, capacity in machines), *_jobs(draw, n)]


def _packing(draw: Draw, n: int) -> _Rows:
    return [_machine(draw, [draw(0, 3) > 0 for _ in range(n)]) for _ in range(draw(1, 4))]


def _machine(draw: Draw, members: list[bool]) -> tuple[list[int], int]:
    """Return a row whose capacity is often just at, or just under, the load of some of its members."""
    top = pick(draw, [1, 4, 20, 1000])
    weights = [draw(1, top) if member else 0 for member in members]
    return weights, max(0, sum(weight for weight in weights if draw(0, 1)) - draw(0, 1))


def _jobs(draw: Draw, n: int) -> _Rows:
    return [(list(map(int, members)), 1) for members in _partition(draw, n, n // 2 + 1) if sum(members) > 1]


def _partition(draw: Draw, n: int, parts: int) -> list[list[bool]]:
    places = [draw(1, parts) for _ in range(n)]
    return [[place == part for place in places] for part in sorted(set(places))]


_SHAPES = {
    "knapsack": _knapsack,
    "set-packing": _set_packing,
    "multi-unit": _multi_unit,
    "assignment": _assignment,
    "general": _packing,
}
