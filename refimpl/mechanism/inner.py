"""The optimum over an inner range: the best of its parts' optima, with duals that bound every part."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from refimpl.lp.maximize import solve_program
from refimpl.lp.program import Program
from refimpl.mechanism.relaxation import Relaxed
from refimpl.model.certificate import Range, Relaxation
from refimpl.ranges.part import Part
from refimpl.ranges.rule import parts_of


class PartOptimum(NamedTuple):
    """`relaxed` is the LP over the part's limits. The part's own optimum is that, over `alpha`."""

    part: Part
    relaxed: Relaxed

    @property
    def alpha(self) -> Fraction:
        return self.part.verifier.alpha

    @property
    def value(self) -> Fraction:
        return self.relaxed.solution.value / self.relaxed.unit / self.alpha

    def current(self) -> PartOptimum:
        """Return the same solution, with the rows that the part has made since."""
        limits = self.part.limits
        face, rows = limits.polytope.face(self.relaxed.variables)
        program = self.relaxed.program._replace(polytope=face)
        return self._replace(relaxed=self.relaxed._replace(space=limits, rows=rows, program=program))


class InnerOptimum(NamedTuple):
    """`bound` is the LP over all of X."""

    bound: Relaxed
    parts: list[PartOptimum]

    @property
    def best(self) -> PartOptimum:
        return max(self.parts, key=lambda optimum: optimum.value)

    def named(self) -> Relaxation:
        best = self.best
        point = best.relaxed.named_point(best.relaxed.solution.point)
        duals = {k: y for _, part in self.parts for k, y in part.named_duals(part.solution.duals).items()}
        return Relaxation(best.value, {name: x / best.alpha for name, x in point.items()}, duals, {})

    def range(self) -> Range:
        alphas = {optimum.part.name: optimum.alpha for optimum in self.parts}
        return Range(tuple(alphas), alphas.get("scaled"), self.bound.named())


def inner_optimum(bound: Relaxed, *, hint: bool = True) -> InnerOptimum:
    """Return the canonical optimum of each part, for the values and tie weights of `bound`."""
    return InnerOptimum(bound, [_optimum(part, bound, hint) for part in parts_of(bound.space, hint=hint)])


def _optimum(part: Part, bound: Relaxed, hint: bool) -> PartOptimum:
    if part.name in ("whole", "scaled"):  # their limits are X
        return PartOptimum(part, bound._replace(space=part.limits))
    kept = [k for k, j in enumerate(bound.variables) if j not in part.fixed]
    variables, values, ties = (
        [entries[k] for k in kept] for entries in (bound.variables, bound.program.values, bound.program.ties)
    )
    part.prepare(dict(zip(variables, values, strict=True)))
    basis = None
    while True:  # each round adds a row, and a part has finitely many
        face, rows = part.limits.polytope.face(variables)
        program = Program(face, values, ties)
        solution = solve_program(program, hint=hint, start=basis)
        relaxed, basis = Relaxed(part.limits, variables, rows, bound.unit, program, solution), solution.basis
        if not part.cuts_off(relaxed.optimum()):
            return PartOptimum(part, relaxed)
