"""What the constraints alone say about X. Inner ranges and proofs of alpha are read off from it."""

from collections import defaultdict
from fractions import Fraction
from itertools import accumulate
from math import gcd

from .exact import common_denominator
from .model import Instance, Row

Rows = dict[str, Row]


def normal_rows(instance: Instance) -> Rows:
    """Return the rows that can bind, on the variables that fit, in lowest terms, and each only once."""
    rows, seen = {}, set()
    for name in sorted(instance.rows):
        row = instance.rows[name]
        weights = {j: a for j, a in row.weights.items() if j not in instance.oversized}
        if sum(weights.values()) > row.capacity:
            if (divisor := gcd(row.capacity, *weights.values())) > 1:
                weights = {j: a // divisor for j, a in weights.items()}
            if (content := (frozenset(weights.items()), row.capacity // divisor)) not in seen:
                seen.add(content)
                rows[name] = Row(weights, row.capacity // divisor, 1)
    return rows


def sizes(rows: Rows) -> tuple[dict[str, int], int]:
    """Return each variable's sum of a_ij / b_i, over one denominator. A variable in no row has 0."""
    unit = common_denominator(
        (row.capacity for row in rows.values()), sum(len(r.weights) for r in rows.values())
    )
    totals: dict[str, int] = defaultdict(int)
    for weights, capacity, _, _ in rows.values():
        factor = unit // capacity
        for j, a in weights.items():
            totals[j] += a * factor
    return totals, unit


def is_unit(row: Row) -> bool:
    return set(row.weights.values()) == {1}


def are_disjoint(rows: list[Row]) -> bool:
    return len(set[str]().union(*(row.weights for row in rows))) == sum(len(row.weights) for row in rows)


def is_laminar(rows: Rows) -> bool:
    """Whether all weights are 1, and the rows split into two families in which no two cross.

    Two rows cross if they overlap and neither holds the other. This two-colours the graph of crossings.
    """
    if not all(map(is_unit, rows.values())):
        return False
    sets = [set(row.weights) for row in rows.values()]
    holders = defaultdict(list)
    for i, members in enumerate(sets):
        for j in members:
            holders[j].append(i)
    colours: dict[int, bool] = {}
    for first in range(len(sets)):
        reached = [] if first in colours else [first]
        colours.setdefault(first, True)
        for i in reached:  # grows, but holds each row once
            for k in set[int]().union(*map(holders.__getitem__, sets[i])):
                if colours.get(k) == (not colours[i]) or sets[i] <= sets[k] or sets[k] <= sets[i]:
                    continue
                if k in colours:
                    return False
                colours[k] = not colours[i]
                reached.append(k)
    return True


def weighted_rows(rows: Rows) -> Rows:
    """Return all rows but those of unit weights, if no two of those overlap; or else all rows."""
    others = {name: row for name, row in rows.items() if not is_unit(row)}
    return others if are_disjoint([row for name, row in rows.items() if name not in others]) else rows


def reserve_share(rows: Rows) -> Fraction:
    """Return the largest size in the weighted rows. No reserve takes a larger share of a capacity."""
    totals, unit = sizes(weighted_rows(rows))
    return Fraction(max(totals.values(), default=0), unit)


def fit_together(rows: Rows) -> int:
    """Return the largest q such that any q variables fit together. There must be a row."""
    return min(
        sum(load <= row.capacity for load in accumulate(sorted(row.weights.values(), reverse=True)))
        for row in rows.values()
    )
