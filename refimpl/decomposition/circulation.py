"""An integer circulation that is brought within its bounds one arc at a time.

Flow is pushed round cycles, so what enters a node always leaves it. No push takes an arc further from
its bounds. If arc a is outside its bounds and some circulation z keeps all of them, then z minus the
present flow is a sum of cycles with room, and one passes through a. So `mend` fails only if there is no z.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

Bounds = tuple[int, int]


class Circulation:
    """`flow` on `arcs`, each from its tail to its head. `touched` collects the arcs whose flow moved.

    A *step* is one way along an arc: 2a raises the flow of arc a, and 2a + 1 lowers it.
    """

    def __init__(self, arcs: Sequence[tuple[int, int]], flow: list[int], bounds: Sequence[Bounds]) -> None:
        self.flow = flow
        self.touched: set[int] = set()
        self._bounds = list(bounds)
        self._ends = [ends for tail, head in arcs for ends in ((tail, head), (head, tail))]
        # The steps with room, by where they start and end. Dicts keep the order, and so the result.
        self._from: dict[int, dict[int, dict[int, None]]] = defaultdict(dict)
        self._into: dict[int, set[int]] = defaultdict(set)
        self._open = [False] * len(self._ends)
        for arc in range(len(arcs)):
            self._refresh(arc)

    def bound(self, arc: int, bounds: Bounds) -> None:
        """Give `arc` new bounds. Its flow stays as it is until it is mended."""
        self._bounds[arc] = bounds
        self._refresh(arc)

    def mend(self, arc: int) -> bool:
        """Bring `arc` within its bounds. Return False if no circulation keeps all bounds."""
        low, high = self._bounds[arc]
        while (gap := max(low - self.flow[arc], self.flow[arc] - high)) > 0:  # each push narrows the gap
            first = 2 * arc + (self.flow[arc] > high)
            tail, head = self._ends[first]
            path = self._path(head, tail)
            if path is None:
                return False
            amount = min(gap, *map(self._room, path))
            for step in (first, *path):
                self.flow[step // 2] += -amount if step % 2 else amount
                self.touched.add(step // 2)
                self._refresh(step // 2)
        return True

    def _room(self, step: int) -> int:
        low, high = self._bounds[step // 2]
        return self.flow[step // 2] - low if step % 2 else high - self.flow[step // 2]

    def _refresh(self, arc: int) -> None:
        low, high = self._bounds[arc]
        for step, has_room in ((2 * arc, self.flow[arc] < high), (2 * arc + 1, self.flow[arc] > low)):
            if has_room == self._open[step]:
                continue
            self._open[step] = has_room
            start, end = self._ends[step]
            if has_room:
                self._from[start].setdefault(end, {})[step] = None
                self._into[end].add(start)
                continue
            parallel = self._from[start][end]
            del parallel[step]
            if not parallel:
                del self._from[start][end]
                self._into[end].remove(start)

    def _path(self, source: int, target: int) -> list[int] | None:
        """Return a shortest path of steps with room.

        The search is breadth first, and looks two steps ahead: in a dense network that ends it at once.
        """
        onward, last = self._from, self._into[target]
        previous, reached = {source: source}, [source]
        if source in last:
            return self._steps(previous, source, target)
        if near := onward[source].keys() & last:
            return self._steps(previous, source, min(near), target)
        for node in reached:  # it grows by nodes not reached before
            for other in onward[node]:
                if other not in previous:
                    previous[other] = node
                    if not onward[other].keys().isdisjoint(last):
                        return self._steps(previous, other, min(onward[other].keys() & last), target)
                    reached.append(other)
        return None

    def _steps(self, previous: dict[int, int], *ending: int) -> list[int]:
        """Return steps from the source of the search to the first node of `ending`, and along the rest."""
        nodes = list(reversed(ending))
        while previous[nodes[-1]] != nodes[-1]:
            nodes.append(previous[nodes[-1]])
        return [next(reversed(self._from[start][end])) for end, start in pairwise(nodes)]
