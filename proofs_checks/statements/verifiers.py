"""The inequalities in the proofs of the built-in verifiers, with the letters of their docstrings.

That the greedy passes establish the hypotheses is argued there in prose, and tested against the exact LP.
"""

from unittest.mock import patch

from proofs_checks.engine.claims import Claim, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, either, implies, positive, ratio
from proofs_checks.statements.coordinate import in_unit_interval, is_bit
from refimpl.verifiers import set_packing


@obligation("Knapsack", "Dantzig: at the density rho of b, <w, x> - rho <a, x> is largest at the prefix")
def dantzig(w: Real, a: Real, rho: Real, x: Real, in_prefix: Real) -> Claim:
    assume(
        in_unit_interval(x), either(both(in_prefix == 1, w >= rho * a), both(in_prefix == 0, w <= rho * a))
    )
    return summed(
        [w * x, a * x, w * in_prefix, a * in_prefix],
        lambda wx, ax, prefix, size: wx - rho * ax <= prefix - rho * size,
        twin=lambda wx, ax, prefix, size: wx <= prefix,
    )


@obligation("Knapsack", "so LP <= w(prefix) + w_b, and the better of the two is half of it")
def half(wx: Real, ax: Real, prefix: Real, size: Real, capacity: Real, w_b: Real, a_b: Real) -> Claim:
    assume(w_b >= 0, a_b > 0, ax <= capacity, size + a_b > capacity)
    assume(wx - w_b / a_b * ax <= prefix - w_b / a_b * size)
    return Claim(both(wx <= prefix + w_b, wx <= 2 * max(prefix, w_b)), twin=wx <= 2 * prefix)


@obligation("Knapsack", "scaled by at least a a', distinct densities of integers differ by at least 1")
def densities(w: Real, a: Real, other_w: Real, other_a: Real, scale: Real) -> Claim:
    assume(a >= 1, other_a >= 1, w * other_a >= other_w * a + 1)
    apart = w * scale / a >= other_w * scale / other_a + 1
    return Claim(implies(scale >= a * other_a, apart), twin=implies(scale >= a + other_a, apart))


@obligation("k rows", "a chosen variable's rows, at most k, have prices that sum to at most k w_j")
def row_prices(w: Real, y: Real) -> Claim:
    assume(y >= 0, y <= w)
    return summed([1, y], lambda rows, prices: prices <= rows * w, twin=lambda rows, prices: prices <= w)


@obligation(
    "k rows", "so the chosen variables' prices and multipliers sum to between w(greedy) and k w(greedy)"
)
def dual_cost(k: Real, w: Real, prices: Real) -> Claim:
    assume(k >= 1, w >= 0, prices <= k * w)
    z = positive(w - prices)
    return summed(
        [prices + z, w],
        lambda cost, greedy: both(greedy <= cost, cost <= k * greedy),
        twin=lambda cost, greedy: cost <= (k - 1) * greedy,
    )


@obligation("Set packing", "a variable l that is charged to j has w_l <= w_j sqrt(|S_l| / |S_j|)")
def charged(w_j: Real, root_j: Real, w: Real, root: Real, x: Real) -> Claim:
    assume(w_j >= 0, w >= 0, root_j >= 1, root >= 1, x >= 0, w**2 / root**2 <= w_j**2 / root_j**2)
    return summed(
        [x * w, x * root],
        lambda wx, roots: wx * root_j <= w_j * roots,
        twin=lambda wx, roots: wx * root_j**2 <= w_j * roots,
    )


@obligation("Set packing", "by Cauchy-Schwarz, all that is charged to j is worth at most sqrt(m) w_j")
def root_of_m(w_j: Real, root_j: Real, alpha: Real, wx: Real, roots: Real, count: Real, sizes: Real) -> Claim:
    assume(w_j >= 0, root_j >= 1, alpha >= 1, wx * root_j <= w_j * roots, roots**2 <= count * sizes)
    assume(
        count >= 0, count <= root_j**2, sizes >= 0, sizes <= alpha**2
    )  # j's rows, and all m <= alpha² rows
    return Claim(wx <= alpha * w_j, twin=wx <= w_j)


@obligation("Set packing", "the code's alpha is sqrt(m) rounded up, by less than 1/100")
def rounded_up(m: Real, root: Real) -> Claim:
    def isqrt(square: Real) -> Real:  # its contract, for whole numbers
        assume(root >= 0, root**2 <= square, (root + 1) ** 2 >= square + 1)
        return root

    assume(m >= 1)
    with patch.multiple(set_packing, isqrt=isqrt, Fraction=ratio):
        alpha: Real = set_packing.root_rounded_up(m)
    return Claim(both(alpha > 0, alpha**2 >= m, (alpha - ratio(1, 100)) ** 2 < m), twin=alpha**2 > m)


@obligation("Any packing", "a vertex is worth at most its integer part and the heaviest for each fraction")
def vertex(w: Real, x: Real, heaviest: Real, fractional: Real) -> Claim:
    assume(w >= 0, w <= heaviest, in_unit_interval(x), is_bit(fractional), either(is_bit(x), fractional == 1))
    return summed(
        [w * x, w * x * (1 - fractional), fractional],
        lambda wx, whole, fractions: wx <= whole + fractions * heaviest,
        twin=lambda wx, whole, fractions: wx <= whole + heaviest,
    )


@obligation("Any packing", "with at most m fractions, the better of those two is within m + 1")
def m_plus_one(m: Real, wx: Real, whole: Real, fractions: Real, heaviest: Real) -> Claim:
    assume(m >= 0, heaviest >= 0, fractions <= m, wx <= whole + fractions * heaviest)
    better = max(whole, heaviest)
    return Claim(wx <= (m + 1) * better, twin=wx <= m * better)


@obligation("Assignment", "a machine's variables after the first slot weigh no more than its share of x")
def slots(rest: Real, poured: Real, last: Real, size: Real, following: Real) -> Claim:
    # `last` and `following` are the loads of x in two slots in a row, and `size` is matched to the second.
    def invariant(rest: Real, poured: Real, last: Real) -> Real:
        return both(last >= 0, rest + last <= poured)

    assume(following >= 0, size <= last)  # a full slot's load is an average of sizes that are no smaller
    before = invariant(rest, poured, last)
    return Claim(
        both(
            invariant(0, following, following),
            implies(before, both(rest <= poured, invariant(rest + size, poured + following, following))),
        ),
        twin=implies(before, rest + size + last <= poured + following),
        method="Z3, induction",
    )


@obligation("Assignment", "the better part of each machine gives half of the matching")
def better_parts(first: Real, rest: Real) -> Claim:
    return summed(
        [first + rest, max(first, rest)],
        lambda matching, kept: matching <= 2 * kept,
        twin=lambda matching, kept: matching <= kept,
    )
