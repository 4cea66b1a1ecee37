"""What a program under test is asked, as dense arrays: easy to send, to classify and to shrink."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from refimpl.errors import InputError, quote, quote_some
from refimpl.judging.conformance import FAMILIES, QUOTA_FAMILIES
from refimpl.model.instance import Agent, Constraint, Instance, welfare
from refimpl.model.numbers import Number, over_common_denominator
from refimpl.model.point import grid_labels

Numbers: TypeAlias = tuple[Fraction, ...]

_DOUBLE_RANGE = 10**100  # leaves room to square a number
_DOUBLE_SPREAD = 10**10  # leaves the smallest value some digits in a sum with the largest


@dataclass(frozen=True)
class Case:
    """An instance to test with, an epsilon for it, and a `point` of its polytope to decompose."""

    name: str
    instance: Instance
    epsilon: Fraction
    point: Mapping[str, Fraction]

    @property
    def matrix(self) -> list[list[Fraction]] | None:
        """The point row by row, if the case is a matching."""
        problem = problem_of(self, "decompose")
        return list(map(list, problem.matrix())) if problem.width else None


class Row(NamedTuple):
    weights: Numbers
    capacity: Fraction

    @property
    def is_choice(self) -> bool:
        """Whether the row says "at most one of these"."""
        return self.capacity == 1 and all(weight in (0, 1) for weight in self.weights)


class Problem(NamedTuple):
    """`vector` holds the values c for the task "solve", and the point x for the task "decompose".

    In the quota families, epsilon is 0 and each row has one of the `minimums`. A matrix has a `width`.
    """

    task: str
    rows: tuple[Row, ...]
    vector: Numbers
    epsilon: Fraction
    minimums: Numbers = ()
    width: int = 0

    def instance(self) -> Instance:
        values = self.vector if self.task == "solve" else [0] * len(self.vector)
        return instance_of(self.rows, values, minimums=self.minimums)

    def matrix(self) -> list[Numbers]:
        return [self.vector[start : start + self.width] for start in range(0, len(self.vector), self.width)]

    def point(self) -> dict[str, Fraction]:
        return {variable(j): amount for j, amount in enumerate(self.vector) if amount}

    def fits_alone(self, j: int) -> bool:
        return all(row.weights[j] <= row.capacity for row in self.rows)


def variable(j: int) -> str:
    return f"x{j}"


def instance_of(
    rows: Iterable[tuple[Sequence[Number], Number]],
    values: Sequence[Number],
    owners: Sequence[int] | None = None,
    minimums: Sequence[Number] = (),
) -> Instance:
    """Return the instance on x0, x1 and so on in which variable j is valued by agent `owners[j]`, or j."""
    names = [variable(j) for j in range(len(values))]
    agents: dict[int, dict[str, Number]] = {}
    for name, value, owner in zip(names, values, owners or range(len(values)), strict=True):
        agents.setdefault(owner, {})[name] = value
    return Instance(
        names,
        [
            Constraint(f"r{i}", dict(zip(names, a, strict=True)), b, minimums[i] if minimums else 0)
            for i, (a, b) in enumerate(rows)
        ],
        [Agent(f"a{owner}", agents[owner]) for owner in sorted(agents)],
    )


def matching_of(height: int, width: int) -> Instance:
    """Return the matrices with at most one 1 in each row and column, and as many as the shape allows."""
    cells = [[f"{i + 1}:{j + 1}" for j in range(width)] for i in range(height)]
    columns = [[row[j] for row in cells] for j in range(width)]
    sides = [("row", cells, height <= width), ("column", columns, width <= height)]
    constraints = [
        Constraint(f"{side} {k}", dict.fromkeys(line, 1), 1, int(is_full))
        for side, lines, is_full in sides
        for k, line in enumerate(lines, 1)
    ]
    return Instance([name for row in cells for name in row], constraints, [])


def problem_of(case: Case, task: str) -> Problem:
    """Return `case` with this `task`, unless it is of a quota family: those only decompose."""

    def dense(sparse: Mapping[str, Fraction]) -> Numbers:
        return tuple(sparse.get(name, Fraction()) for name in case.instance.variables)

    rows = tuple(Row(dense(row.weights), row.capacity) for row in case.instance.constraints)
    if not case.epsilon:
        minimums = tuple(row.minimum for row in case.instance.constraints)
        _, columns = grid_labels(case.instance.variables) or ((), ())
        return Problem("decompose", rows, dense(case.point), case.epsilon, minimums, len(columns))
    return Problem(task, rows, dense(welfare(case.instance) if task == "solve" else case.point), case.epsilon)


def is_valid(problem: Problem) -> bool:
    """Whether a point to decompose lies in the polytope, with its oversized variables at 0."""
    x = problem.vector
    loads = [sum(a * amount for a, amount in zip(row, x, strict=True) if a) for row, _ in problem.rows]
    return problem.task == "solve" or (
        all(amount <= 1 and problem.fits_alone(j) for j, amount in enumerate(x) if amount)
        and all(load <= row.capacity for load, row in zip(loads, problem.rows, strict=True))
        and all(load >= minimum for load, minimum in zip(loads, problem.minimums, strict=False))
    )


def require_family(family: object) -> str:
    known = FAMILIES + QUOTA_FAMILIES
    if not isinstance(family, str) or family not in known:
        raise InputError(f"the family must be one of {quote_some(known, 9)}, not {quote(family)}")
    return family


def in_family(problem: Problem, family: str) -> bool:
    """Whether the rows, as they stand, have the shape of `family`."""
    if not problem.epsilon:
        return {
            "permutation": problem.width**2 == len(problem.vector),
            "matching": problem.width > 0,
            "choose-k": problem.minimums == tuple(row.capacity for row in problem.rows[:1]),
            "nested-quotas": problem.width == 0,
        }.get(family, False)
    jobs = [row for row in problem.rows if row.is_choice]
    machines = [row for row in problem.rows if not row.is_choice]
    return {
        "knapsack": len(problem.rows) == 1,
        "set-packing": not machines,
        "multi-unit": len(machines) == 1 and _disjoint(jobs),
        "assignment": _disjoint(machines) and _disjoint(jobs),
        "general": True,
    }.get(family, False)


def fits_doubles(problem: Problem) -> bool:
    """Whether doubles add up every row without error, and can tell every value from rounding noise."""
    for weights, capacity in problem.rows:
        integers, denominator = over_common_denominator([*weights, capacity])
        if denominator.bit_count() > 1 or max(sum(integers), denominator) >= 2**53:
            return False
    values = [value for value in problem.vector if value] if problem.task == "solve" else []
    least, most = min(values, default=1), max(values, default=1)
    return least * _DOUBLE_RANGE >= 1 and most <= min(_DOUBLE_RANGE, least * _DOUBLE_SPREAD)


def _disjoint(rows: list[Row]) -> bool:
    return all(sum(map(bool, column)) <= 1 for column in zip(*(row.weights for row in rows), strict=True))
