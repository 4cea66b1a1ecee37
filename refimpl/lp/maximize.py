"""The way in to the LP: from weights on a polytope to the canonical optimum."""

from collections.abc import Mapping
from functools import partial

from refimpl.lp import hint as hints
from refimpl.lp.one_row import critical_basis
from refimpl.lp.program import Basis, Program, Solution, TieWeights, with_row_ties
from refimpl.lp.sifting import by_columns, by_rows
from refimpl.lp.simplex import optimize
from refimpl.model.polytope import Polytope, Vector


def solve_program(program: Program, *, hint: bool, start: Basis | None = None) -> Solution:
    """Return the canonical optimum. Nothing in it depends on `hint`, and its point not on `start`."""
    return _solved(with_row_ties(program) if hints.worth_asking(program) else program, hint, start)


def best_vertex(polytope: Polytope, weights: Mapping[int, int], *, hint: bool) -> Vector:
    """Return a vertex of X that maximises the positive `weights`, and is 0 elsewhere."""
    variables = sorted(weights)
    program = Program(polytope.face(variables)[0], [weights[j] for j in variables], TieWeights(variables))
    x, denominator = _solved(program, hint, None).point
    return Vector({variables[position]: amount for position, amount in x.items()}, denominator)


def _solved(program: Program, hint: bool, start: Basis | None) -> Solution:
    n, m = program.polytope.size, len(program.polytope.rows)
    short, long = sorted([n, m])
    # Sifting pays on assignments and graphs. With more entries, its rounds cost more than the whole LP.
    if start is None and 100 <= short <= long // 12 and sum(map(len, program.polytope.rows)) <= 2 * long:
        return (by_columns if n > m else by_rows)(program, partial(_directly, hint))
    return _directly(hint, program, start)


def _directly(hint: bool, program: Program, start: Basis | None) -> Solution:
    if hint and hints.worth_asking(program):
        start = hints.suggest(program, start) or start
    elif len(program.polytope.rows) == 1:
        start = start or critical_basis(program)
    return optimize(program, start)
