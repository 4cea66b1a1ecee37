"""HiGHS, as a guest in someone else's process. It only ever suggests, so its failure costs only time.

HiGHS keeps one scheduler for each thread, and refuses to run with another `threads` option than the one
that started it. Our runs therefore have a thread of their own, and never meet the caller's scheduler.
"""

import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from itertools import accumulate, chain, compress, count
from math import inf
from operator import not_
from threading import Thread
from typing import Any, TypeAlias

from refimpl import lp
from refimpl.errors import Notice
from refimpl.lp.program import Basis
from refimpl.model.polytope import Polytope

Bounds: TypeAlias = tuple[float, float]

FREE: Bounds = (-inf, inf)

_OPTIONS: dict[str, object] = {
    "output_flag": False,
    "presolve": "off",
    "threads": 1,
    "ipm_optimality_tolerance": 1e-4,  # the crossover does the rest
    "start_crossover_tolerance": 1e-3,
}
_FEW = 15_000  # costs go in all at once only through NumPy. So many take less time singly than its import.


class Aside:
    """`ask()`, begun at once on a new thread."""

    def __init__(self, ask: Callable[[], Basis | None]) -> None:
        self._basis: Basis | None = None
        self._error: Exception | None = None
        self._thread = Thread(target=self._work, args=[ask], name="refimpl-hint")
        try:
            _library()
            self._thread.start()
        except Exception as error:
            self._error = error

    def _work(self, ask: Callable[[], Basis | None]) -> None:
        try:
            self._basis = ask()
        except Exception as error:
            self._error = error

    def answer(self) -> Basis | None:
        """Wait for the answer. If `ask` raised, say so and return None."""
        if self._thread.is_alive():
            self._thread.join()
        if self._error:
            warnings.warn(
                f"HiGHS gave no hint ({type(self._error).__name__}: {self._error}). "
                "The LP is solved without it: the result is the same, but may take much longer",
                Notice,
                stacklevel=1,
            )
        return self._basis


def _library() -> Any:
    """Import highspy. In our own process take only its compiled part: loading NumPy outlasts most LPs."""
    if lp.own_process and "highspy" not in sys.modules and (spec := find_spec("highspy")):
        package = sys.modules["highspy"] = module_from_spec(spec)
        with suppress(ImportError, AttributeError):
            compiled = import_module("highspy._core")
            vars(package).update(vars(compiled), Highs=compiled._Highs)
            return package
        del sys.modules["highspy"]
    return import_module("highspy")


class Model:
    """An LP in floats, on the variables that `columns` bounds. Rows are divided by their capacities."""

    def __init__(
        self,
        polytope: Polytope,
        objective: Sequence[float],
        columns: Mapping[int, Bounds],
        rows: Sequence[Bounds],
        **options: object,
    ) -> None:
        self._highspy = highspy = _library()
        self._position = {j: k for k, j in enumerate(columns)}
        self.highs = highspy.Highs()
        limits = {"simplex_iteration_limit": 100 * (len(columns) + len(rows)), "ipm_iteration_limit": 200}
        for option, setting in (_OPTIONS | limits | options).items():
            self.highs.setOptionValue(option, setting)
        if "numpy" in sys.modules or len(columns) > _FEW:
            problem = highspy.HighsLp()
            problem.col_cost_ = objective
        else:
            for k, coefficient in enumerate(objective):
                self.highs.addVar(0, 1)
                self.highs.changeColCost(k, coefficient)
            problem = self.highs.getLp()
        problem.sense_ = highspy.ObjSense.kMaximize
        problem.num_col_, problem.num_row_ = len(columns), len(rows)
        problem.col_lower_, problem.col_upper_ = zip(*columns.values(), strict=True)
        problem.row_lower_, problem.row_upper_ = zip(*rows, strict=True)
        entries, b, matrix = [polytope.columns[j] for j in columns], polytope.capacities, problem.a_matrix_
        matrix.start_ = starts = [0, *accumulate(map(len, entries))]
        matrix.index_ = list(chain.from_iterable(entries))
        if polytope.is_set_packing:
            matrix.value_ = [1.0] * starts[-1]
        else:
            matrix.value_ = [weight / b[i] for column in entries for i, weight in column.items()]
        self.highs.passModel(problem)

    def run(self, solver: str = "simplex") -> bool:
        """Solve, and return whether an optimum was found. The simplex method takes over if "ipm" fails."""
        self.highs.setOptionValue("solver", solver)
        self.highs.run()
        optimal = self.highs.getModelStatus() == self._highspy.HighsModelStatus.kOptimal
        return optimal or (solver != "simplex" and self.run())

    def point(self) -> dict[int, float]:
        """Return the entries of the solution that are not about 0."""
        x = zip(self._position, self.highs.getSolution().col_value, strict=True)
        return {j: amount for j, amount in x if abs(amount) > 1e-9}

    def basis(self) -> Basis:
        found = self.highs.getSolution()
        unpriced = tuple(compress(self._position, map(not_, found.col_dual)))
        priced = tuple(compress(count(), found.row_dual))
        if len(unpriced) == len(priced):  # no reduced cost is 0 by chance. Statuses are slower to read.
            return Basis(unpriced, priced)
        found, basic = self.highs.getBasis(), int(self._highspy.HighsBasisStatus.kBasic)
        columns = zip(self._position, map(int, found.col_status), strict=True)
        return Basis(
            tuple([j for j, status in columns if status == basic]),
            tuple([i for i, status in enumerate(map(int, found.row_status)) if status != basic]),
        )

    def start_at(self, basis: Basis) -> None:
        status, start = self._highspy.HighsBasisStatus, self._highspy.HighsBasis()
        basic, tight = set(basis.basic), set(basis.tight)
        in_basis, lower, upper = status.kBasic, status.kLower, status.kUpper
        start.col_status = [in_basis if j in basic else lower for j in self._position]
        start.row_status = [upper if i in tight else in_basis for i in range(self.highs.getNumRow())]
        start.valid = True
        self.highs.setBasis(start)
