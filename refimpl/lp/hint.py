"""Ask HiGHS, in floating point, which basis is optimal. The answer is only where the exact method starts."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import inf

from refimpl.lp.highs import FREE, Aside, Bounds, Model
from refimpl.lp.program import TIE_RANGE, Basis, Program

_SCALE = 1000  # HiGHS's tolerances are absolute, and suit objectives of about this size
_ZERO = 1e-9  # an amount this small is taken for 0; so is a reduced cost, beside the largest value
_DEVEX = {"simplex_dual_edge_weight_strategy": 1}  # from a given basis, steepest edge is dear to set up
_FINE = {  # so that HiGHS sees our nudges, and adds none of its own
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "dual_simplex_cost_perturbation_multiplier": 0.0,
    "simplex_scale_strategy": 0,
}


def worth_asking(program: Program) -> bool:
    """One row takes one exact pivot, and a tiny program is solved before HiGHS is even imported."""
    rows = len(program.polytope.rows)
    return rows > 1 and min(rows, program.polytope.size) ** 2 * program.polytope.size > 1000


def suggest(program: Program, start: Basis | None = None) -> Basis | None:
    """Return a basis that is probably optimal for the values, the ties and any row ties."""
    return Aside(lambda: _in_stages(program, start)).answer()


def _in_stages(program: Program, start: Basis | None) -> Basis:
    """No float holds an infinitesimal, so each level of the program is an LP of its own."""
    n, m = program.polytope.size, len(program.polytope.rows)
    values = _scaled(_without_chasms(program.values))
    columns, rows = dict.fromkeys(range(n), (0.0, 1.0)), [(-inf, 1.0)] * m
    model = Model(program.polytope, values, columns, rows)
    if start is not None:
        model.start_at(start)
    # Where many rows compete, as in large auctions, interior points with a crossover are many times faster.
    many = start is None and 100 <= m <= n and 5 * max(map(len, program.polytope.rows)) < n
    if not model.run("ipm" if many else "simplex"):
        raise ArithmeticError("it found no optimum")
    model = _ties_broken(program, model, columns, rows)
    basis, found = model.basis(), model.highs.getSolution()
    if program.row_ties is None:
        return basis

    # As the capacities rise a little, x* moves within the cone of the limits that it touches.
    x, full = model.point(), [load > 1 - _ZERO for load in found.row_value]
    columns |= {j: (-inf, 0.0) if amount > 1 - _ZERO else FREE for j, amount in x.items()}
    if sum(bounds is FREE for bounds in columns.values()) == sum(full):
        return basis  # no other basis gives this point
    columns |= {j: (0.0, inf) for j in range(n) if j not in x}
    rows = [
        (-inf, t / TIE_RANGE) if touched else FREE for t, touched in zip(program.row_ties, full, strict=True)
    ]
    model = Model(program.polytope, values, columns, rows, **_DEVEX)
    model.start_at(basis)
    if not model.run("ipm" if sum(full) > 2 * n else "simplex"):
        return basis
    return _ties_broken(program, model, columns, rows).basis()


def _ties_broken(
    program: Program, model: Model, columns: Mapping[int, Bounds], rows: Sequence[Bounds]
) -> Model:
    """Maximise the tie weights on the optimal face of `model`: hold whatever has a non-zero reduced cost."""
    found = model.highs.getSolution()
    free = [j for j, cost in enumerate(found.col_dual) if abs(cost) <= _ZERO * _SCALE]
    tight = {i for i, dual in enumerate(found.row_dual) if abs(dual) > _ZERO * _SCALE}
    if len(free) <= len(tight):
        return model
    held = dict.fromkeys(model.point(), (1.0, 1.0))
    face = held | {j: columns[j] for j in free}
    rows = [(upper if i in tight else lower, upper) for i, (lower, upper) in enumerate(rows)]
    narrowed = Model(program.polytope, _scaled([program.ties[j] for j in face]), face, rows, **_DEVEX)
    narrowed.start_at(model.basis())
    return narrowed if narrowed.run() else model


class Guesses:
    """Quick suggestions for many programs that differ from one `program` in a few values.

    One model serves them all, with the ties as small finite nudges. That is one LP in place of four, and
    is nearly always right. Whoever asks must be ready for the times when it is not.
    """

    def __init__(self, program: Program, start: Basis) -> None:
        self._program, self._start = program, start
        self._largest = max(program.values) or 1
        self._model: Model | None = None
        self._latest: tuple[Mapping[int, int], Aside] | None = None

    def guess(self, changes: Mapping[int, int]) -> Basis | None:
        """Suggest a basis for the program with these values. A variable of value 0 is left out."""
        return self.begin(changes).answer()

    def begin(self, changes: Mapping[int, int]) -> Aside:
        """Set HiGHS to work on a `guess`, unless it is already. Meanwhile the caller is free."""
        if self._latest is None or self._latest[0] != changes:
            if self._latest:
                self._latest[1].answer()  # the model serves one thread at a time
            self._latest = changes, Aside(lambda: self._guess(changes))
        return self._latest[1]

    def _guess(self, changes: Mapping[int, int]) -> Basis | None:
        polytope, values, _, row_ties = self._program
        if self._model is None:
            objective = [self._nudged(j, value) for j, value in enumerate(values)]
            rows = [(-inf, 1 + 1e-7 * t / TIE_RANGE) for t in row_ties or ()]
            columns = dict.fromkeys(range(polytope.size), (0.0, 1.0))
            self._model = Model(polytope, objective, columns, rows, **_DEVEX, **_FINE)
            self._model.start_at(self._start)
            self._model.run()
            self._home: object = self._model.highs.getBasis()
        highs = self._model.highs
        for j, value in changes.items():
            if value:
                highs.changeColCost(j, self._nudged(j, value))
            else:  # the old basis then stays dual feasible
                highs.changeColBounds(j, 0, 0)
        highs.setBasis(self._home)
        basis = self._model.basis() if self._model.run() else None
        for j in changes:
            highs.changeColCost(j, self._nudged(j, values[j]))
            highs.changeColBounds(j, 0, 1)
        return basis

    def _nudged(self, j: int, value: int) -> float:
        return _SCALE * (value / self._largest + _ZERO * self._program.ties[j] / TIE_RANGE)


def _without_chasms(values: Sequence[int]) -> Sequence[int]:
    """Narrow each jump of over 2^18 between successive values, so that together they are about 2^16.

    Beside a bid that is priced to win, floats would take all others for ties, and leave the whole LP to
    exact pivots. Any wide jump gives nearly the same optimal basis.
    """
    lengths = sorted({value.bit_length() for value in values if value})
    jumps = [(lower, higher) for lower, higher in pairwise(lengths) if higher - lower > 18]
    if not jumps:
        return values
    kept = max(16 // len(jumps), 4)
    lifts = {k: sum(higher - lower - kept for lower, higher in jumps if k <= lower) for k in lengths}
    return [value and value << lifts[value.bit_length()] for value in values]


def _scaled(objective: Sequence[int]) -> list[float]:
    """Divide by the largest entry first, so that no float overflows."""
    largest = max(map(abs, objective)) or 1
    return [_SCALE * (entry / largest) for entry in objective]
