"""Integer weights. A rounded step is taken only if it meets Theorem 1's recurrence, so the bound stands.

What is left to prove is that refining the weights ends. W is the total weight after scaling.
"""

from proofs_checks.engine.claims import Claim, obligation
from proofs_checks.engine.symbols import Real, assume, both, implies
from proofs_checks.statements.line_search import triangle
from refimpl.paper import line_search
from refimpl.paper.line_search import (
    Triangle,
    best_delta,
    delta_for,
    nearest,
    recurrence_slack,
    rounding_room,
    squared_residual,
    weight_for,
)


@obligation("Rounding", "the exact step has strict room: its slack is at least |mu|^6/n")
def room(n: Real, mm: Real, mg: Real, gg: Real) -> Claim:
    step = triangle(mm, mg, gg)
    assume(n >= 1, mm + 2 * mg + gg <= n)
    slack = recurrence_slack(n, mm, squared_residual(step, best_delta(step)))
    return Claim(slack >= mm**3 / n, twin=slack > mm**3 / n)


@obligation("Rounding", "the rounded weight is a whole number, not negative, and within 1/2")
def whole_weight(weight: Real) -> Claim:
    assume(weight >= 0)
    rounded = nearest(weight)
    error = 2 * (rounded - weight)
    return Claim(both(rounded == rounded.floor(), rounded >= 0, error >= -1, error <= 1), twin=error <= 0)


@obligation("Rounding", "that moves delta by at most 1/(2W), and keeps it in (0, 1]")
def delta_error(total: Real, delta: Real, rounded: Real) -> Claim:
    assume(total >= 1, delta > 0, delta < 1, rounded >= 0)
    exact, new = weight_for(total, delta), delta_for(total, rounded)
    assume(2 * (rounded - exact) >= -1, 2 * (rounded - exact) <= 1)
    error = 2 * total * (new - delta)
    return Claim(both(exact > 0, new > 0, new <= 1, error >= -1, error <= 1), twin=2 * error <= 1)


@obligation("Rounding", "so the code's room is the least slack that the rounded step can have")
def least_slack(n: Real, mm: Real, best: Real, cost: Real, total: Real) -> Claim:
    # `best` is |μ'|² for the exact step, and `cost` is |x - σ|² (delta - best delta)², as in the line search.
    assume(n >= 1, mm > 0, total >= 1)
    spare, saving = recurrence_slack(n, mm, best) - mm**3 / n, n / (2 * total) ** 2 - cost
    assume(spare >= 0, saving >= 0)
    slack, room = recurrence_slack(n, mm, best + cost), rounding_room(n, mm, total)
    return Claim(both(slack >= room, implies(both(spare == 0, saving == 0), slack == room)), twin=slack >= 0)


@obligation("Rounding", "the room is not negative once W >= n^2/|mu|^4")
def fine_enough(n: Real, mm: Real, total: Real) -> Claim:
    assume(n >= 1, mm > 0, mm <= n, total >= 1)
    holds = rounding_room(n, mm, total) >= 0
    return Claim(implies(total >= n**2 / mm**2, holds), twin=implies(total >= n / mm, holds))


@obligation("Rounding", "each retry raises W by at least 1")
def refinement(total: Real) -> Claim:
    assume(total >= 1)
    return Claim(
        total * line_search.REFINEMENT >= total + 1, twin=total * line_search.REFINEMENT <= total + 1
    )


@obligation("Rounding", "the weight 0 misses the recurrence")
def progress(n: Real, mm: Real, mg: Real, gg: Real, total: Real) -> Claim:
    assume(n >= 1, mm > 0, total >= 1)
    slack = recurrence_slack(n, mm, squared_residual(Triangle(mm, mg, gg), delta_for(total, 0)))
    return Claim(slack < 0, twin=slack < -1)
