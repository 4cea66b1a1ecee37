"""The part of an inner range that is made by order. It has one row for each variable j:

    x_j + sum over later k of min(1, sum over j's rows i of a_ik / (b_i - a_ij + 1)) x_k <= 1

These rows are dense. So each is built only when it is needed, and only on the variables that matter.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping

from .errors import Refuted, quote
from .exact import Vector, common_denominator, dot, show
from .model import Row
from .parts import Part
from .structure import Rows, sizes

_Later = dict[str, dict[str, int]]  # for each normal row, its weights on some of the later variables


class _OrderRows(Mapping[str, Row]):
    def __init__(self, rows: Rows, variables: Iterable[str]) -> None:
        size, _ = sizes(rows)
        self.rank = {j: k for k, j in enumerate(sorted(variables, key=lambda j: (size[j], j)))}
        self.normal, self.columns, self.built = rows, defaultdict[str, list[str]](list), dict[str, Row]()
        for name, row in rows.items():
            for j in row.weights:
                self.columns[j].append(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.rank)

    def __len__(self) -> int:
        return len(self.rank)

    def __getitem__(self, j: str) -> Row:
        if j not in self.built:
            rank, own = self.rank, self.rank[j]
            later = {
                i: {k: a for k, a in self.normal[i].weights.items() if rank[k] > own} for i in self.columns[j]
            }
            self.built[j] = self.row(j, later)
        return self.built[j]

    def row(self, j: str, later: _Later) -> Row:
        """Return j's row, on j and the variables in `later`."""
        rooms = {i: self.normal[i].capacity - self.normal[i].weights[j] + 1 for i in self.columns[j]}
        scale = common_denominator(rooms.values(), len(rooms))
        if scale == 1:  # j fills each of its rows, so every rival counts in full
            return Row(dict.fromkeys({j}.union(*map(later.__getitem__, rooms)), 1), 1, 1)
        sums = {j: scale}
        for i, room in rooms.items():
            for k, a in later[i].items():
                sums[k] = sums.get(k, 0) + a * (scale // room)
        return Row({k: min(total, scale) for k, total in sums.items()}, scale, scale)


class Order(Part):
    rows: _OrderRows

    def __init__(self, rows: Rows, variables: Iterable[str], fixed: frozenset[str]) -> None:
        super().__init__(_OrderRows(rows, variables), fixed, "order:")

    def near(self, point: Vector) -> Callable[[Vector], bool]:
        return lambda _: False  # the columns are dense too, so only the whole check can tell

    def _check_rows(self, x: dict[str, int], one: int) -> None:
        later: _Later = defaultdict(dict)
        for j in reversed(self.rows.rank):
            weights, capacity, scale, _ = self.rows.row(j, later)
            if (excess := dot(weights, x) - capacity * one) > 0:
                raise Refuted(f"the point breaks the row of {quote(j)} by {show(excess, scale * one)}")
            for i in self.rows.columns[j] if j in x else ():
                later[i][j] = self.rows.normal[i].weights[j]
