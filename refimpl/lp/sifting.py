"""Solve a program that is far from square on a small part of it, and enlarge the part until that serves.

If the variables left out have negative reduced costs, and the rows left out are kept, then the part's
canonical optimum and basis are the whole program's. So the choice of the part costs only time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from heapq import nlargest
from typing import TypeAlias, TypeVar

from refimpl.lp.program import Basis, Program, Solution, reduced_costs
from refimpl.lp.simplex import confirmed, first_tableau
from refimpl.model.polytope import Polytope, Vector

_Solver: TypeAlias = Callable[[Program, Basis | None], Solution]
_Entry = TypeVar("_Entry")

_SPARE = 4


def by_columns(program: Program, solve: _Solver) -> Solution:
    """Begin with each row's most valuable variables, a few more than it has room for."""
    chosen: set[int] = set()
    for row, capacity in zip(program.polytope.rows, program.polytope.capacities, strict=True):
        room = capacity * len(row) // (sum(row.values()) or 1)
        chosen.update(sorted(row, key=program.values.__getitem__)[-room - _SPARE :])
    core, start = Core(program, chosen), None
    while True:  # each round adds a variable
        solution = core.widened(solve(core.program, start))
        costs = reduced_costs(program.polytope, program.values, solution.duals)
        wanted = [j for j, cost in enumerate(costs) if cost >= 0 and j not in core.position]
        if not wanted:
            return solution
        core = Core(program, core.with_more(wanted, costs))
        start = core.narrowed(solution.basis)


def by_rows(program: Program, solve: _Solver) -> Solution:
    """Begin with each variable's rows of least tie weight, which the canonical duals prefer."""
    polytope, values, ties, t = program
    rank = t.__getitem__ if t else None
    chosen = {i for column in polytope.columns for i in sorted(column, key=rank)[: 2 * _SPARE]}
    basis = None
    while True:  # each round adds a row
        rows = sorted(chosen)
        part = Polytope(polytope.size, _picked(polytope.rows, rows), _picked(polytope.capacities, rows))
        start = basis and Basis(basis.basic, _places(basis.tight, rows))
        basic, tight = solve(Program(part, values, ties, t and _picked(t, rows)), start).basis
        tableau = first_tableau(program, basis := Basis(basic, tuple(_picked(rows, tight))))
        if solution := confirmed(tableau):
            return solution
        chosen.update(~v for v in tableau.violations() | tableau.drifts())


class Core:
    """`program` is `whole` on the `variables`, and on the `rows` that these can overfill."""

    def __init__(self, whole: Program, variables: Iterable[int]) -> None:
        self.whole, self.variables = whole, sorted(variables)
        self.position = {j: k for k, j in enumerate(self.variables)}
        face, self.rows = whole.polytope.face(self.variables)
        values, ties = _picked(whole.values, self.variables), _picked(whole.ties, self.variables)
        self.program = Program(face, values, ties, whole.row_ties and _picked(whole.row_ties, self.rows))

    def within(self, values: Mapping[int, int]) -> dict[int, int]:
        """Return those `values` that are of the core's variables, in its numbers."""
        return {self.position[j]: value for j, value in values.items() if j in self.position}

    def narrowed(self, basis: Basis) -> Basis:
        """Return a basis of the whole program in the core's numbers."""
        return Basis(_places(basis.basic, self.variables), _places(basis.tight, self.rows))

    def widened(self, solution: Solution) -> Solution:
        """Return a solution of the core in the numbers of the whole program."""
        value, point, duals, bound_duals, (basic, tight) = solution
        return Solution(
            value,
            _renumbered(point, self.variables),
            _renumbered(duals, self.rows),
            _renumbered(bound_duals, self.variables),
            Basis(tuple(_picked(self.variables, basic)), tuple(_picked(self.rows, tight))),
        )

    def with_more(self, wanted: Iterable[int], costs: Sequence[int]) -> list[int]:
        """Return the variables of a larger core: these, the `wanted`, and the next best by `costs`."""
        outside = [j for j in range(len(costs)) if j not in self.position]
        return [*{*self.variables, *wanted, *nlargest(len(self.variables) // 8, outside, costs.__getitem__)}]


def _renumbered(vector: Vector, numbers: Sequence[int]) -> Vector:
    return Vector({numbers[k]: entry for k, entry in vector.numerators.items()}, vector.denominator)


def _picked(entries: Sequence[_Entry], numbers: Iterable[int]) -> list[_Entry]:
    return [entries[k] for k in numbers]


def _places(members: Iterable[int], numbers: Sequence[int]) -> tuple[int, ...]:
    wanted = set(members)
    return tuple([k for k, number in enumerate(numbers) if number in wanted])
