"""Exact statistics of many fractions, computed in integers."""

from collections.abc import Iterable
from fractions import Fraction

from refimpl.auditing.findings import Spread
from refimpl.model.numbers import over_common_denominator


def spread_of(values: Iterable[Fraction]) -> Spread | None:
    """Return the spread of non-negative `values`, or None if there are none."""
    x, denominator = over_common_denominator(values)
    if not x:
        return None
    x.sort()
    n, whole = len(x), sum(x)
    # Gini = the sum of |x_i - x_j| over all i < j, over n * whole. x_k exceeds k values and trails n - 1 - k.
    gaps = sum((2 * k - n + 1) * value for k, value in enumerate(x))
    return Spread(
        least=Fraction(x[0], denominator),
        median=Fraction(x[(n - 1) // 2] + x[n // 2], 2 * denominator),
        mean=Fraction(whole, n * denominator),
        most=Fraction(x[-1], denominator),
        gini=Fraction(gaps, n * whole) if whole else None,
        with_no_chance=x.count(0),
    )
