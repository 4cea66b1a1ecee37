"""Optima of one program after a few of its values fall, many times over.

Each is sought on a core of the variables that came nearest to being chosen, from a guess at its basis.
"""

from bisect import bisect_right
from collections.abc import Mapping
from heapq import nlargest

from refimpl.lp.hint import Guesses, worth_asking
from refimpl.lp.maximize import solve_program
from refimpl.lp.program import Change, Program, Solution, differences, reduced_costs, with_row_ties
from refimpl.lp.sifting import Core
from refimpl.lp.simplex import confirmed, first_tableau, optimize
from refimpl.model.polytope import Vector

_SPARE = 2  # further variables in the first core, for each basic one


class Repricer:
    """What it learns from one answer makes later ones faster, and never different."""

    def __init__(self, program: Program, solution: Solution, *, hint: bool) -> None:
        self._solution, self._hint, self._small = solution, hint, not worth_asking(program)
        self._program = program if self._small else with_row_ties(program)
        self._costs = costs = reduced_costs(program.polytope, program.values, solution.duals)
        self._margins: dict[int, list[tuple[int, int]]] = {}
        if not self._small:
            size = sum(cost >= 0 for cost in costs) + _SPARE * (len(solution.basis.basic) + 25)
            self._use(nlargest(size, range(len(costs)), key=costs.__getitem__))

    def after(self, changes: Mapping[int, int], upcoming: Mapping[int, int] | None = None) -> Change:
        """Return an optimum with these values, which are at most the program's.

        HiGHS works on the `upcoming` question while this one is solved exactly.
        """
        if self._small:
            found = optimize(_with_values(self._program, changes), self._solution.basis)
        else:
            found = self._on_core(changes, upcoming)
            while wanted := self._not_priced_out(changes, found.duals):  # the core grows in each round
                self._use(self._core.with_more(wanted, self._costs))
                found = self._on_core(changes, upcoming)
        old = self._solution
        return Change(found.value, differences(found.point, old.point), differences(found.duals, old.duals))

    def _use(self, variables: list[int]) -> None:
        self._core = core = Core(self._program, variables)
        self._start = core.narrowed(self._solution.basis)
        self._guesses = Guesses(core.program, self._start)

    def _on_core(self, changes: Mapping[int, int], upcoming: Mapping[int, int] | None) -> Solution:
        core = self._core
        changes = core.within(changes)
        program = _with_values(core.program, changes)
        ties = [tie if value else -1 for value, tie in zip(program.values, program.ties, strict=True)]
        program = program._replace(ties=ties)  # what has no value stays at 0, inside the core as outside
        guess = self._guesses.guess(changes) if self._hint else None
        if guess and upcoming:
            self._guesses.begin(core.within(upcoming))
        found = guess and confirmed(first_tableau(program, guess))
        return core.widened(found or solve_program(program, hint=self._hint, start=guess or self._start))

    def _not_priced_out(self, changes: Mapping[int, int], duals: Vector) -> list[int]:
        """Return the variables of value outside the core whose reduced cost is no longer negative.

        At x* it was -d. So in one of the variable's k rows, its weight times the dual fell by at least d/k.
        Each row keeps its variables in the order of that margin.
        """
        (y, p), (old, q), columns = duals, self._solution.duals, self._program.polytope.columns
        suspects = set()
        for i, dual in old.items():
            if (fall := dual - y.get(i, 0) * q // p) > 0:
                if i not in self._margins:
                    row = self._program.polytope.rows[i].items()
                    self._margins[i] = sorted([(-self._costs[j] // (a * len(columns[j])), j) for j, a in row])
                margins = self._margins[i]
                suspects.update([j for _, j in margins[: bisect_right(margins, (fall, len(columns)))]])
        return [
            j
            for j in suspects.difference(self._core.position)
            if (value := changes.get(j, self._program.values[j]))
            and value * p >= sum([a * y[i] for i, a in columns[j].items() if i in y])
        ]


def _with_values(program: Program, changes: Mapping[int, int]) -> Program:
    values = list(program.values)
    for j, value in changes.items():
        values[j] = value
    return program._replace(values=values)
