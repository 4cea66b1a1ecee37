"""The lossless method: peeling, column generation, and at most s + 1 outcomes."""

from proofs_checks.engine.claims import Claim, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, either, iff, implies, positive
from proofs_checks.statements.coordinate import is_bit
from refimpl.decomposition.lossless import peeled


@obligation("Lossless", "<r, t> > 0 while a remainder r is left")
def not_empty(r: Real, t: Real) -> Claim:
    assume(r >= 0, r <= t)
    return summed(
        [r, r * t],
        lambda left, rt: both(left >= 0, rt >= 0, implies(left > 0, rt > 0)),
        twin=lambda left, rt: rt > 0,
    )


@obligation(
    "Lossless", "a peel subtracts its weight, leaves only positive entries, and clears one (on 3 variables)"
)
def peeling(first: Real, second: Real, outside: Real) -> Claim:
    # Any coordinate is the least of the outcome, another one of the outcome, or outside it.
    before = {0: first, 1: second, 2: outside}
    assume(*(r > 0 for r in before.values()))
    chosen = frozenset([0, 1])
    weight, left = peeled(before, chosen)
    return Claim(
        both(
            weight > 0,
            *(left.get(k, 0) + weight * (k in chosen) == r for k, r in before.items()),
            *(r > 0 for r in left.values()),
            len(left) < len(before),
        ),
        twin=len(left) == len(before) - 1,
    )


@obligation("Lossless", "while the least mass exceeds 1, the verifier's outcome is no known column")
def new_column(mass: Real, w_t: Real, w_new: Real, w_known: Real) -> Claim:
    assume(w_t == mass, w_known <= 1)  # w is optimal and feasible for the packing LP
    assume(w_new >= w_t)  # the verifier's guarantee
    return Claim(implies(mass > 1, w_new != w_known), twin=implies(mass >= 1, w_new != w_known))


@obligation(
    "Lossless", "a single outcome of weight (t_k - sigma_k)+ reaches t_k, and never comes with a surplus"
)
def reaching(t: Real, reached: Real) -> Claim:
    single = positive(t - reached)  # the multiplier of w_k <= 1
    surplus = reached + single - t
    return Claim(both(surplus >= 0, either(single == 0, surplus == 0)), twin=surplus == 0)


@obligation(
    "Lossless", "basic variables, single outcomes and surpluses exclude each other, so number at most s"
)
def support(basic: Real, cost: Real, single: Real, surplus: Real) -> Claim:
    assume(
        is_bit(basic),
        is_bit(single),
        is_bit(surplus),
        iff(single == 1, cost > 0),
        iff(surplus == 1, cost < 0),
    )
    assume(implies(basic == 1, cost == 0))  # a basis has one tight row, or column, for each basic variable
    return summed(  # by Theorem 3, each surplus adds at most one outcome
        [1, basic, single, surplus],
        lambda s, columns, singles, splits: columns + singles + splits + 1 <= s + 1,
        twin=lambda s, columns, singles, splits: columns + singles + splits + 1 <= s,
    )
