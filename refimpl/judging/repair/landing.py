"""Turn a nearly right lottery into one whose mean is exactly a given point. The checker vouches for it.

Two laminar families always have a repair (`peeling`). Other packing rows are mended as for an optimum.
On the rest, and where that finds no room, variables are exchanged in a small share of some outcomes
(`exchanges`). If tight quotas keep chance from passing between some classes of variables, a linear
system first gives each class its total (`balancing`). The last resort is a search (`reweighting`).
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from refimpl.decomposition.flows import out_of_reach
from refimpl.decomposition.network import bihierarchy_of
from refimpl.decomposition.numbered import NumberedLottery
from refimpl.errors import LimitError, require
from refimpl.judging.region import Region
from refimpl.judging.repair.balancing import balanced
from refimpl.judging.repair.exchanges import Exchanges
from refimpl.judging.repair.peeling import peeled
from refimpl.judging.repair.repair import adjusted
from refimpl.judging.repair.reweighting import Goal, reweighted
from refimpl.judging.search import UNDECIDED
from refimpl.model.polytope import Polytope, Vector

MAX_VARIABLES = 80  # of the last resort, whose LP has a row for each and is very degenerate


def landed(given: NumberedLottery, mean: Mapping[str, Fraction], region: Region) -> NumberedLottery | None:
    """Return a lottery near the feasible `given` with this positive `mean`, which keeps every capacity.

    Returns None if no lottery at all has that mean. Raises LimitError if that stays undecided.
    """
    target = region.space.numbered(mean)
    if _has_mean(given, target):
        return given
    loads = region.polytope.loads(target.numerators)
    if any(loads[i] < minimum * target.denominator for i, minimum in region.minimums.items()):
        return None
    families = bihierarchy_of(region.instance)
    if isinstance(families, str):
        lottery = _on_any_rows(given, target, region)
    else:
        lottery = None if out_of_reach(mean, families) else peeled(given, target, families, region.space)
    require(lottery is None or _has_mean(lottery, target), "Repair, landing", "the mean is not the point")
    return lottery


def _has_mean(lottery: NumberedLottery, target: Vector) -> bool:
    return lottery.has_mass_one() and lottery.mean().reduced() == target


def _on_any_rows(given: NumberedLottery, target: Vector, region: Region) -> NumberedLottery | None:
    if not region.minimums:
        lottery, short = adjusted(given, target, region.polytope)
        if not short:
            return lottery
    exchanges = Exchanges(region, target)
    if weights := {y: weight for y, weight in given.weights.items() if exchanges.on_face(y)}:
        given = NumberedLottery(weights, sum(weights.values()))  # no exact lottery has any of the others
    variables = [*target.numerators, exchanges.nobody]
    lottery, done = exchanges.routed(given, [variables])
    if done:
        return lottery
    classes = [members for members in exchanges.classes(given.weights) if exchanges.nobody not in members]
    free = sorted(set(variables).difference(*classes))  # nobody's class may have any total
    if even := balanced(given, classes, target):
        exchanged, done = exchanges.routed(even, [*classes, free])
        if done:
            return exchanged
    if len(target.numerators) > MAX_VARIABLES:
        raise LimitError(f"{UNDECIDED} of {MAX_VARIABLES} variables")
    return reweighted(given, lottery.weights, _goal(target, region))


def _goal(target: Vector, region: Region) -> Goal:
    x, q = target
    limits = Polytope(region.polytope.size, [{j: q} for j in x], list(x.values()))
    optimum = Fraction(sum(x.values()), q)
    return Goal(
        limits, range(len(x)), dict.fromkeys(x, 1), optimum, Fraction(1), region.polytope, region.minimums
    )
