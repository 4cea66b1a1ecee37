"""Algorithm 2 in integers, with an index of the outcomes that hold each variable."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from flint import fmpq

from refimpl.decomposition.numbered import NumberedLottery, Outcome, aligned
from refimpl.errors import require
from refimpl.model.polytope import Vector
from refimpl.paper.algorithm_2 import moved, step_bound


class Weakening(NamedTuple):
    lottery: NumberedLottery
    steps: int
    step_bound: int


def weaken(lottery: NumberedLottery, target: Vector) -> Weakening:
    """Return a lottery whose mean is exactly `target`, which the mean of `lottery` must dominate.

    Outcomes only lose variables, so they stay feasible. Each variable with a surplus adds at most one
    outcome. Where the paper picks any y, this picks the newest: after a split, that one often has just
    the surplus of the next variable too, and no further split is needed.
    """
    (start, total), x = aligned(lottery, target)
    outcomes, weights = [set(y) for y in start], list(start.values())
    holders: dict[int, list[int]] = defaultdict(list)  # for each variable, the outcomes that choose it
    for y, outcome in enumerate(outcomes):
        for k in outcome:
            holders[k].append(y)

    bound = int(step_bound(fmpq(len(holders)), len(start)))
    steps = surpluses = 0
    for k in sorted(holders):
        surplus = sum(map(weights.__getitem__, holders[k])) - x.get(k, 0)
        surpluses += surplus > 0
        while surplus > 0:
            steps += 1
            require(steps <= bound, "Theorem 3, step bound", "weakening takes too many steps")
            y = holders[k][-1]
            amount = moved(weights[y], surplus)
            surplus -= amount
            if amount == weights[y]:
                outcomes[holders[k].pop()].remove(k)
                continue
            weights[y] -= amount
            weaker = outcomes[y] - {k}
            for other in weaker:
                holders[other].append(len(outcomes))
            outcomes.append(weaker)
            weights.append(amount)
        require(
            len(outcomes) <= len(start) + surpluses,
            "Theorem 3, support growth",
            "one variable added more than one outcome",
        )

    merged: dict[Outcome, int] = defaultdict(int)
    for outcome, weight in zip(outcomes, weights, strict=True):
        merged[frozenset(outcome)] += weight
    result = NumberedLottery(dict(merged), total)
    require(
        result.has_mass_one() and result.mean().numerators == x,
        "Theorem 3, exactness",
        "the result is not a lottery whose mean is the target",
    )
    return Weakening(result, steps, bound)
