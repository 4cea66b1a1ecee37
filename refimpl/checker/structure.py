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
    count = len(rows) + len(set[str]().union(*(row.weights for row in rows.values())))
    unit = common_denominator((row.capacity for row in rows.values()), count)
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
    """Whether all weights are 1, and the rows form two families in which overlapping rows are nested."""
    return all(map(is_unit, rows.values())) and _sides(list(rows.values()), nesting=True) is not None


def is_assignment(rows: Rows) -> bool:
    """Whether the rows split into two families of disjoint rows, one of which has only capacities of 1."""
    listed = sorted(rows.values(), key=lambda row: row.capacity == 1)
    sides = _sides(listed, nesting=False)
    return sides is not None and all(sides[i] for i, row in enumerate(listed) if row.capacity > 1)


def _sides(rows: list[Row], nesting: bool) -> dict[int, bool] | None:
    """Put rows that overlap on opposite sides, but for nested ones if `nesting`; or return None.

    The first row of each connected group is on the side True.
    """
    sets = [set(row.weights) for row in rows]
    holders = defaultdict(list)
    for i, members in enumerate(sets):
        for j in members:
            holders[j].append(i)
    sides: dict[int, bool] = {}
    for first in range(len(sets)):
        reached = [] if first in sides else [first]
        sides.setdefault(first, True)
        for i in reached:  # grows, but holds each row once
            for k in set[int]().union(*map(holders.__getitem__, sets[i])) - {i}:
                if sides.get(k) == (not sides[i]) or (nesting and (sets[i] <= sets[k] or sets[k] <= sets[i])):
                    continue
                if k in sides:
                    return None
                sides[k] = not sides[i]
                reached.append(k)
    return sides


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


def alpha_by_count(rows: Rows) -> Fraction:
    """Return 1 + max(1, m/q)."""
    return 1 + max(Fraction(1), Fraction(len(rows), fit_together(rows) if rows else 1))
