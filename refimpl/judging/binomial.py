"""Proved upper bounds on the tails of a binomial count K: n trials, each a success with chance p.

With t_k = C(n, k) p^k (1 - p)^(n - k), the ratio r_k = t_(k+1) / t_k falls as k grows. So where r_k < 1,

    P(K >= k)  =  t_k + t_(k+1) + ...  <=  t_k (1 + r_k + r_k^2 + ...)  =  t_k / (1 - r_k).

Five standard deviations out, that is within 4% of the tail. Its logarithm is enclosed in an interval
by Arb, and a comparison holds only if it holds of the whole interval, so no rounding decides one.
"""

from __future__ import annotations

from fractions import Fraction

from flint import arb, ctx

from refimpl.errors import require
from refimpl.model.numbers import to_fmpq
from refimpl.paper.notation import Scalar

_SPARE_BITS = 64  # beyond those that cancel between the terms of log t_k


def next_term_ratio(n: Scalar, p: Scalar, k: Scalar) -> Scalar:
    """Return r_k."""
    return (n - k) * p / ((k + 1) * (1 - p))


def geometric_factor(ratio: Scalar) -> Scalar:
    """Return 1 + r + r^2 + ... for 0 <= r < 1."""
    return 1 / (1 - ratio)


def too_many(k: int, n: int, p: Fraction, level: Fraction) -> bool:
    """Whether P(K >= k) <= `level` is proved, for 0 <= k <= n and 0 < level < 1.

    A chance past 0 or 1 counts as that bound.
    """
    if k <= n * p or k == 0:
        return False
    if p <= 0:
        return True
    chance = to_fmpq(p)
    ratio = next_term_ratio(n, chance, k)
    require(0 <= ratio < 1, "Draws, falling terms", "the terms of a tail beyond the mean do not fall")
    with ctx.workprec(_SPARE_BITS + 2 * n.bit_length()):
        ways = arb(n + 1).lgamma() - arb(k + 1).lgamma() - arb(n - k + 1).lgamma()
        term = ways + k * arb(chance).log() + (n - k) * arb(1 - chance).log()
        return bool(term + arb(geometric_factor(ratio)).log() <= arb(to_fmpq(level)).log())


def too_few(k: int, n: int, p: Fraction, level: Fraction) -> bool:
    """Whether P(K <= k) <= `level` is proved."""
    return too_many(n - k, n, 1 - p, level)
