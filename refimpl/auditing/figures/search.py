"""One agent's most valuable set of variables within given limits: branch and bound, in integers."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple, TypeAlias

Option: TypeAlias = tuple[int, dict[int, int]]  # a variable's positive value, and its weight in each row


class Best(NamedTuple):
    """The best value lies from `low`, which some feasible set has, to `high`."""

    low: int
    high: int


def best_set(options: Sequence[Option], limits: Mapping[int, int] | Sequence[int], steps: int) -> Best:
    """Bound the best total value of `options`, each of which fits alone within the rows' `limits`.

    The problem is NP-hard, so after its first, greedy descent the search gives up once it has taken `steps`
    more steps. If it ends sooner, the two bounds are equal.
    """
    weights: dict[int, list[int]] = defaultdict(list)
    for _, column in options:
        for row, weight in column.items():
            weights[row].append(weight)
    room = {row: limits[row] for row, listed in weights.items() if sum(listed) > limits[row]}
    if not room:
        total = sum([value for value, _ in options])
        return Best(total, total)
    if any(len(weights[row]) == len(options) and 2 * min(weights[row]) > room[row] for row in room):
        single = max(value for value, _ in options)
        return Best(single, single)
    fullest = max(room, key=lambda row: Fraction(sum(weights[row]), room[row]))
    binding = [(value, {r: w for r, w in column.items() if r in room}) for value, column in options]
    return _branch(binding, room, fullest, steps)


def _branch(options: list[Option], room: dict[int, int], row: int, steps: int) -> Best:
    """Search depth first in the order of value per weight in `row`, whose fractional knapsack prunes."""
    scale = max(value for value, _ in options) ** 2  # two different ratios are at least 1/scale apart
    options.sort(key=lambda option: option[1].get(row, 0) * scale // option[0])
    values = [0, *accumulate(value for value, _ in options)]
    loads = [0, *accumulate(column.get(row, 0) for _, column in options)]

    def bound(start: int) -> int:
        reach = loads[start] + room[row]
        end = bisect_right(loads, reach) - 1
        part = (reach - loads[end]) * options[end][0] // options[end][1][row] if end < len(options) else 0
        return values[end] - values[start] + part

    high, best, value, k = bound(0), 0, 0, 0
    taken: list[int] = []
    steps += len(options)
    while steps >= 0:
        while k < len(options) and value + bound(k) > best:
            steps -= 1
            gain, column = options[k]
            if all(weight <= room[r] for r, weight in column.items()):
                for r, weight in column.items():
                    room[r] -= weight
                taken.append(k)
                value += gain
            k += 1
        best = max(best, value)
        if best == high or not taken:
            return Best(best, best)
        k, steps = taken.pop(), steps - 1
        value -= options[k][0]
        for r, weight in options[k][1].items():
            room[r] += weight
        k += 1
    return Best(best, high)
