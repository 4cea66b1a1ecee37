"""Repair on two laminar families: keep as much of each outcome as the point allows, and decompose the rest.

What is left of the point, over the probability that is left, stays in X, so flows can finish. An outcome
is cut short only by a bound that it does not meet itself, and whose slack has run out. As an outcome's
own slack is then at least 1, each bound costs about as much probability as the given lottery missed it by.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from math import ceil, floor

from refimpl.decomposition.flows import by_flows
from refimpl.decomposition.network import Bihierarchy
from refimpl.decomposition.numbered import NumberedLottery, Outcome, aligned
from refimpl.model.polytope import NamedPolytope, Polytope, Vector
from refimpl.paper.notation import Scalar


def takeable(weight: Scalar, slack: Scalar, own_slack: Scalar) -> Scalar:
    """Return as much of `weight` as a bound with `slack` allows to an outcome that has `own_slack` in it."""
    return slack // own_slack if weight * own_slack > slack else weight


def peeled(
    given: NumberedLottery, target: Vector, families: Bihierarchy, space: NamedPolytope
) -> NumberedLottery:
    """Return a lottery near `given` with the mean `target`, which keeps the quotas' whole bounds."""
    quotas = [*families.first, *families.second]
    members = [{space.position[name]: 1 for name in quota.members} for quota in quotas]
    rows = Polytope(len(space.names), members, [floor(quota.high) for quota in quotas])
    bounds = enumerate(zip((ceil(quota.low) for quota in quotas), rows.capacities, strict=True))
    unequal = [(i, low, high) for i, (low, high) in bounds if low < high]  # every outcome meets the others

    (weights, total), rest = aligned(given, target)
    uncapped = {j for j in rest if all(rows.capacities[i] > 1 for i in rows.columns[j])}  # x_j <= 1 can bind
    mass, loads = total, Counter(rows.loads(rest))
    kept: Counter[Outcome] = Counter()
    for outcome, weight in sorted(weights.items(), key=lambda entry: -entry[1]):
        own = rows.loads(dict.fromkeys(outcome, 1))
        fullest = max(map(rest.__getitem__, uncapped - outcome), default=0)
        weight = min([weight, mass - fullest, *(rest.get(j, 0) for j in outcome)])
        for i, low, high in unequal:
            weight = takeable(weight, loads[i] - low * mass, own[i] - low)
            weight = takeable(weight, high * mass - loads[i], high - own[i])
        if weight:
            kept[outcome] = weight
            mass -= weight
            loads.subtract({i: weight * load for i, load in own.items()})
            rest.update({j: rest[j] - weight for j in outcome})
    if mass:
        point = {space.names[j]: Fraction(amount, mass) for j, amount in rest.items()}
        for chosen, chance in by_flows(point, families).items():
            kept[frozenset(map(space.position.__getitem__, chosen))] += int(chance * mass)
    return NumberedLottery(dict(kept), total)
