"""Repair with no probability to spare: an exact LP over the outcomes' probabilities λ.

With s = alpha (1 + epsilon), the exact lotteries are the solutions of the packing LP

    max <c, s σ(λ)>  subject to  s σ(λ) in X  and  Σ λ_y <= 1,

if it reaches the LP optimum. If it does not, no lottery is exact, for any x*. It is solved over the
known outcomes, and more are generated from its duals. That is NP-hard, hence the limits.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction

from refimpl.decomposition.numbered import EMPTY, NumberedLottery, Outcome
from refimpl.errors import LimitError, require
from refimpl.judging.repair.projection import Face, project, project_nearby
from refimpl.lp.maximize import solve_program
from refimpl.lp.program import Program, reduced_costs, tie_weights
from refimpl.model.polytope import Polytope, Vector

MAX_BASIS = 50  # of an LP with generated outcomes: these are degenerate beyond what floats resolve
MAX_ENTRIES = 500_000  # of all such LPs together
MAX_TRIES = 50_000  # of a variable in an outcome, in one search

_UNDECIDED = (
    "no repair was found, and none is ruled out: the lottery has no probability to spare, and the search "
    "for other outcomes reached its limit. A slightly larger epsilon in your program leaves room"
)


def reweighted(
    given: NumberedLottery,
    more: Iterable[Outcome],
    face: Face,
    values: Sequence[int],
    optimum: Fraction,
    scale: Fraction,
) -> NumberedLottery | None:
    """Return a lottery near `given` whose mean times `scale` is in the optimal `face`, or None if none is.

    The outcomes of `given` are tried first, then with `more`, and then with generated ones.
    """
    limits, full = _as_rows(face)
    usable = {j: value for j, value in enumerate(values) if face.fixed.get(j) != 0}  # no optimum has others

    def nearest(
        outcomes: Sequence[Outcome], method: Callable[[Vector, Face], Vector | None]
    ) -> NumberedLottery | None:
        start = {k: given.weights[y] for k, y in enumerate(outcomes) if y in given.weights}
        exact = Face(_program(outcomes, limits, usable, scale).polytope, {}, full)
        halves = method(Vector(start, 2 * given.total), exact)
        return None if halves is None else _mixture(outcomes, halves)

    outcomes = [y for y in given.weights if y and y <= usable.keys()]
    wider = [y for y in dict.fromkeys([*outcomes, *more]) if y and y <= usable.keys()]
    if mixture := nearest(outcomes, project_nearby) or nearest(wider, project_nearby):
        return mixture
    entries = 0
    while entries <= MAX_ENTRIES:
        solution = solve_program(_program(outcomes, limits, usable, scale), hint=True)
        if 2 * scale * solution.value == optimum:
            return nearest(outcomes, project)
        outcome = heavier_than(*_gains(solution.duals, limits, usable, scale), face.polytope)
        if outcome is None:
            return None
        require(outcome not in outcomes, "Repair, new column", "the improving outcome is already known")
        outcomes.append(outcome)
        entries += len(outcomes) * (len(limits.rows) + 1)
        if min(len(outcomes), len(limits.rows)) > MAX_BASIS:
            break
    raise LimitError(_UNDECIDED)


def _as_rows(face: Face) -> tuple[Polytope, list[int]]:
    """Return X with a row for each bound x_j <= 1 that is not implied or must be met, and the full rows."""
    polytope, capacities = face.polytope, face.polytope.capacities
    bounded = [
        j
        for j, column in enumerate(polytope.columns)
        if face.fixed.get(j, all(a < capacities[i] for i, a in column.items()))
    ]
    met = [i for i, j in enumerate(bounded, len(capacities)) if j in face.fixed]
    rows = [*polytope.rows, *({j: 1} for j in bounded)]
    return Polytope(polytope.size, rows, [*capacities, *[1] * len(bounded)]), [*face.full, *met]


def _program(
    outcomes: Sequence[Outcome], limits: Polytope, values: Mapping[int, int], scale: Fraction
) -> Program:
    """Return the LP above, with its objective over 2 s and the row of the mass last.

    Its variables are λ/2, so that their bounds of 1 have no duals. Rows are doubled, since the LP takes
    capacity 1 to mean weights of 1.
    """
    rows: list[dict[int, int]] = [{} for _ in limits.rows]
    for k, outcome in enumerate(outcomes):
        for i, load in limits.loads(dict.fromkeys(outcome, 1)).items():
            rows[i][k] = 4 * scale.numerator * load
    capacities = [2 * scale.denominator * capacity for capacity in limits.capacities]
    polytope = Polytope(len(outcomes), [*rows, dict.fromkeys(range(len(outcomes)), 4)], [*capacities, 2])
    return Program(polytope, [sum(values[j] for j in y) for y in outcomes], tie_weights(range(len(outcomes))))


def _gains(
    duals: Vector, limits: Polytope, values: Mapping[int, int], scale: Fraction
) -> tuple[int, dict[int, int]]:
    """Return a bar and positive gains: an outcome improves `_program` if its gains sum to more."""
    y = dict(duals.numerators)
    bar = 4 * y.pop(len(limits.rows), 0)
    prices = Vector({i: 4 * scale.numerator * dual for i, dual in y.items()}, duals.denominator)
    gains = reduced_costs(limits, [values.get(j, 0) for j in range(limits.size)], prices)
    return bar, {j: gain for j, gain in enumerate(gains) if gain > 0}


def _mixture(outcomes: Sequence[Outcome], halves: Vector) -> NumberedLottery:
    weights = {outcomes[k]: 2 * half for k, half in sorted(halves.numerators.items())}
    total = halves.denominator
    if rest := total - sum(weights.values()):
        weights[EMPTY] = rest
    return NumberedLottery(weights, total)


def heavier_than(bar: int, weights: Mapping[int, int], polytope: Polytope) -> Outcome | None:
    """Return a feasible outcome whose positive `weights` sum to more than `bar`, or None if none does.

    Branch and bound, heaviest variable first. The outcome is the best that MAX_TRIES reveal.
    """
    best, tries = None, 0
    stack = [(EMPTY, 0, sorted(weights, key=lambda j: (-weights[j], j)))]  # each candidate fits its outcome
    while stack and tries <= MAX_TRIES:
        outcome, weight, candidates = stack.pop()
        if weight > bar:
            best, bar = outcome, weight
        if weight + sum(map(weights.__getitem__, candidates)) > bar:
            tries += len(candidates)
            j, *others = candidates
            larger = outcome | {j}
            stack += [
                (outcome, weight, others),
                (larger, weight + weights[j], _fitting(others, larger, polytope)),
            ]
    if best is None and stack:
        raise LimitError(_UNDECIDED)
    return best


def _fitting(candidates: Iterable[int], outcome: Outcome, polytope: Polytope) -> list[int]:
    loads, capacities = polytope.loads(dict.fromkeys(outcome, 1)), polytope.capacities
    return [
        j
        for j in candidates
        if all(loads.get(i, 0) + a <= capacities[i] for i, a in polytope.columns[j].items())
    ]
