"""The parts of an inner range, recomputed from the constraints. docs/ranges.md states the rule."""

from collections import Counter
from fractions import Fraction

from .errors import Refuted
from .exact import show
from .model import Instance, Range, Row
from .order import Order
from .parts import Part
from .structure import (
    Rows,
    alpha_by_count,
    are_disjoint,
    fit_together,
    is_assignment,
    is_laminar,
    is_unit,
    normal_rows,
    reserve_share,
    sizes,
    weighted_rows,
)


def parts_of(instance: Instance, inner: Range) -> list[Part]:
    """Return the parts, which must be those that the rule gives."""
    rows, fixed = normal_rows(instance), instance.oversized
    variables = [j for j in instance.variables if j not in fixed]
    if inner.parts != (names := _names(rows)):
        raise Refuted(f"the range of these constraints is {', '.join(names)}, not {', '.join(inner.parts)}")
    alpha = Fraction(1) if inner.alpha is None else _alpha(rows)
    if inner.alpha not in (None, alpha):
        raise Refuted(f"the range of these constraints has the alpha {show(alpha)}, not the stated one")

    def part(name: str) -> Part:
        if name == "order":
            return Order(rows, variables, fixed)
        if name == "count":
            return Part({"all": Row(dict.fromkeys(variables, 1), fit_together(rows), 1)}, fixed, "count:")
        if name in ("whole", "scaled"):
            return Part(rows, fixed, f"{name}:", 1 / alpha)
        return _reserve(rows, fixed, int(name.removeprefix("reserve-")))

    return list(map(part, names))


def _names(rows: Rows) -> list[str]:
    if is_laminar(rows):
        return ["whole"]
    if all(row.capacity == 1 for row in rows.values()):
        return ["order"]
    share = reserve_share(rows)
    reserves = [f"reserve-{k}" for k in (1, 2, 4, 8, 16) if k == 1 or k * share >= 1]
    if 2 * share <= 1:
        return reserves
    short = all(row.capacity == 1 or len(row.weights) <= 64 for row in rows.values())
    return [*reserves, "count", *["order"] * short, "scaled"]


def _alpha(rows: Rows) -> Fraction:
    bounds = [alpha_by_count(rows), *[Fraction(2)] * is_assignment(rows)]
    if all(map(is_unit, rows.values())):
        bounds.append(Fraction(max(Counter(j for row in rows.values() for j in row.weights).values())))
    return min(bounds)


def _reserve(rows: Rows, oversized: frozenset[str], k: int) -> Part:
    """Variables of size 1/k or more are fixed at 0, and each weighted row holds back room for the others."""
    weighted = weighted_rows(rows)
    size, unit = sizes(weighted)
    large = {j for j in size if k * size[j] >= unit}
    largest = Fraction(max([size[j] for j in size if j not in large], default=0), unit)
    apart, reduced = are_disjoint(list(weighted.values())), dict(rows)
    for name, (weights, capacity, _, _) in weighted.items():
        held = (
            max([a for j, a in weights.items() if j not in large], default=0) if apart else largest * capacity
        )
        room, scale = (capacity - held).as_integer_ratio()
        reduced[name] = Row({j: a * scale for j, a in weights.items()}, room, scale)
    return Part(reduced, oversized | large, f"reserve-{k}:")
