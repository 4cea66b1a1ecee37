"""Turn a nearly right lottery into an exact one near it. The checker, not this, vouches for the result.

The rescaled mean is projected onto the optimal face. Algorithm 2 then removes each variable's surplus,
and each shortfall is made up in outcomes that have room, the empty one first. This moves no more
probability than the means differ in L1. Only where there is no room does it take an LP (`reweighting`).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain

from refimpl.decomposition.numbered import EMPTY, NumberedLottery, Outcome, aligned, divided
from refimpl.decomposition.weakening import weaken
from refimpl.errors import LimitError
from refimpl.formats.lotteries.lottery import Entry
from refimpl.judging.repair.projection import Face, optimal_face, project
from refimpl.judging.repair.reweighting import any_optimum, reweighted
from refimpl.mechanism.relaxation import Relaxed
from refimpl.model.lottery import Lottery
from refimpl.model.numbers import over_common_denominator
from refimpl.model.polytope import Polytope, Vector


def repaired(
    entries: Sequence[Entry], x: Vector, relaxed: Relaxed, scale: Fraction
) -> NumberedLottery | None:
    """Return a lottery near the feasible `entries` whose mean times `scale` is an optimum near `x`.

    Returns None if no lottery at all has such a mean. Raises LimitError if that stays undecided.
    """
    face, values = face_of(relaxed)
    target = divided(project(x, face), scale)
    given = with_mass_one(entries, relaxed.space.position)
    lottery, short = adjusted(given, target, face.polytope)
    if not short:
        return lottery
    more = [*lottery.weights, *(frozenset([j]) for j in short)]
    try:
        return reweighted(given, more, any_optimum(face, values, relaxed.solution.value, scale))
    except LimitError as error:
        advice = "The lottery has no probability to spare: a slightly larger epsilon leaves room"
        raise LimitError(f"{error.cause}. {advice}") from None


def face_of(relaxed: Relaxed) -> tuple[Face, list[int]]:
    """Return all optima, and the values, over all variables of the space: also those that nobody values."""
    polytope, (y, denominator) = relaxed.space.polytope, relaxed.solution.duals
    values = [0] * polytope.size
    for j, value in zip(relaxed.variables, relaxed.program.values, strict=True):
        values[j] = value
    duals = Vector({relaxed.rows[i]: dual for i, dual in y.items()}, denominator)
    return optimal_face(polytope, values, duals), values


def adjusted(given: NumberedLottery, target: Vector, polytope: Polytope) -> tuple[NumberedLottery, list[int]]:
    """Return a lottery with the mean `target`, and the variables that stay short for lack of room."""
    lottery, wanted = aligned(given, target)
    mean = lottery.mean().numerators
    reached = {j: min(mean[j], amount) for j, amount in wanted.items() if j in mean}
    weakened = weaken(lottery, Vector(reached, lottery.total)).lottery
    weights = dict(weakened.weights)
    short = [j for j in sorted(wanted) if _strengthen(weights, j, wanted[j] - reached.get(j, 0), polytope)]
    return NumberedLottery(weights, weakened.total), short


def total_variation(entries: Sequence[Entry], lottery: Lottery[str]) -> Fraction:
    """Return half the sum, over all outcomes, of the differences in probability."""
    outcomes = [*(entry.chosen for entry in entries), *lottery]
    weights, total = over_common_denominator([*(-entry.probability for entry in entries), *lottery.values()])
    differences: dict[frozenset[str], int] = defaultdict(int)
    for outcome, weight in zip(outcomes, weights, strict=True):
        differences[outcome] += weight
    return Fraction(sum(map(abs, differences.values())), 2 * total)


def with_mass_one(entries: Sequence[Entry], position: dict[str, int], fill: bool = True) -> NumberedLottery:
    """Drop negative probabilities. With `fill`, the empty outcome takes any rest. Else all are scaled."""
    kept = [entry for entry in entries if entry.chosen and entry.probability > 0]
    amounts, total = over_common_denominator(entry.probability for entry in kept)
    weights: dict[Outcome, int] = defaultdict(int)
    for entry, amount in zip(kept, amounts, strict=True):
        weights[frozenset(map(position.__getitem__, entry.chosen))] += amount
    mass = sum(amounts)
    if fill and mass < total:
        weights[EMPTY] = total - mass
    return NumberedLottery(dict(weights), sum(weights.values()))


def _strengthen(weights: dict[Outcome, int], j: int, shortfall: int, polytope: Polytope) -> int:
    """Move weight from outcomes y to y + j wherever that is feasible. Return what is still short."""
    if shortfall == 0:
        return 0
    for outcome in chain([EMPTY], list(weights)):
        if outcome in weights and j not in outcome and polytope.broken_row(stronger := outcome | {j}) is None:
            amount = min(shortfall, weights[outcome])
            weights[stronger] = weights.get(stronger, 0) + amount
            weights[outcome] -= amount
            if weights[outcome] == 0:
                del weights[outcome]
            shortfall -= amount
            if shortfall == 0:
                break
    return shortfall
