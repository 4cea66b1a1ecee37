"""Each part of an inner range lies in the integer hull, and their union holds X/alpha."""

from proofs_checks.engine.claims import Claim, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, either, iff, implies, positive
from proofs_checks.statements.coordinate import in_unit_interval, is_bit
from refimpl.verifiers.general import alpha_of_count
from refimpl.verifiers.local_ratio import blocking_load
from refimpl.verifiers.reserve import alpha_of_share, has_room


def at_most_1(number: Real) -> Real:
    return 1 - positive(1 - number)


@obligation("Order", "a whole load leaves no room for j exactly if it is at least the blocking load")
def blocks(b: Real, a: Real, load: Real) -> Claim:
    assume(either(load + a <= b, load + a >= b + 1))  # all three are whole
    return Claim(
        iff(load + a > b, load >= blocking_load(b, a)), twin=iff(load + a > b, load > blocking_load(b, a))
    )


@obligation("Order", "capping each coefficient at 1, and adding j's other rows, keeps a sum of 1 or more")
def capped(share: Real, other_rows: Real) -> Claim:
    assume(share >= 0, other_rows >= 0)
    return summed(
        [share, at_most_1(share + other_rows)],
        lambda shares, coefficients: both(shares >= 0, coefficients >= at_most_1(shares)),
        twin=lambda shares, coefficients: coefficients >= shares,
    )


@obligation("Order", "the cells that block j are no longer than the later variables' part of j's row")
def room(length: Real, blocked: Real, present: Real) -> Claim:
    # `present` sums c_jk over the cell's variables. Summed over the cells, that is Σ c_jk x_k <= 1 - x_j.
    assume(length >= 0, is_bit(blocked), present >= 0, implies(blocked == 1, present >= 1))
    return summed(
        [length * blocked, length * present],
        lambda lost, row: lost <= row,
        twin=lambda lost, row: lost >= row,
    )


@obligation("Order", "in set packing, j and its later rivals sum to at most k and at most sqrt(m) on X")
def holds_scaled(near: Real, size: Real, k: Real, m: Real) -> Claim:
    # They fill at most j's own rows. Each has `size` rows or more, so `size` times their sum is at most m.
    assume(near >= 0, size >= 1, size <= k, near <= size, size * near <= m)
    return Claim(both(near <= k, near**2 <= m), twin=near**2 < m)


@obligation("Reserve", "a full row is dropped exactly if its open variables lack at most the reserve")
def dropped(used: Real, lacking: Real, held: Real) -> Claim:
    # Σ a_j = Σ a_j x_j + Σ a_j (1 - x_j), and the row is full: its room is Σ a_j x_j.
    return Claim(
        iff(has_room(used + lacking, used, held), lacking <= held), twin=has_room(used + lacking, used, held)
    )


@obligation("Reserve", "over all weighted rows, Σ a_ij (1 - x_j) / r_i is at most f - Σ x_j")
def tokens(x: Real, column: Real) -> Claim:
    assume(in_unit_interval(x), in_unit_interval(column))  # `column` is Σ_i a_ij / r_i
    return summed(
        [column * (1 - x), 1 - x], lambda lacks, free: lacks <= free, twin=lambda lacks, free: lacks >= free
    )


@obligation("Reserve", "so at a vertex the tight weighted rows cannot all lack more than their reserves")
def some_row(f: Real, exempt: Real, weighted: Real, mass: Real, lacks: Real) -> Claim:
    assume(f <= exempt + weighted, exempt <= mass, lacks <= f - mass)
    return Claim(lacks <= weighted, twin=lacks < weighted)


@obligation("Reserve", "X over 1 / (1 - share) keeps the reserve, and a share of at most 1/2 leaves X/2")
def scaled_in(load: Real, capacity: Real, held: Real, share: Real) -> Claim:
    assume(load >= 0, load <= capacity, held <= share * capacity, share >= 0, share < 1)
    alpha = alpha_of_share(share)
    return Claim(
        both(alpha >= 1, load / alpha <= capacity - held, iff(2 * share <= 1, alpha <= 2)),
        twin=load / alpha < capacity - held,
    )


@obligation("Fit together", "a vertex's integer part or the q heaviest variables is within 1 + max(1, m/q)")
def heaviest_few(m: Real, q: Real, whole: Real, rest: Real, few: Real, best: Real) -> Claim:
    # `rest` is the weight of at most m fractional entries, whose q heaviest weigh no more than `few`.
    assume(q >= 1, m >= 0, few >= 0, whole <= best, few <= best, rest * q <= few * (q + positive(m - q)))
    alpha = alpha_of_count(m, q)
    return Claim(
        both(whole + rest <= alpha * best, alpha * q == 2 * q + positive(m - q)),
        twin=whole + rest <= 2 * best,
    )
