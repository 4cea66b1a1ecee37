"""The LP of an instance: from names to a numbered program, and from its solution back to names."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from refimpl.lp.maximize import solve_program
from refimpl.lp.program import Program, Solution, TieWeights
from refimpl.model.certificate import Relaxation
from refimpl.model.instance import Instance, welfare_in_units
from refimpl.model.polytope import NamedPolytope, Vector


class Relaxed(NamedTuple):
    """A solved LP on the variables that someone values; all others stay at 0.

    The program's variable j is `space`'s `variables[j]`, and its row i is `rows[i]`. Its values are the
    welfare times `unit`, which makes every single agent's values integers too.
    """

    space: NamedPolytope
    variables: list[int]
    rows: list[int]
    unit: int
    program: Program
    solution: Solution

    def named_point(self, point: Vector) -> dict[str, Fraction]:
        return {self.space.names[self.variables[j]]: amount for j, amount in point.fractions().items()}

    def named_duals(self, duals: Vector) -> dict[str, Fraction]:
        (y, denominator), space, named = duals, self.space, {}
        for k in sorted(y):
            p, q = space.scales[i := self.rows[k]].as_integer_ratio()
            named[space.constraints[i].name] = Fraction(y[k] * p, denominator * self.unit * q)
        return named

    def named(self) -> Relaxation:
        value, point, duals, (z, denominator), _ = self.solution
        bound_duals = self.named_point(Vector(z, denominator * self.unit))
        return Relaxation(value / self.unit, self.named_point(point), self.named_duals(duals), bound_duals)

    def optimum(self) -> Vector:
        """Return x*, numbered as in `space`."""
        x, denominator = self.solution.point
        return Vector({self.variables[j]: amount for j, amount in x.items()}, denominator)


def relax(instance: Instance, space: NamedPolytope, *, tie_seed: str = "0", hint: bool = True) -> Relaxed:
    """Solve the LP exactly, for its one canonical optimum."""
    totals, unit = welfare_in_units(instance)
    variables = [j for j, name in enumerate(space.names) if name in totals]
    names = [space.names[j] for j in variables]
    face, rows = space.polytope.face(variables)
    program = Program(face, [totals[name] for name in names], TieWeights(names, tie_seed))
    return Relaxed(space, variables, rows, unit, program, solve_program(program, hint=hint))


def in_units(value: Fraction, unit: int) -> int:
    return value.numerator * (unit // value.denominator)
