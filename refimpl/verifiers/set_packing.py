"""Set packing with m rows: greedy by w_j / sqrt(|S_j|), alpha = sqrt(m) rounded up to hundredths.

S_j is the set of j's rows. Charge each variable l to the first chosen j that meets it (or is it), so
w_l <= w_j sqrt(|S_l| / |S_j|). For x in X, those l have Σ x_l <= |S_j| and Σ x_l |S_l| <= m. By
Cauchy-Schwarz, Σ x_l sqrt(|S_l|) <= sqrt(|S_j| m), and so Σ x_l w_l <= sqrt(m) w_j. The rule is that
of Lehmann, O'Callaghan and Shoham; the bound here is against the LP optimum.
"""

from fractions import Fraction
from math import isqrt

from refimpl.model.polytope import Polytope
from refimpl.verifiers.greedy import BuiltinVerifier, Weights, densest_first, first_fit


def root_rounded_up(m: int) -> Fraction:
    """Return the least multiple of 1/100 whose square is at least m >= 1."""
    return Fraction(isqrt(m * 100**2 - 1) + 1, 100)


def set_packing_verifier(polytope: Polytope) -> BuiltinVerifier | None:
    if not (polytope.rows and polytope.is_set_packing):
        return None
    sizes = [len(column) for column in polytope.columns]

    def choose(weights: Weights) -> list[int]:
        squares = {j: weight * weight for j, weight in weights.items()}
        return first_fit(polytope, densest_first(squares, sizes))

    return BuiltinVerifier("greedy by weight over root of size", root_rounded_up(len(polytope.rows)), choose)
