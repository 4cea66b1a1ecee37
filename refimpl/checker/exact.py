"""Exact numbers: their grammar, their limits, and common denominators. No float appears anywhere.

`int` and `str` refuse numbers of over 4,300 digits unless the interpreter's limit is lifted. That limit
belongs to the host program, so long numbers are read in pieces and shown rounded.
"""

import re
from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import repeat
from math import lcm
from operator import mul
from typing import NamedTuple

from .errors import Malformed, TooLarge, quote

MAX_DIGITS = 100_000  # in a numerator, a denominator or a decimal
MAX_EXPONENT = 10_000
MAX_COMMON_BITS = 400_000  # in a common denominator
MAX_TOTAL_BITS = 2**31  # in a common denominator, times the count of numbers that are brought over it

Ratio = tuple[int, int]  # p and q > 0, not always in lowest terms

_FRACTION = re.compile(r"([+-]?)([0-9]+)(?:/([0-9]+))?")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?)([0-9]+))?")


class Vector(NamedTuple):
    """A sparse map from names to numbers: integers, none of them 0, over one denominator."""

    numerators: dict[str, int]
    denominator: int


def proof_number(raw: object) -> Ratio:
    """Read a number outside the instance, which is the text "p" or "p/q"."""
    ratio = _fraction(raw) if isinstance(raw, str) else None
    if ratio is None:
        raise Malformed(f'expected a number written as text, like "3" or "1/4", not {quote(raw)}')
    return ratio


def instance_number(raw: object) -> Ratio:
    """Read a number of an instance, which may also be a decimal or a JSON number."""
    ratio = None
    if isinstance(raw, str):
        ratio = _fraction(raw) or _decimal(raw)
    elif type(raw) is int or type(raw) is Fraction:  # not isinstance: True is an int
        ratio = raw.as_integer_ratio()
    if ratio is None:
        raise Malformed(f'expected a number like "3", "0.25", "1e-9" or "1/4", not {quote(raw)}')
    return ratio


@lru_cache(maxsize=256)  # files repeat a few numbers
def _fraction(text: str) -> Ratio | None:
    match = _FRACTION.fullmatch(text)
    if match is None:
        return None
    sign, p, q = match.groups("1")
    numerator, denominator = _integer(p), _integer(q)
    return (-numerator if sign == "-" else numerator, denominator) if denominator else None


def _decimal(text: str) -> Ratio | None:
    match = _DECIMAL.fullmatch(text)
    if match is None:
        return None
    sign, whole, decimals, exponent_sign, exponent_digits = match.groups("")
    exponent = _integer(exponent_digits or "0")
    if exponent > MAX_EXPONENT:
        raise TooLarge(f"the number {quote(text, 24)} has an exponent past the limit of {MAX_EXPONENT:,}")
    digits = _integer(whole + decimals)
    power = (-exponent if exponent_sign == "-" else exponent) - len(decimals)
    return (-digits if sign == "-" else digits) * 10 ** max(power, 0), 10 ** max(-power, 0)


def _integer(digits: str) -> int:
    if len(digits) <= 600:  # the interpreter's limit is never below 640
        return int(digits)
    if len(digits) > MAX_DIGITS:
        raise TooLarge(f"the number {quote(digits, 24)} has more digits than the limit of {MAX_DIGITS:,}")
    half = len(digits) // 2
    return _integer(digits[:-half]) * int(10**half) + _integer(digits[-half:])


def common_denominator(denominators: Iterable[int], count: int) -> int:
    """Return the least common multiple, unless `count` numbers over it would pass a limit."""
    common = 1
    for denominator in set(denominators):
        common = lcm(common, denominator)
        bits = common.bit_length()
        if bits > MAX_COMMON_BITS:
            raise TooLarge(f"a common denominator passes the limit of {MAX_COMMON_BITS:,} bits")
        if bits * count > MAX_TOTAL_BITS:
            raise TooLarge(
                f"{count:,} numbers over their common denominator pass the limit of {MAX_TOTAL_BITS:,} bits"
            )
    return common


def vector(ratios: dict[str, Ratio]) -> Vector:
    """Return `ratios` over a common denominator, without the zeros."""
    denominators = {q for _, q in ratios.values()}
    common = 1 if denominators == {1} else common_denominator(denominators, len(ratios))
    return Vector({name: p * (common // q) for name, (p, q) in ratios.items() if p}, common)


def dot(sparse: dict[str, int], other: dict[str, int]) -> int:
    """Return the inner product, at the cost of the entries of `sparse`."""
    return sum(map(mul, sparse.values(), map(other.get, sparse, repeat(0))))


def difference(changes: dict[str, Ratio], base: Vector) -> Vector:
    """Return what `changes` add to `base` by replacing its entries, over a multiple of its denominator."""
    old, unit = base
    common = common_denominator([unit, *(q for _, q in changes.values())], len(changes))
    factor = common // unit
    return Vector({k: p * (common // q) - old.get(k, 0) * factor for k, (p, q) in changes.items()}, common)


def plus(base: Vector, shift: Vector) -> Vector:
    """Return the sum of `base` and a `difference` from it."""
    factor = shift.denominator // base.denominator
    sums = {k: p * factor for k, p in base.numerators.items()}
    sums |= {k: sums.get(k, 0) + p for k, p in shift.numerators.items()}
    return Vector({k: p for k, p in sums.items() if p}, shift.denominator)


def show(number: Fraction | int, over: int = 1) -> str:
    """Return `number / over` for people: exact if it is short, and otherwise rounded."""
    p, q = Fraction(number, over).as_integer_ratio()
    if max(abs(p), q) < 10**20:
        return str(Fraction(p, q))
    context = Context(9, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, traps=[])
    return f"about {context.divide(Decimal(p), Decimal(q)):g}"


def contrast(found: Fraction, wanted: Fraction) -> str:
    """Return "found, not wanted", with the difference where rounding would hide it."""
    text = f"{show(found)}, not {show(wanted)}"
    return f"{text} (off by {show(found - wanted)})" if "about" in text else text
