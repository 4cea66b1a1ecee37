"""Rows that split into two laminar families, as a flow network (Budish, Che, Kojima and Milgrom, 2013).

Each family is a tree, with a node for each row and a root above them. Flow runs down the first tree,
across on one arc for each variable, up the second tree, and from its root back to the first. The arc
above a row then carries that row's sum, so circulations within the arcs' bounds are the points of X.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from refimpl.errors import quote, quote_some
from refimpl.model.instance import Instance, in_integers, oversized_in
from refimpl.model.laminar import Crossing, split


class Quota(NamedTuple):
    """The constraint `name` says that from `low` to `high` of its `members` are chosen."""

    name: str
    members: frozenset[str]
    low: Fraction
    high: Fraction


class Bihierarchy(NamedTuple):
    """Two laminar families, each with its largest quota first."""

    first: list[Quota]
    second: list[Quota]


def bihierarchy_of(instance: Instance) -> Bihierarchy | str:
    """Return the rows of `instance` as two laminar families, or say why they are none.

    Oversized variables, the scale of a row, and rows that never bind or that one other row implies,
    make no difference. Nor does the order of the rows.
    """
    constraints = sorted(instance.constraints, key=lambda constraint: constraint.name)
    rows = list(map(in_integers, constraints))
    oversized = oversized_in(rows)
    quotas = []
    for constraint, row in zip(constraints, rows, strict=True):
        weights = {name: weight for name, weight in row.weights.items() if name not in oversized}
        if not weights or (not constraint.minimum and sum(weights.values()) <= row.capacity):
            continue
        if len(set(weights.values())) > 1:
            return f"constraint {quote(constraint.name)} has unequal weights"
        unit = constraint.weights[next(iter(weights))]
        quotas.append(
            Quota(constraint.name, frozenset(weights), constraint.minimum / unit, constraint.capacity / unit)
        )
    quotas = _not_implied(quotas)
    answer = split([quota.members for quota in quotas])
    if isinstance(answer, Crossing):
        names = quote_some(sorted(quotas[i].name for i in answer.rows), 9)
        how = "each cross the other two" if len(answer.rows) == 3 else "cross in a ring of odd length"
        return f"the constraints {names} {how} (they overlap, and neither holds the other)"
    return Bihierarchy([quotas[i] for i in answer.first], [quotas[i] for i in answer.second])


def _not_implied(quotas: list[Quota]) -> list[Quota]:
    """Leave out each quota with no minimum that lies within another whose maximum is no larger."""
    kept: list[Quota] = []
    holders: dict[str, list[Quota]] = defaultdict(list)
    for quota in sorted(quotas, key=lambda quota: (-len(quota.members), quota.high, -quota.low)):
        around = holders[min(quota.members)]
        if quota.low or not any(
            other.high <= quota.high and other.members >= quota.members for other in around
        ):
            kept.append(quota)
            for name in quota.members:
                holders[name].append(quota)
    return kept


class Network:
    """The arcs of the variables `names`, then those above the `quotas`, then the one between the roots.

    Every other variable is 0. Nodes 0 and 1 are the roots.
    """

    def __init__(self, families: Bihierarchy, names: Sequence[str]) -> None:
        self.names = names
        self.quotas = [*families.first, *families.second]
        index = {name: j for j, name in enumerate(names)}
        self.members = [[index[name] for name in quota.members if name in index] for quota in self.quotas]
        lowest = [0] * len(names), [1] * len(names)  # each variable's smallest row so far, in each tree
        above = []
        for i, members in enumerate(self.members):
            tree, node = int(i >= len(families.first)), i + 2
            parent = lowest[tree][members[0]] if members else tree
            above.append((node, parent) if tree else (parent, node))
            for j in members:
                lowest[tree][j] = node
        self.arcs = [*zip(*lowest, strict=True), *above, (1, 0)]

    def flow_of(self, amounts: Sequence[int]) -> list[int]:
        """Return the circulation that has these `amounts` on the variables' arcs."""
        return [*amounts, *(sum(map(amounts.__getitem__, row)) for row in self.members), sum(amounts)]
