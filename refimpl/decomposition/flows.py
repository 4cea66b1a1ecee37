"""A lottery whose mean is the point itself, where the rows split into two laminar families.

It has at most f + 1 outcomes for f fractional variables, and in each of them every quota's sum is the
floor or the ceiling of its sum at the point. This is not in the paper: see `network` for the source.

Picture a unit of time, during which an integer circulation y changes now and then. An arc whose flow at
the point is n + p must spend the time p at n + 1 and the rest at n. Its *deadline* is when its time at
the present value runs out. Then it moves to the other value for good, and y is mended round a cycle.
That is possible, because what remains of the point, divided by the time that remains, is a circulation
within the new bounds. The arc lay on a cycle of arcs that could still move, and those had at most f
independent cycles at the start, since the rows' arcs form a tree. So y changes at most f times.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from heapq import heapify, heappop, heappush
from math import ceil, floor

from refimpl.decomposition.circulation import Circulation
from refimpl.decomposition.network import Bihierarchy, Network, Quota
from refimpl.errors import LimitError, require
from refimpl.model.lottery import Lottery
from refimpl.model.numbers import over_common_denominator, total
from refimpl.paper.notation import Scalar

MAX_CHOSEN = 25_000_000  # in all outcomes together


def out_of_reach(point: Mapping[str, Fraction], families: Bihierarchy) -> Quota | None:
    """Return a quota that no lottery with the mean `point` of X can keep: its bounds are not whole."""
    for quota in (*families.first, *families.second):
        if quota.low.denominator > 1 or quota.high.denominator > 1:
            load = total(point[name] for name in quota.members if name in point)
            if not ceil(quota.low) <= load <= floor(quota.high):
                return quota
    return None


def by_flows(point: Mapping[str, Fraction], families: Bihierarchy) -> Lottery[str]:
    """Return a lottery with the mean `point`, which lies in X with no quota `out_of_reach`.

    The outcomes stand in the order of time, so each differs little from the one before.
    """
    names = sorted(name for name, x in point.items() if x)
    amounts, unit = over_common_denominator(map(point.__getitem__, names))
    network = Network(families, names)
    stretches, tally, size = [], _Tally(network), 0
    for start, end, flipped in _schedule(network, amounts, unit):
        tally.flip(flipped, unit - start)
        stretches.append((flipped, Fraction(end - start, unit)))
        if (size := size + tally.chosen) > MAX_CHOSEN:
            raise LimitError(
                f"the lottery's outcomes choose more variables in all than the limit of {MAX_CHOSEN:,}. "
                "Chances with a small common denominator, such as hundredths, need few outcomes"
            )
    require(tally.mean == amounts, "Flows, mean", "the mean is not the point")
    fractional = sum(amount < unit for amount in amounts)
    require(len(stretches) <= fractional + 1, "Flows, support", "there are more than f + 1 outcomes")
    chosen, outcomes = set[str](), []
    for flipped, chance in stretches:
        chosen.symmetric_difference_update(map(names.__getitem__, flipped))
        outcomes.append((frozenset(chosen), chance))
    return Lottery(outcomes)


def _schedule(network: Network, amounts: list[int], unit: int) -> Iterator[tuple[int, int, list[int]]]:
    """Yield the start and end of each stretch of time, out of `unit`, and the variables that flip first."""
    floors, parts = zip(*(divmod(flow, unit) for flow in network.flow_of(amounts)), strict=True)
    bounds = [(n, n + (p > 0)) for n, p in zip(floors, parts, strict=True)]
    circulation = Circulation(network.arcs, network.flow_of(floors[: len(amounts)]), bounds)
    _mend(circulation, range(len(bounds)))
    y = list(circulation.flow)
    moved = [arc for arc, value in enumerate(y) if value]
    deadline = [first_deadline(value - n, p, unit) for value, n, p in zip(y, floors, parts, strict=True)]
    queue = [(time, arc) for arc, time in enumerate(deadline) if time < unit]
    heapify(queue)
    now = 0
    while queue:  # each deadline that is met fixes an arc for good
        time, due = queue[0][0], list[int]()
        while queue and queue[0][0] == time:
            if deadline[arc := heappop(queue)[1]] == time and arc not in due[-1:]:  # else it has moved since
                due.append(arc)
        if not due:
            continue
        yield now, time, [arc for arc in moved if arc < len(amounts)]
        for arc in due:
            circulation.bound(arc, (sum(bounds[arc]) - y[arc],) * 2)
        now = time
        _mend(circulation, due)
        moved = [arc for arc in circulation.touched if circulation.flow[arc] != y[arc]]
        for arc in moved:
            y[arc], deadline[arc] = circulation.flow[arc], next_deadline(deadline[arc], now, unit)
            if deadline[arc] < unit:
                heappush(queue, (deadline[arc], arc))
    yield now, unit, [arc for arc in moved if arc < len(amounts)]


def first_deadline(raised: Scalar, part: Scalar, unit: Scalar) -> Scalar:
    """An arc must spend the time `part` at its ceiling. It starts there if `raised` is 1."""
    return raised * part + (1 - raised) * (unit - part)


def next_deadline(deadline: Scalar, now: Scalar, unit: Scalar) -> Scalar:
    """An arc that moves `now` is owed, at its other value, the time that it had from `deadline` on."""
    return now + (unit - deadline)


def _mend(circulation: Circulation, arcs: Iterable[int]) -> None:
    circulation.touched.clear()
    for arc in arcs:
        require(circulation.mend(arc), "Flows, integer flow", "no integer circulation keeps the bounds")


class _Tally:
    """The run-time checks' own count of the present outcome. It sees the rows, and nothing of the arcs."""

    def __init__(self, network: Network) -> None:
        self.mean = [0] * len(network.names)  # were the outcome to stay as it is
        self.chosen = 0
        self._is_chosen = [False] * len(network.names)
        self._rows: list[list[int]] = [[] for _ in network.names]
        for i, members in enumerate(network.members):
            for j in members:
                self._rows[j].append(i)
        self._bounds = [(ceil(quota.low), floor(quota.high)) for quota in network.quotas]
        self._loads = [0] * len(network.quotas)
        self._unchecked = set(range(len(network.quotas)))

    def flip(self, variables: list[int], time_left: int) -> None:
        for j in variables:
            sign = -1 if self._is_chosen[j] else 1
            self._is_chosen[j] ^= True
            self.chosen += sign
            self.mean[j] += sign * time_left
            self._unchecked.update(self._rows[j])
            for i in self._rows[j]:
                self._loads[i] += sign
        kept = all(self._bounds[i][0] <= self._loads[i] <= self._bounds[i][1] for i in self._unchecked)
        require(kept, "Flows, feasibility", "an outcome breaks a constraint")
        self._unchecked.clear()
