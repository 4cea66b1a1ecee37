"""Move chance between variables, by putting one in another's place in a small share of an outcome.

Sets of variables are the bits of an integer. One more variable, *nobody*, weighs nothing and is both in
and out of every outcome, so adding and dropping a variable are exchanges too.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, reduce
from itertools import pairwise, repeat
from operator import and_, or_

from refimpl.decomposition.numbered import NumberedLottery, Outcome, aligned
from refimpl.judging.region import Region
from refimpl.model.polytope import Vector


class Exchanges:
    """The exchanges that keep an outcome on the face of `target`: at every bound at which `target` is."""

    def __init__(self, region: Region, target: Vector) -> None:
        self._region, self._target = region, target
        (x, q), polytope = target, region.polytope
        self.nobody = polytope.size
        self._certain = frozenset(j for j, amount in x.items() if amount == q)
        self._movable = _bits([*x.keys() - self._certain, self.nobody])
        loads = polytope.loads(x)
        self._bounds = []
        for i, high in enumerate(polytope.capacities):
            low = region.minimums.get(i, 0)
            self._bounds.append((high if loads[i] == high * q else low, low if loads[i] == low * q else high))
        self._heaviest = [max(row.values(), default=0) for row in polytope.rows]
        self._weighing = cache(self._with_weight_between)
        self._partners = cache(self._partners_in)

    def on_face(self, outcome: Outcome) -> bool:
        loads = self._region.loads(outcome)
        return self._certain <= outcome <= self._target.numerators.keys() and all(
            low <= loads[i] <= high for i, (low, high) in enumerate(self._bounds)
        )

    def classes(self, outcomes: Iterable[Outcome]) -> list[list[int]]:
        """Return the largest groups of variables within which `outcomes` can pass chance either way."""
        onward = [0] * (self.nobody + 1)
        for outcome in outcomes:
            for j, partners in self._partners(outcome).items():
                onward[j] |= partners
        groups = defaultdict(list)  # two variables reach each other iff they reach the same ones
        for j in [*sorted(self._target.numerators), self.nobody]:
            groups[reduce(or_, _levels(j, onward.__getitem__))].append(j)
        return list(groups.values())

    def routed(self, given: NumberedLottery, classes: Iterable[list[int]]) -> tuple[NumberedLottery, bool]:
        """Pass each surplus to the nearest shortfall of its class. Also tell if the mean is now the target.

        Each path ends a surplus or a shortfall, or uses up a given outcome, so this ends.
        """
        lottery, wanted = aligned(given, self._target)
        surplus = Counter(lottery.mean().numerators)
        surplus.subtract(wanted)
        surplus[self.nobody] = -surplus.total()
        stock = _Stock(lottery.weights, self._partners, self.nobody)
        for members in classes:
            while sources := [j for j in members if surplus[j] > 0]:
                short = _bits(j for j in members if surplus[j] < 0)
                if not (path := _path(sources[0], short, stock.onward)):
                    break
                amount = min(surplus[path[0]], -surplus[path[-1]])
                for j, k in pairwise(path):
                    amount = stock.exchange(j, k, amount)
                    surplus.update({j: -amount, k: amount})
        return NumberedLottery(dict(stock.left + stock.made), lottery.total), not any(surplus.values())

    def _partners_in(self, outcome: Outcome) -> dict[int, int]:
        """Return, for each variable that may leave `outcome`, those that can take its place."""
        loads, leaving = self._region.loads(outcome), [*outcome - self._certain, self.nobody]
        partners = [self._movable & ~_bits(outcome)] * len(leaving)
        for i, (low, high) in enumerate(self._bounds):
            if high - loads[i] < self._heaviest[i] or (low and loads[i] - low < self._heaviest[i]):
                freed = list(map(self._region.polytope.rows[i].get, leaving, repeat(0)))
                fitting = {a: self._weighing(i, low - loads[i] + a, high - loads[i] + a) for a in set(freed)}
                partners = list(map(and_, partners, map(fitting.__getitem__, freed)))
        return dict(zip(leaving, partners, strict=True))

    def _with_weight_between(self, i: int, least: int, most: int) -> int:
        row = self._region.polytope.rows[i]
        if least <= 0 <= most:
            return self._movable & ~_bits(j for j, weight in row.items() if weight > most)
        return _bits(j for j, weight in row.items() if least <= weight <= most)


class _Stock:
    """The weight that is `left` on the given outcomes, and that of the outcomes `made` from them."""

    def __init__(
        self, weights: Mapping[Outcome, int], partners: Callable[[Outcome], dict[int, int]], nobody: int
    ) -> None:
        self.left, self.made = Counter(weights), Counter[Outcome]()
        self._nobody = nobody
        self._offers: dict[int, dict[Outcome, int]] = defaultdict(dict)  # the likeliest outcome first
        self._onward: dict[int, int] = {}
        for outcome, _ in self.left.most_common():
            for j, fitting in partners(outcome).items():
                self._offers[j][outcome] = fitting

    def onward(self, j: int) -> int:
        """Return the variables that can take j's place in some outcome."""
        if j not in self._onward:
            self._onward[j] = reduce(or_, self._offers[j].values(), 0)
        return self._onward[j]

    def exchange(self, j: int, k: int, amount: int) -> int:
        """Put k in j's place in up to `amount` of one outcome's weight. Return how much that was."""
        outcome = next((y for y, fitting in self._offers[j].items() if fitting >> k & 1), None)
        if outcome is None or amount == 0:  # an earlier step of the path has used it up
            return 0
        amount = min(amount, self.left[outcome])
        self.left[outcome] -= amount
        self.made[(outcome | {k}) - {j, self._nobody}] += amount
        if self.left[outcome] == 0:
            for member in (*outcome, self._nobody):
                self._offers[member].pop(outcome, None)
                self._onward.pop(member, None)
        return amount


def _levels(start: int, onward: Callable[[int], int]) -> Iterator[int]:
    """Yield the variables at distance 0 from `start`, then those at 1, and so on."""
    seen = level = 1 << start
    while level:  # each level holds new variables
        yield level
        level = reduce(or_, map(onward, _members(level))) & ~seen
        seen |= level


def _path(start: int, ends: int, onward: Callable[[int], int]) -> list[int]:
    """Return a shortest path from `start` to one of `ends`, or [] if there is none."""
    passed: list[int] = []
    for level in _levels(start, onward):
        if level & ends:
            path = [next(_members(level & ends))]
            for earlier in reversed(passed):
                path.append(next(j for j in _members(earlier) if onward(j) >> path[-1] & 1))
            return path[::-1]
        passed.append(level)
    return []


def _bits(variables: Iterable[int]) -> int:
    return sum(1 << j for j in variables)


def _members(bits: int) -> Iterator[int]:
    return (j for j, digit in enumerate(f"{bits:b}"[::-1]) if digit == "1")
