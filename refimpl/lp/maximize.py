"""The way in to the LP: from weights on a polytope to the canonical optimum."""

from collections.abc import Mapping

from refimpl.lp import hint as hints
from refimpl.lp.program import Basis, Program, Solution, tie_weights
from refimpl.lp.simplex import optimize
from refimpl.model.polytope import Polytope, Vector


def solve_program(program: Program, *, hint: bool, start: Basis | None = None) -> Solution:
    """Return the canonical optimum. Its point depends on neither `hint` nor `start`; its duals may."""
    if hint and hints.worth_asking(program):
        start = hints.suggest(program, start) or start
    return optimize(program, start)


def best_vertex(polytope: Polytope, weights: Mapping[int, int], *, hint: bool) -> Vector:
    """Return a vertex of X that maximises the positive `weights`, and is 0 elsewhere."""
    variables = sorted(weights)
    program = Program(polytope.face(variables)[0], [weights[j] for j in variables], tie_weights(variables))
    x, denominator = solve_program(program, hint=hint).point
    return Vector({variables[position]: amount for position, amount in x.items()}, denominator)
