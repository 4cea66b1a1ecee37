"""Figures in the sentences of summaries and reports."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from refimpl.model.numbers import to_short, to_text


def percent(share: Fraction) -> str:
    """Return a short percentage, which reads 0% or 100% only if it is exactly so."""
    text = to_short(100 * share, 3)
    return ">99.9%" if text == "100" and share < 1 else f"{text}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def apart(first: Fraction, second: Fraction) -> tuple[str, str]:
    """Return two numbers with enough digits to tell them apart."""
    for digits in (6, 12, 24):
        texts = to_short(first, digits), to_short(second, digits)
        if texts[0] != texts[1] or first == second:
            return texts
    return to_text(first), to_text(second)


def rough_total(payments: Iterable[Fraction]) -> Fraction:
    """Return a sum that is only to be shown. The exact one has the denominators of all the agents' LPs."""
    return sum((Fraction(Decimal(to_short(payment, 30))) for payment in payments if payment), Fraction())


def within(tolerance: Fraction) -> str:
    return f", within the tolerance of {to_short(tolerance)}" if tolerance else ""
