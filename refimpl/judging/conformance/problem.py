"""What a program under test is asked, as dense arrays: easy to send, to classify and to shrink."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from refimpl.errors import InputError, quote, quote_some
from refimpl.judging.conformance import FAMILIES
from refimpl.model.instance import Agent, Constraint, Instance, welfare
from refimpl.model.numbers import Number, over_common_denominator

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


class Row(NamedTuple):
    weights: Numbers
    capacity: Fraction

    @property
    def is_choice(self) -> bool:
        """Whether the row says "at most one of these"."""
        return self.capacity == 1 and all(weight in (0, 1) for weight in self.weights)


class Problem(NamedTuple):
    """`vector` holds the values c for the task "solve", and the point x for the task "decompose"."""

    task: str
    rows: tuple[Row, ...]
    vector: Numbers
    epsilon: Fraction

    def instance(self) -> Instance:
        return instance_of(self.rows, self.vector if self.task == "solve" else [0] * len(self.vector))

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
) -> Instance:
    """Return the instance on x0, x1 and so on in which variable j is valued by agent `owners[j]`, or j."""
    names = [variable(j) for j in range(len(values))]
    agents: dict[int, dict[str, Number]] = {}
    for name, value, owner in zip(names, values, owners or range(len(values)), strict=True):
        agents.setdefault(owner, {})[name] = value
    return Instance(
        names,
        [Constraint(f"r{i}", dict(zip(names, a, strict=True)), b) for i, (a, b) in enumerate(rows)],
        [Agent(f"a{owner}", agents[owner]) for owner in sorted(agents)],
    )


def problem_of(case: Case, task: str) -> Problem:
    def dense(sparse: Mapping[str, Fraction]) -> Numbers:
        return tuple(sparse.get(name, Fraction()) for name in case.instance.variables)

    rows = tuple(Row(dense(row.weights), row.capacity) for row in case.instance.constraints)
    return Problem(task, rows, dense(welfare(case.instance) if task == "solve" else case.point), case.epsilon)


def is_valid(problem: Problem) -> bool:
    """Whether a point to decompose lies in the polytope, with its oversized variables at 0."""
    x = problem.vector
    return problem.task == "solve" or (
        all(amount <= 1 and problem.fits_alone(j) for j, amount in enumerate(x) if amount)
        and all(sum(a * amount for a, amount in zip(row, x, strict=True)) <= b for row, b in problem.rows)
    )


def require_family(family: object) -> str:
    if not isinstance(family, str) or family not in FAMILIES:
        raise InputError(f"the family must be one of {quote_some(FAMILIES)}, not {quote(family)}")
    return family


def in_family(problem: Problem, family: str) -> bool:
    """Whether the rows, as they stand, have the shape of `family`."""
    jobs = [row for row in problem.rows if row.is_choice]
    machines = [row for row in problem.rows if not row.is_choice]
    return {
        "knapsack": len(problem.rows) == 1,
        "set-packing": not machines,
        "multi-unit": len(machines) == 1 and _disjoint(jobs),
        "assignment": _disjoint(machines) and _disjoint(jobs),
        "general": True,
    }[family]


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
