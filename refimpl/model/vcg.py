"""The payment rule: fractional VCG prices, charged in proportion to what an outcome is worth.

`gain` is v_i(x*) throughout. proofs_checks runs these formulas on symbols.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeVar

_Scalar = TypeVar("_Scalar", bound=Any)


def vcg_price(optimum_without: _Scalar, optimum: _Scalar, gain: _Scalar) -> _Scalar:
    """Return what the others lose because the agent is there. It lies between 0 and `gain`."""
    price: _Scalar = optimum_without - (optimum - gain)
    return price


def charge(price: _Scalar, value: _Scalar, gain: _Scalar) -> _Scalar:
    """Return the payment in an outcome worth `value`: never more than that. With no gain, the price is 0."""
    payment: _Scalar = price if gain == 0 else price * value / gain
    return payment


def expected_payment(price: _Scalar, alpha: _Scalar, epsilon: _Scalar) -> _Scalar:
    """Return the mean of `charge` over a lottery whose mean is x* / (alpha (1 + epsilon))."""
    mean: _Scalar = price / (alpha * (1 + epsilon))
    return mean


def worth(values: Mapping[str, Fraction], point: Mapping[str, Fraction] | Mapping[str, int]) -> Fraction:
    """Return v_i(point)."""
    return sum((value * point[name] for name, value in values.items() if name in point), Fraction())
