"""Which agents are interchangeable.

Two agents are, if swapping them, with the variables that are theirs alone, gives the same problem back.
Each other agent and variable stays in its place. Matching rows prove that. Without minimums the rows are
facets, and nothing else is tried. With minimums, the points decide where rows do not match.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, permutations
from typing import Any

from refimpl.auditing.figures.market import Market, Stake
from refimpl.auditing.figures.region import OutOfLooksError, Region


def interchangeable(market: Market) -> tuple[list[list[str]], bool]:
    """Return the sets of two or more interchangeable agents, and whether none can have been missed.

    Those who value nothing are left out.
    """

    def wants(name: str) -> Hashable:
        return tuple(sorted([(c, j if len(market.fans[j]) > 1 else -1) for j, c in market.stakes[name]]))

    active = [name for name, stake in market.stakes.items() if stake]
    alike = [names for names in _same(active, wants) if len(names) > 1]
    by_rows = _matcher(market)
    sets, complete = [], True
    for names in alike:
        parts = by_rows(names)
        complete &= market.settled or len(parts) == 1
        if market.region:
            try:
                parts = _joined(market, market.region, parts)
            except OutOfLooksError:
                complete = False
        sets += [part for part in parts if len(part) > 1]
    return sorted(sets), complete


def _joined(market: Market, region: Region, parts: list[list[str]]) -> list[list[str]]:
    """Join the sets whose agents can swap. That is an equivalence, so any two of them speak for all."""

    def swaps(first: str, second: str) -> Iterator[dict[int, int]]:
        ours, theirs = (
            [(j, value) for j, value in market.stakes[name] if len(market.fans[j]) == 1]
            for name in (first, second)
        )
        return _pairings(ours, theirs)

    def can_swap(ours: list[str], theirs: list[str]) -> bool:
        pairs = chain(((ours[0], name) for name in theirs), ((name, theirs[0]) for name in ours[1:]))
        if any(all(map(region.is_seen_to_change, swaps(*pair))) for pair in pairs):  # this spares most LPs
            return False
        return any(map(region.is_kept_by, swaps(ours[0], theirs[0])))

    joined: list[list[str]] = []
    for part in parts:
        if match := next((names for names in joined if can_swap(names, part)), None):
            match[:] = sorted(match + part)
        else:
            joined.append(list(part))
    return joined


def _pairings(ours: list[tuple[int, int]], theirs: list[tuple[int, int]]) -> Iterator[dict[int, int]]:
    """Yield each swap of our variables with theirs that keeps the values, one at a time."""
    values = sorted({value for _, value in ours})
    left, right = ([[j for j, c in stake if c == value] for value in values] for stake in (ours, theirs))
    orders = [permutations(group) for group in right]
    current = [next(order) for order in orders]
    while True:  # counts through the orders like an odometer, as `product` would first list them all
        forth = dict(zip(chain(*left), chain(*current), strict=True))
        yield forth | {k: j for j, k in forth.items()}
        for k, order in enumerate(orders):
            if following := next(order, None):
                current[k] = following
                break
            orders[k] = permutations(right[k])
            current[k] = next(orders[k])
        else:
            return


def _matcher(market: Market) -> Callable[[list[str]], list[list[str]]]:
    """Return a function that splits agents into the sets whose rows match."""
    fans = market.fans
    polytope = market.region.sides if market.region else market.polytope
    own_rows = {
        i
        for i, row in enumerate(polytope.rows)
        if all(len(fans[j]) == 1 for j in row) and len({fans[j][0] for j in row}) == 1
    }

    def labels(stake: Stake) -> list[Any]:
        """What the rest of the problem sees of each variable. A shared one is known by its number."""
        return [
            (value, j, ())
            if len(fans[j]) > 1
            else (
                value,
                -1,
                tuple(entry for entry in polytope.columns[j].items() if entry[0] not in own_rows),
            )
            for j, value in stake
        ]

    def own_limits(name: str) -> Hashable:
        stake = market.stakes[name]
        columns = [{i: a for i, a in polytope.columns[j].items() if i in own_rows} for j, _ in stake]
        return _nameless(labels(stake), columns, polytope.capacities) if any(columns) else None

    def split(names: list[str]) -> list[list[str]]:
        alike = _same(names, lambda name: tuple(sorted(labels(market.stakes[name]))))
        return [part for some in alike for part in (_same(some, own_limits) if some[1:] else [some])]

    return split


def _same(names: Iterable[str], key: Callable[[str], Hashable]) -> list[list[str]]:
    sets = defaultdict(list)
    for name in names:
        sets[key(name)].append(name)
    return list(sets.values())


def _nameless(labels: list[Any], columns: list[dict[int, int]], capacities: Sequence[int]) -> Hashable:
    """Write out one agent's own rows in full, with its variables numbered by their part in them.

    Equal results prove that the rows match. Variables with the same label are told apart by colour
    refinement, and then one at a time; each round adds a colour, so there are at most as many as variables.
    """
    rows: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for k, column in enumerate(columns):
        for i, weight in column.items():
            rows[i].append((k, weight))
    colours = _ranks(labels)
    while True:
        shapes = [(capacities[i], tuple(sorted((colours[k], a) for k, a in row))) for i, row in rows.items()]
        kinds = dict(zip(rows, _ranks(shapes), strict=True))
        roles = [tuple(sorted((kinds[i], a) for i, a in column.items())) for column in columns]
        refined = _ranks(list(zip(colours, roles, strict=True)))
        if refined == colours:
            first = {colour: k for k, colour in enumerate(colours)}
            tied = [(colour, k) for k, colour in enumerate(colours) if columns[k] != columns[first[colour]]]
            if not tied:  # variables of one colour are now copies of each other
                return tuple(sorted(zip(colours, labels, strict=True))), tuple(sorted(shapes))
            _, picked = min(tied)
            refined = _ranks(
                [(c, column == columns[picked]) for c, column in zip(colours, columns, strict=True)]
            )
        colours = refined


def _ranks(keys: list[Any]) -> list[int]:
    rank = {key: k for k, key in enumerate(sorted(set(keys)))}
    return [rank[key] for key in keys]
