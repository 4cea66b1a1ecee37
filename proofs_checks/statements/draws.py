"""The test of draws: the bound on a binomial tail, and the share of the level that each tail gets.

t_k is the chance of k successes in n trials, and r_k = t_(k+1)/t_k.
"""

from proofs_checks.engine.claims import Claim, Identity, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, implies
from refimpl.judging.binomial import geometric_factor, next_term_ratio
from refimpl.judging.sampling import tail_level


@obligation("Draws", "the code's ratio leads from t_k to t_(k+1)")
def ratio_of_terms(n: Real, p: Real, k: Real, ways: Real, powers: Real) -> Identity:
    # C(n, k + 1) = C(n, k) (n - k)/(k + 1), and `powers` is p^k (1 - p)^(n - k - 1).
    assume(k >= 0, p > 0, p < 1, n > k, ways > 0, powers > 0)
    term, following = ways * powers * (1 - p), ways * (n - k) / (k + 1) * powers * p
    return Identity([(term * next_term_ratio(n, p, k), following)], twin=term == following)


@obligation("Draws", "beyond the mean the ratio is below 1, and falls as k grows")
def falling(n: Real, p: Real, k: Real, later: Real) -> Claim:
    assume(p > 0, p < 1, n >= 1, k > n * p, later >= k, later <= n)
    first, second = next_term_ratio(n, p, k), next_term_ratio(n, p, later)
    return Claim(both(second >= 0, second <= first, first < 1), twin=2 * first < 1)


@obligation("Draws", "so a tail is at most its first term times the code's factor, by induction from k = n")
def tail(term: Real, ratio: Real, next_ratio: Real, next_tail: Real) -> Claim:
    # The tail after k = n is 0, as is its first term.
    assume(term >= 0, next_ratio >= 0, next_ratio <= ratio, ratio < 1)
    assume(next_tail <= term * ratio * geometric_factor(next_ratio))
    bound = term * geometric_factor(ratio)
    is_tight = implies(next_tail * (1 - ratio) == term * ratio, term + next_tail == bound)
    return Claim(both(term + next_tail <= bound, is_tight), twin=term + next_tail < bound)


@obligation("Draws", "the two tails of m variables, each at the code's level, add up to the level")
def union(level: Real, m: Real, upper: Real, lower: Real) -> Claim:
    assume(level > 0, m >= 1)
    share = tail_level(level, m)
    assume(upper <= share, lower <= share)
    return summed(
        [upper + lower, 1],
        lambda refuted, counted: both(refuted <= 2 * counted * share, 2 * m * share == level),
        twin=lambda refuted, counted: refuted <= counted * share,
    )
