"""A polytope's rows without their spelling.

Every variable fits alone, so X has full dimension. Then the rows that no others imply are its facets, and
are the same, up to a factor, however X was written down.
"""

from collections.abc import Mapping
from math import gcd
from typing import TypeAlias

from refimpl.lp.maximize import best_vertex
from refimpl.model.polytope import Polytope

Row: TypeAlias = tuple[tuple[tuple[int, int], ...], int]  # (variable, weight) in order, and the limit

_LOOKS = 20_000_000  # at a weight, and 100 more for each weight there is; then the remaining rows are kept
_LOOKS_IN_LP = 25  # for each of its weights


def in_lowest_terms(weights: Mapping[int, int], limit: int) -> Row:
    divisor = gcd(limit, *weights.values())
    return tuple((j, weights[j] // divisor) for j in sorted(weights)), limit // divisor


def facets(polytope: Polytope) -> tuple[Polytope, bool]:
    """Return the same polytope with only the rows that it needs, in an order that they themselves fix.

    Also return whether every row was settled within the limit. If not, some that are kept may be idle.
    The given rows must be distinct and in lowest terms, as `polytope_of` leaves them.
    """
    left, settled, needed = _LOOKS + 100 * sum(map(len, polytope.rows)), True, []
    for i, row in enumerate(polytope.rows):
        settled = left >= 0
        implied, looks = _is_implied(polytope, i) if settled else (False, 0)
        left -= looks
        if not implied:
            needed.append(in_lowest_terms(row, polytope.capacities[i]))
    needed.sort()
    return Polytope(polytope.size, [dict(row) for row, _ in needed], [limit for _, limit in needed]), settled


def _is_implied(polytope: Polytope, i: int) -> tuple[bool, int]:
    """Return whether the other rows imply row i, and the looks taken. Only its own variables matter."""
    row, capacities = polytope.rows[i], polytope.capacities
    if polytope.is_set_packing:  # if no other row has all its n variables, they can all be 1/(n - 1)
        first, *rest = (polytope.columns[j] for j in row)
        return len(set(first).intersection(*rest)) > 1, 0
    # Raise these variables evenly from 0. If row i fills before any other, just beyond it alone is broken.
    loads = polytope.loads(dict.fromkeys(row, 1))
    own, looks = loads.pop(i), sum(len(polytope.columns[j]) for j in row)
    if all(load * capacities[i] < own * capacities[k] for k, load in loads.items()):
        return False, looks
    rivals = [k for k, load in loads.items() if load > capacities[k]]
    others = Polytope(
        len(row),
        [{p: a for p, j in enumerate(row) if (a := polytope.rows[k].get(j))} for k in rivals],
        [capacities[k] for k in rivals],
    )
    weights = dict(enumerate(row.values()))
    x, denominator = best_vertex(others, weights, hint=True)
    most = sum(weights[p] * amount for p, amount in x.items())
    return most <= capacities[i] * denominator, looks + _LOOKS_IN_LP * sum(map(len, others.rows))
