"""Theorem 3: Algorithm 2 makes a dominating mean exact, within n ψ + (n² + n)/2 steps.

A step for the variable k passes weight from an outcome y that holds k to y - e^k.
"""

from proofs_checks.engine.claims import Claim, Identity, obligation, summed
from proofs_checks.engine.symbols import Real, Truth, assume, both, either, implies
from proofs_checks.statements.coordinate import is_bit
from refimpl.paper.algorithm_2 import moved, step_bound


@obligation("Theorem 3", "while there is a surplus at k, some outcome holds k")
def some_holder(weight: Real, holds: Real) -> Claim:
    assume(weight > 0, is_bit(holds))
    return summed(  # a surplus means σ_k > x_k >= 0
        [holds, weight * holds],
        lambda holders, sigma: either(holders >= 1, both(holders == 0, sigma == 0)),
        twin=lambda holders, sigma: holders >= 1,
    )


@obligation("Theorem 3", "a step keeps the mass and the other coordinates, and lowers sigma_k by its amount")
def conservation(weight: Real, surplus: Real, y_other: Real) -> Identity:
    amount = moved(weight, surplus)

    def change(in_y: Real, in_weaker: Real) -> Real:
        return (weight - amount) * in_y + amount * in_weaker - weight * in_y

    return Identity(
        [(change(1, 1), 0), (change(y_other, y_other), 0), (change(1, 0), -amount)],
        twin=change(1, 0) == -surplus,
    )


@obligation("Theorem 3", "no weight or surplus gets negative, and a step ends the surplus or uses up y")
def exactness(weight: Real, surplus: Real) -> Claim:
    assume(weight > 0, surplus > 0)
    amount = moved(weight, surplus)
    return Claim(
        both(amount > 0, amount <= weight, amount <= surplus, either(amount == surplus, amount == weight)),
        twin=amount == surplus,
    )


@obligation("Theorem 3", "one variable takes at most one step for each outcome, and adds at most one outcome")
def one_variable(
    start: Real, support: Real, holders: Real, steps: Real, weight: Real, surplus: Real
) -> Claim:
    def invariant(support: Real, holders: Real, steps: Real, surplus: Real) -> Truth:
        going_on = both(support <= start, steps + holders <= start)
        return both(support <= start + 1, steps <= start, implies(surplus > 0, going_on))

    assume(start >= 0, weight > 0, surplus > 0, holders >= 1)
    amount = moved(weight, surplus)
    new_support, new_holders = (support, holders - 1) if amount == weight else (support + 1, holders)
    before = invariant(support, holders, steps, surplus)
    return Claim(
        both(
            implies(holders <= start, invariant(start, holders, 0, surplus)),
            implies(before, invariant(new_support, new_holders, steps + 1, surplus - amount)),
        ),
        twin=implies(before, new_support <= start),
        method="Z3, induction",
    )


@obligation(
    "Theorem 3", "after k variables there are at most psi + k outcomes, and the steps are in the bound"
)
def all_variables(psi: Real, k: Real, support: Real, steps: Real, more: Real, new_support: Real) -> Claim:
    def invariant(k: Real, support: Real, steps: Real) -> Truth:
        return both(support <= psi + k, steps <= step_bound(k, psi))

    assume(more <= support, new_support <= support + 1)
    before = invariant(k, support, steps)
    return Claim(
        both(
            implies(k == 0, invariant(k, psi, 0)),
            implies(before, invariant(k + 1, new_support, steps + more)),
        ),
        twin=implies(before, steps + more <= (k + 1) * psi),
        method="Z3, induction",
    )


@obligation("Theorem 3", "the code's bound is the paper's sum of psi + k over k = 1..n")
def papers_bound(psi: Real, n: Real) -> Identity:
    rise = step_bound(n, psi) - step_bound(n - 1, psi)
    return Identity(
        [(step_bound(0 * n, psi), 0), (rise, psi + n)], twin=rise == psi, method="SymPy, induction"
    )
