"""Flows: one arc's deadlines, the remainder that keeps a mend possible, and why outcomes are feasible.

An arc's flow at the point is n + part/unit. `owed` is the time that it must still spend at n + 1.
"""

from proofs_checks.engine.claims import Claim, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, iff, implies
from proofs_checks.statements.coordinate import is_bit
from refimpl.decomposition.flows import first_deadline, next_deadline


def owed(raised: Real, deadline: Real, now: Real, unit: Real) -> Real:
    """The arc keeps its present value until `deadline`, and has the other from then on."""
    return raised * (deadline - now) + (1 - raised) * (unit - deadline)


@obligation("Flows", "the first deadline leaves an arc its fractional part at the ceiling, and lies ahead")
def start(raised: Real, part: Real, unit: Real) -> Claim:
    assume(is_bit(raised), part >= 0, part < unit, implies(part == 0, raised == 0))
    deadline = first_deadline(raised, part, unit)
    return Claim(
        both(owed(raised, deadline, 0, unit) == part, deadline > 0, iff(deadline == unit, part == 0)),
        twin=deadline == part,
    )


@obligation("Flows", "a move keeps what is owed; the new deadline lies ahead, and is the end iff one was met")
def move(raised: Real, deadline: Real, now: Real, unit: Real) -> Claim:
    assume(is_bit(raised), now >= 0, now <= deadline, deadline < unit)
    after = next_deadline(deadline, now, unit)
    return Claim(
        both(
            owed(1 - raised, after, now, unit) == owed(raised, deadline, now, unit),
            after > now,
            after <= unit,
            iff(after == unit, deadline == now),
        ),
        twin=after < unit,
    )


@obligation("Flows", "what is owed, over the time left, keeps an arc's bounds, also once it is fixed")
def remainder(raised: Real, deadline: Real, now: Real, unit: Real) -> Claim:
    assume(is_bit(raised), now <= deadline, deadline <= unit, now < unit)
    rest, left = owed(raised, deadline, now, unit), unit - now
    return Claim(
        both(
            rest >= 0,
            rest <= left,
            implies(deadline == now, rest == (1 - raised) * left),
            implies(deadline == unit, rest == raised * left),
        ),
        twin=rest < left,
    )


@obligation("Flows", "taking an outcome away from the remainder for some time leaves every node in balance")
def balance(sign: Real, rest: Real, y: Real, time: Real) -> Claim:
    return summed(  # over the arcs at one node; `sign` tells those that enter from those that leave
        [sign * rest, sign * y, sign * (rest - time * y)],
        lambda before, outcome, after: after == before - time * outcome,
        twin=lambda before, outcome, after: after == before,
    )


@obligation("Flows", "with whole bounds, the floor and the ceiling of a sum inside them are inside them")
def rounding(low: Real, high: Real, n: Real, part: Real, raised: Real) -> Claim:
    assume(is_bit(raised), part >= 0, part < 1, implies(part == 0, raised == 0))
    assume(implies(low > n, low >= n + 1), implies(high > n, high >= n + 1))  # all three are whole
    assume(low <= n + part, n + part <= high)
    return Claim(both(low <= n + raised, n + raised <= high), twin=n + 1 <= high)
