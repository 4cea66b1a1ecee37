"""The LP of an instance: from names to a numbered program, and from its solution back to names."""

from __future__ import annotations

from fractions import Fraction
from math import lcm
from typing import NamedTuple

from refimpl.lp.maximize import solve_program
from refimpl.lp.program import Program, Solution, tie_weights
from refimpl.model.certificate import Relaxation
from refimpl.model.instance import Instance, welfare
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
        y = Vector(
            {self.rows[i]: dual for i, dual in duals.numerators.items()}, duals.denominator * self.unit
        )
        return {
            self.space.constraints[i].name: dual * self.space.scales[i] for i, dual in y.fractions().items()
        }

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
    totals = welfare(instance)
    variables = [j for j, name in enumerate(space.names) if name in totals]
    names = [space.names[j] for j in variables]
    unit = lcm(*{value.denominator for agent in instance.agents for value in agent.values.values()})
    face, rows = space.polytope.face(variables)
    program = Program(face, [in_units(totals[name], unit) for name in names], tie_weights(names, tie_seed))
    return Relaxed(space, variables, rows, unit, program, solve_program(program, hint=hint))


def in_units(value: Fraction, unit: int) -> int:
    return value.numerator * (unit // value.denominator)
