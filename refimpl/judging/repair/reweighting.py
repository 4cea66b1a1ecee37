"""Repair with no probability to spare: an exact LP over the outcomes' probabilities λ.

With s = alpha (1 + epsilon), the exact lotteries are the solutions of the packing LP

    max <c, s σ(λ)>  subject to  s σ(λ) in X  and  Σ λ_y <= 1,

if it reaches the LP optimum. If it does not, no lottery is exact, for any x*. It is solved over the
known outcomes, and more are generated from its duals. That is NP-hard, hence the limits.

A given point is the one optimum of Σ x_j over the box below it, so it is reached in the same way. Where
minimums rule out the empty outcome, Σ λ_y joins the objective, and must reach 1.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from refimpl.decomposition.numbered import EMPTY, NumberedLottery, Outcome
from refimpl.errors import LimitError, require
from refimpl.judging.repair.projection import Face, project, project_nearby
from refimpl.judging.search import UNDECIDED, heavier_than
from refimpl.lp.maximize import solve_program
from refimpl.lp.program import Program, reduced_costs, tie_weights
from refimpl.model.polytope import Polytope, Vector

MAX_BASIS = 50  # of an LP with generated outcomes: these are degenerate beyond what floats resolve
MAX_ENTRIES = 500_000  # of all such LPs together


class Goal(NamedTuple):
    """The mean times `scale` must keep the `limits` and fill those that are `full`.

    That is so iff its `values` sum to `optimum`. An outcome may choose only the variables listed there,
    and must keep the rows of `polytope` with their `minimums`.
    """

    limits: Polytope
    full: Sequence[int]
    values: Mapping[int, int]
    optimum: Fraction
    scale: Fraction
    polytope: Polytope
    minimums: Mapping[int, int]

    @property
    def mass_value(self) -> int:
        return int(bool(self.minimums))


def any_optimum(face: Face, values: Sequence[int], optimum: Fraction, scale: Fraction) -> Goal:
    """Return the goal of the optimal `face`, with a row for each x_j <= 1 not implied or that must be met."""
    polytope, capacities = face.polytope, face.polytope.capacities
    bounded = [
        j
        for j, column in enumerate(polytope.columns)
        if face.fixed.get(j, all(a < capacities[i] for i, a in column.items()))
    ]
    met = [i for i, j in enumerate(bounded, len(capacities)) if j in face.fixed]
    rows = [*polytope.rows, *({j: 1} for j in bounded)]
    limits = Polytope(polytope.size, rows, [*capacities, *[1] * len(bounded)])
    usable = {j: value for j, value in enumerate(values) if face.fixed.get(j) != 0}  # no optimum has others
    return Goal(limits, [*face.full, *met], usable, optimum, scale, polytope, {})


def reweighted(given: NumberedLottery, more: Iterable[Outcome], goal: Goal) -> NumberedLottery | None:
    """Return a lottery near `given` that meets `goal`, or None if no lottery does.

    The outcomes of `given` are tried first, then with `more`, and then with generated ones.
    """
    limits, usable = goal.limits, goal.values.keys()
    full = [*goal.full, *[len(limits.rows)] * goal.mass_value]

    def nearest(
        outcomes: Sequence[Outcome], method: Callable[[Vector, Face], Vector | None]
    ) -> NumberedLottery | None:
        start = {k: given.weights[y] for k, y in enumerate(outcomes) if y in given.weights}
        halves = method(Vector(start, 2 * given.total), Face(_program(outcomes, goal).polytope, {}, full))
        return None if halves is None else _lottery(outcomes, halves)

    outcomes = [y for y in given.weights if y and y <= usable]
    wider = [y for y in dict.fromkeys([*outcomes, *more]) if y and y <= usable]
    if lottery := nearest(outcomes, project_nearby) or nearest(wider, project_nearby):
        return lottery
    entries = 0
    while entries <= MAX_ENTRIES:
        solution = solve_program(_program(outcomes, goal), hint=True)
        if 2 * goal.scale * solution.value == goal.optimum + goal.mass_value:
            return nearest(outcomes, project)
        outcome = heavier_than(*_gains(solution.duals, goal), goal.polytope, goal.minimums)
        if outcome is None:
            return None
        require(outcome not in outcomes, "Repair, new column", "the improving outcome is already known")
        outcomes.append(outcome)
        entries += len(outcomes) * (len(limits.rows) + 1)
        if min(len(outcomes), len(limits.rows)) > MAX_BASIS:
            break
    raise LimitError(UNDECIDED)


def _program(outcomes: Sequence[Outcome], goal: Goal) -> Program:
    """Return the LP above, with its objective over 2 s and the row of the mass last.

    Its variables are λ/2, so that their bounds of 1 have no duals. Rows are doubled, since the LP takes
    capacity 1 to mean weights of 1.
    """
    rows: list[dict[int, int]] = [{} for _ in goal.limits.rows]
    for k, outcome in enumerate(outcomes):
        for i, load in goal.limits.loads(dict.fromkeys(outcome, 1)).items():
            rows[i][k] = 4 * goal.scale.numerator * load
    capacities = [2 * goal.scale.denominator * capacity for capacity in goal.limits.capacities]
    polytope = Polytope(len(outcomes), [*rows, dict.fromkeys(range(len(outcomes)), 4)], [*capacities, 2])
    values = [sum(goal.values[j] for j in y) + goal.mass_value for y in outcomes]
    return Program(polytope, values, tie_weights(range(len(outcomes))))


def _gains(duals: Vector, goal: Goal) -> tuple[int, dict[int, int]]:
    """Return a bar and the gains that matter: an outcome improves `_program` if its gains sum to more."""
    limits, y = goal.limits, dict(duals.numerators)
    bar = 4 * y.pop(len(limits.rows), 0) - goal.mass_value * duals.denominator
    prices = Vector({i: 4 * goal.scale.numerator * dual for i, dual in y.items()}, duals.denominator)
    gains = reduced_costs(limits, [goal.values.get(j, 0) for j in range(limits.size)], prices)
    return bar, {j: gains[j] for j in sorted(goal.values) if gains[j] > 0 or goal.minimums}


def _lottery(outcomes: Sequence[Outcome], halves: Vector) -> NumberedLottery:
    weights = {outcomes[k]: 2 * half for k, half in sorted(halves.numerators.items())}
    total = halves.denominator
    if rest := total - sum(weights.values()):
        weights[EMPTY] = rest
    return NumberedLottery(weights, total)
