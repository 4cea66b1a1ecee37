"""Repair for a given point. A bound's slack is linear: it is `own` at an outcome, and at least 0 on X."""

from proofs_checks.engine.claims import Claim, Identity, adds_up, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, implies
from refimpl.judging.repair.peeling import takeable


@obligation("Repair", "peeling leaves the rest within each bound, and stops only when its slack runs out")
def stays_inside(weight: Real, slack: Real) -> Claim:
    # With `own` as a symbol the floor would not be linear. The slacks 0 to 3 show every branch.
    assume(weight >= 0, slack >= 0)
    facts = []
    for own in range(4):
        taken = takeable(weight, slack, own)
        left = slack - taken * own
        facts += [taken >= 0, taken <= weight, left >= 0, implies(taken < weight, left < own)]
        facts.append(implies(weight * own <= slack, taken == weight))
    return Claim(both(*facts), twin=taken == weight)


@obligation("Repair", "outcomes that a bound cuts short lose no more than the slack that they leave unused")
def loss(given: Real, taken: Real, own: Real) -> Claim:
    # The unused slack is what the given lottery missed the bound by, plus what is left of it at the end.
    assume(taken <= given, own >= 1)
    return summed(
        [given - taken, (given - taken) * own],
        lambda lost, unused: lost <= unused,
        twin=lambda lost, unused: lost >= unused,
    )


@obligation("Repair", "an exchange moves chance from j to k alone, whatever else the outcomes hold")
def exchange(weight: Real, amount: Real, bit: Real, change: Real) -> Identity:
    # At one variable, `change` is -1 for j, 1 for k and 0 for any other.
    after = (weight - amount) * bit + amount * (bit + change)
    return adds_up(lambda new, old: new - old, [after, weight * bit], to=amount * change, twin=amount)
