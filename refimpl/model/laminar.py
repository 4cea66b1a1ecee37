"""Split sets into two laminar families, or find sets that stand in the way.

Two sets *cross* if they overlap and neither holds the other. A family is *laminar* if no two of its
sets cross. So the split is a colouring of the crossing graph in two colours, and an odd cycle refutes it.
"""

from collections import deque
from collections.abc import Collection, Hashable, Iterator, Sequence
from typing import NamedTuple


class Families(NamedTuple):
    """The positions of the rows of each family. A row comes after every row that strictly holds it."""

    first: list[int]
    second: list[int]


class Crossing(NamedTuple):
    """The positions of an odd number of rows. Each crosses the next, and the last crosses the first."""

    rows: list[int]


def split(rows: Sequence[Collection[Hashable]]) -> Families | Crossing:
    """Return two laminar families that share out `rows`, or the proof that there are none."""
    order = sorted(range(len(rows)), key=lambda i: -len(rows[i]))
    crossed: list[list[int]] = [[] for _ in rows]
    second = [False] * len(rows)
    component = [[i] for i in range(len(rows))]  # of the crossing graph so far: one list for all its rows
    for i, k in _crossings(rows, order):
        small, large = sorted((component[i], component[k]), key=len)
        clash = second[i] == second[k]
        if small is not large:
            for row in small:
                component[row] = large
                second[row] ^= clash
            large += small
        elif clash:
            return Crossing(_shortest_path(crossed, i, k))
        crossed[i].append(k)
        crossed[k].append(i)
    return Families([i for i in order if not second[i]], [i for i in order if second[i]])


def _crossings(rows: Sequence[Collection[Hashable]], order: list[int]) -> Iterator[tuple[int, int]]:
    """Yield the pairs of rows that cross. `order` has the largest row first.

    An earlier row is no smaller than row i, so it crosses i iff it holds some of i's members but not all.
    Members that lie in the same earlier rows share one set of them, which makes deep nesting cheap.
    """
    holders: dict[Hashable, frozenset[int]] = {}
    nobody: frozenset[int] = frozenset()
    for i in order:
        before = [holders.get(member, nobody) for member in rows[i]]
        after = {held: held | {i} for held in set(before)}
        if len(after) > 1:
            for k in sorted(nobody.union(*after) - frozenset.intersection(*after)):
                yield i, k
        holders.update(zip(rows[i], map(after.__getitem__, before), strict=True))


def _shortest_path(neighbours: list[list[int]], start: int, end: int) -> list[int]:
    previous, waiting = {start: start}, deque([start])
    while end not in previous:  # both lie in one component
        row = waiting.popleft()
        for other in neighbours[row]:
            if other not in previous:
                previous[other] = row
                waiting.append(other)
    path = [end]
    while path[-1] != start:
        path.append(previous[path[-1]])
    return path
