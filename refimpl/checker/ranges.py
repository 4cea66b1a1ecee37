"""The parts of an inner range, recomputed from the constraints. docs/ranges.md states the rule."""

from collections.abc import Callable
from fractions import Fraction

from .errors import Refuted
from .exact import show
from .model import Instance, Range, Row
from .order import Order
from .parts import Part
from .structure import Rows, fit_together, is_laminar, normal_rows, reserve_share, reserves

MAX_WEIGHTED_ORDER = 1000  # variables; the coefficients of a weighted order have many denominators


def parts_of(instance: Instance, inner: Range) -> list[Part]:
    """Return the parts, which must be those that the rule gives."""
    rows, fixed = normal_rows(instance), instance.oversized
    variables = [j for j in instance.variables if j not in fixed]
    if inner.parts != (names := _names(rows, len(variables))):
        raise Refuted(f"the range of these constraints is {', '.join(names)}, not {', '.join(inner.parts)}")
    alpha = 1 if inner.alpha is None else inner.alpha
    if alpha < 1:
        raise Refuted(f"the range's alpha is {show(alpha)}, which is below 1")
    makers: dict[str, Callable[[], Part]] = {
        "whole": lambda: Part(rows, fixed, "whole:"),
        "reserve": lambda: Part(_reserved(rows), fixed, "reserve:"),
        "count": lambda: Part(
            {"all": Row(dict.fromkeys(variables, 1), fit_together(rows), 1)}, fixed, "count:"
        ),
        "order": lambda: Order(rows, variables, fixed),
        "scaled": lambda: Part(rows, fixed, "scaled:", 1 / Fraction(alpha)),
    }
    return [makers[name]() for name in names]


def _names(rows: Rows, variables: int) -> list[str]:
    if is_laminar(rows):
        return ["whole"]
    if all(row.capacity == 1 for row in rows.values()):
        return ["order"]
    if (share := reserve_share(rows)) <= Fraction(1, 4):
        return ["reserve"]
    applies = {"reserve": share < 1, "count": True, "order": variables <= MAX_WEIGHTED_ORDER, "scaled": True}
    return [name for name in applies if applies[name]]


def _reserved(rows: Rows) -> Rows:
    reduced = {}
    for name, held in reserves(rows).items():
        capacity, scale = (rows[name].capacity - held).as_integer_ratio()
        reduced[name] = Row({j: a * scale for j, a in rows[name].weights.items()}, capacity, scale)
    return reduced
