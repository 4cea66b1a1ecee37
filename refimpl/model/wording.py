"""Figures in the sentences of summaries and reports."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from refimpl.model.numbers import to_short, to_text

if TYPE_CHECKING:
    from refimpl.model.certificate import Certificate

NOT_COMPARED = (
    "Not proved: that the instance inside the certificate is yours. It may be about other bids, ballots or "
    "people; compare it with --instance."
)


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


def rounded_up(gap: Fraction) -> str:
    """Return a short decimal that is at least `gap`."""
    text = to_short(gap, 2)
    if Fraction(Decimal(text)) >= gap:
        return text
    return to_short(gap * Fraction(106, 100), 2)  # rounding to two digits loses under 5%


def payment_caveats(certificate: Certificate) -> list[str]:
    """Return what to say wherever the payments for `certificate` are computed."""
    return [text for text in (rival_bids_caveat(certificate), bundles_caveat(certificate)) if text]


def rival_bids_caveat(certificate: Certificate) -> str | None:
    agents, titles = certificate.instance.agents, certificate.instance.titles  # a sheet's bids have titles
    if len(agents) < 2 or titles or not all(agent.values.keys() <= {agent.name} for agent in agents):
        return None
    return (
        "Each variable is its own agent, as in every LP or MPS file, so two bids of one bidder count as "
        "rivals and raise each other's price. A bid sheet says whose bids they are."
    )


def bundles_caveat(certificate: Certificate) -> str | None:
    if certificate.range is None and certificate.run.get("alpha_fixed"):
        return None
    cause = "the inner range follows from them" if certificate.range else "alpha follows from them"
    remedy = "" if certificate.range else " With solve --alpha it is fixed beforehand."
    return f"The bundles must be public: {cause}, so a bidder may gain by withholding a losing bid.{remedy}"
