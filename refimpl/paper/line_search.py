"""The line search of Algorithm 1: the share δ that λ keeps when the new point x joins it.

Write g = x - t. The step leaves the residual δμ - (1-δ)g, so three inner products decide it:

    mm = <μ, μ>        mg = <μ, g> >= 0 (Definition 2)        gg = <g, g>

σ(λ) and x lie in the unit cube, so |x - σ(λ)|² = mm + 2 mg + gg is at most n.

λ is a set of whole weights over a total W. A step rule says which whole weight x is given.
"""

from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq

from refimpl.errors import LimitError, require
from refimpl.paper.notation import Scalar

BIT_LIMIT = 65_536  # for the total weight of the `literal` method
REFINEMENT = 2


class Triangle(NamedTuple):
    mm: Scalar
    mg: Scalar
    gg: Scalar


class Move(NamedTuple):
    """Multiply all weights by `scale`, then give `weight` to the new point."""

    scale: int
    weight: int


def best_delta(triangle: Triangle) -> Scalar:
    """Return the δ that minimises `squared_residual`. It lies in [0, 1), and is 0 only if x = t."""
    mm, mg, gg = triangle
    return (gg + mg) / (mm + 2 * mg + gg)


def squared_residual(triangle: Triangle, delta: Scalar) -> Scalar:
    """Return |δμ - (1-δ)g|²."""
    mm, mg, gg = triangle
    return delta**2 * mm - 2 * delta * (1 - delta) * mg + (1 - delta) ** 2 * gg


def recurrence_slack(n: Scalar, before: Scalar, after: Scalar) -> Scalar:
    """Theorem 1's recurrence n/after >= n/before + 1 holds, or after is 0, iff this is not negative."""
    return n * before - (n + before) * after


def weight_for(total: Scalar, delta: Scalar) -> Scalar:
    """Return the weight w of the new point that leaves the share δ = total / (total + w) to the rest."""
    return total * (1 - delta) / delta


def delta_for(total: Scalar, weight: Scalar) -> Scalar:
    return total / (total + weight)


def nearest(weight: Scalar) -> Scalar:
    return (weight + fmpq(1, 2)).floor()


def rounding_room(n: Scalar, mm: Scalar, total: Scalar) -> Scalar:
    """Return a lower bound on the `recurrence_slack` of a step that is rounded at the total W.

    The best δ leaves at least mm³/n. Rounding moves δ by at most 1/(2W), and |μ'|² by n times its square.
    """
    return mm**3 / n - (n + mm) * n / (2 * total) ** 2


def total_after(total: Scalar, move: Move) -> Scalar:
    return total * move.scale + move.weight


def exact_move(triangle: Triangle, total: int, n: int) -> Move:
    """The paper's step. The bit length of the total about doubles each time."""
    delta = best_delta(triangle)
    if delta == 0:
        return Move(0, 1)
    weight = weight_for(total, delta)
    move = Move(int(weight.q), int(weight.p))
    if (bits := total_after(total, move).bit_length()) > BIT_LIMIT:
        raise LimitError(
            f"the literal method's numbers double in length at each step, and the next needs {bits:,} bits, "
            f"past the limit of {BIT_LIMIT:,}. Use the method clipped (the default), or rounded"
        )
    return move


def rounded_move(triangle: Triangle, total: int, n: int) -> Move:
    """Give the new point the integer weight nearest the best one. This departs from the paper.

    Theorem 1 needs only its recurrence, so that is tested, and the weights are refined until it holds.
    This ends, because `rounding_room` grows with the total.
    """
    delta = best_delta(triangle)
    if delta == 0:
        return Move(0, 1)
    scale = 1
    while True:
        weight = int(nearest(weight_for(total * scale, delta)))
        after = squared_residual(triangle, delta_for(fmpq(total * scale), weight))
        if recurrence_slack(n, triangle.mm, after) >= 0:
            return Move(scale, weight)
        require(
            rounding_room(n, triangle.mm, total * scale) < 0,
            "Theorem 1, room for rounding",
            "the weights are fine enough, and the step still misses the recurrence",
        )
        scale *= REFINEMENT


class StepRule(NamedTuple):
    move: Callable[[Triangle, int, int], Move]
    first_total: int  # the origin's weight at the start: the larger, the finer the first steps


LITERAL = StepRule(exact_move, first_total=1)
ROUNDED = StepRule(rounded_move, first_total=1024)
