"""A polytope over which a point is claimed optimal: X itself, or one part of an inner range."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from .errors import Refuted, quote
from .exact import Vector, dot, show
from .model import Row


class Part:
    """`width` times the points that keep the `rows`, lie in the unit cube and are 0 where `fixed`.

    A dual of the row r has the key `prefix` + r.
    """

    def __init__(
        self, rows: Mapping[str, Row], fixed: frozenset[str], prefix: str = "", width: Fraction = Fraction(1)
    ) -> None:
        self.rows, self.fixed, self.prefix, self.width = rows, fixed, prefix, width

    def check(self, point: Vector) -> None:
        """`point` lies in this part."""
        x, one = self._widened(point)
        for j, share in x.items():
            if not 0 <= share <= one:
                side = "below 0" if share < 0 else f"above {show(self.width)}"
                amount = show(point.numerators[j], point.denominator)
                raise Refuted(f"the point gives {quote(j)} the share {amount}, which is {side}")
            if j in self.fixed:
                reason = "too large for it" if self.prefix else "oversized"
                raise Refuted(f"the point uses {quote(j)}, which is {reason} and so fixed at 0")
        self._check_rows(x, one)

    def near(self, point: Vector) -> Callable[[Vector], bool]:
        """Return the test of whether `point`, which lies in this part, still does after a `difference`.

        It costs only the columns of the variables that move. No row may have a minimum.
        """
        x, one = self._widened(point)
        rows = list(self.rows.values())
        loads = [dot(row.weights, x) for row in rows]
        columns = columns_of(rows, set[str]().union(*(row.weights for row in rows)))

        def stays(shift: Vector) -> bool:
            moves, unit = self._widened(shift)
            factor, moved = unit // one, dict[int, int]()
            for j, move in moves.items():
                if not 0 <= x.get(j, 0) * factor + move <= (0 if j in self.fixed else unit):
                    return False
                for i, weight in columns.get(j, {}).items():
                    moved[i] = moved.get(i, 0) + weight * move
            return all(loads[i] * factor + more <= rows[i].capacity * unit for i, more in moved.items())

        return stays

    def _widened(self, point: Vector) -> Vector:
        """Return `point` / `width`."""
        if self.width == 1:
            return point
        p, q = self.width.as_integer_ratio()
        return Vector({j: share * q for j, share in point.numerators.items()}, point.denominator * p)

    def _check_rows(self, x: dict[str, int], one: int) -> None:
        for name, (weights, capacity, scale, minimum) in self.rows.items():
            used = dot(weights, x)
            if used > capacity * one:
                miss, limit = used - capacity * one, f"more than the capacity {show(capacity, scale)}"
            elif minimum and used < minimum * one:
                miss, limit = minimum * one - used, f"less than the minimum {show(minimum, scale)}"
            else:
                continue
            raise Refuted(
                f"the point breaks constraint {quote(self.prefix + name)}: "
                f"it uses {show(miss, scale * one)} {limit}"
            )


def columns_of(rows: list[Row], variables: set[str]) -> dict[str, dict[int, int]]:
    """Return the weights of each of `variables`, by the position of the row."""
    columns: dict[str, dict[int, int]] = {j: {} for j in variables}
    for i, row in enumerate(rows):
        for j in filter(variables.__contains__, row.weights):
            columns[j][i] = row.weights[j]
    return columns


def home(parts: list[Part], point: Vector) -> Part:
    """Return the first of `parts` that holds `point`, or refute it."""
    complaints = []
    for part in parts:
        try:
            part.check(point)
        except Refuted as error:
            complaints.append(f'in the part "{part.prefix[:-1]}", ' * bool(part.prefix) + error.cause)
        else:
            return part
    raise Refuted("; ".join(complaints))
