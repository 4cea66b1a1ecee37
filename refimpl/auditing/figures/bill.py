"""The payments under audit: a certificate's own, or those that another program claims."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from refimpl.auditing.figures.market import Market
from refimpl.errors import InvariantError, RefutedError
from refimpl.formats.lotteries.claims import Claims
from refimpl.formats.native.verified import check
from refimpl.mechanism.payments import payments_for
from refimpl.mechanism.relaxation import relax
from refimpl.model.certificate import Certificate, Payment, PriceProof
from refimpl.model.polytope import polytope_of
from refimpl.model.vcg import charge, expected_payment, vcg_price, worth


class Charge(NamedTuple):
    """In the outcome `chosen`, the `agent` gets `value` and makes `payment`."""

    agent: str
    chosen: frozenset[str]
    value: Fraction
    payment: Fraction


class Comparison(NamedTuple):
    """A `figure` of one agent, as claimed and as it should be."""

    agent: str
    figure: str
    claimed: Fraction
    correct: Fraction


@dataclass(frozen=True)
class Bill:
    """Every agent's `expected` payment and, if single outcomes are priced, its `worst` one.

    `charges` holds enough single payments to show any that is negative or above the agent's value.
    `comparisons` is None for a certificate's own payments, which the checker has compared.
    """

    expected: Mapping[str, Fraction]
    worst: Mapping[str, Fraction] | None
    charges: list[Charge] | None
    comparisons: list[Comparison] | None
    tolerance: Fraction


def own_bill(certificate: Certificate, payments: Mapping[str, Payment], market: Market) -> Bill:
    """Charges are proportional to value, so an agent's best outcome stands for all of them."""
    charges = []
    for agent in certificate.instance.agents:
        if price := payments[agent.name].price:
            values = market.values_by_outcome(market.stakes[agent.name])
            k = max(values, key=values.__getitem__)
            value, gain = Fraction(values[k], market.unit), worth(agent.values, certificate.relaxation.point)
            charges.append(Charge(agent.name, market.outcomes[k], value, charge(price, value, gain)))
    worst = dict.fromkeys(market.stakes, Fraction()) | {one.agent: one.payment for one in charges}
    return Bill({name: payments[name].expected for name in market.stakes}, worst, charges, None, Fraction())


def claimed_bill(certificate: Certificate, claims: Claims, tolerance: Fraction) -> Bill:
    values = {agent.name: agent.values for agent in certificate.instance.agents}
    nothing = dict.fromkeys(sorted(values), Fraction())
    correct = certificate.payments if certificate.payments is not None else true_payments(certificate)
    comparisons = []
    expected, worst, charges = dict(nothing), None, None
    if claims.expected is not None:
        expected |= claims.expected
        comparisons += [
            Comparison(a, "expected payment", p, correct[a].expected) for a, p in expected.items()
        ]
    if claims.outcomes is not None:
        expected, charges = dict(nothing), []
        paid: dict[str, list[Fraction]] = {name: [] for name in nothing}
        for chosen, probability, payments in claims.outcomes:
            point = dict.fromkeys(chosen, 1)
            for name, payment in sorted(payments.items()):
                expected[name] += probability * payment
                paid[name].append(payment)
                charges.append(Charge(name, chosen, worth(values[name], point), payment))
        worst = {a: max(p + [Fraction()] * (len(p) < len(claims.outcomes))) for a, p in paid.items()}
        comparisons += [Comparison(a, "mean charge", p, correct[a].expected) for a, p in expected.items()]
    comparisons += [Comparison(a, "price", p, correct[a].price) for a, p in sorted(claims.prices.items())]
    return Bill(expected, worst, charges, comparisons, tolerance)


def true_payments(certificate: Certificate) -> dict[str, Payment]:
    """Return the VCG payments for the certificate's x*, which may be any optimum, proved to the checker.

    The LP without an agent does not depend on x*. So its value and its proof carry over from our own
    optimum, and only the agent's gain changes.
    """
    instance, alpha, epsilon = certificate.instance, certificate.alpha, certificate.epsilon
    relaxed = relax(instance, polytope_of(instance))
    ours, theirs = relaxed.named(), certificate.relaxation
    our_payments = payments_for(instance, relaxed, alpha, epsilon)
    our_pair = PriceProof(ours.point, ours.duals)
    payments = {}
    for agent in instance.agents:
        payment = our_payments[agent.name]
        without = payment.price + ours.value - worth(agent.values, ours.point)
        price = vcg_price(without, theirs.value, worth(agent.values, theirs.point))
        payments[agent.name] = Payment(
            price, expected_payment(price, alpha, epsilon), payment.proof or our_pair
        )
    try:
        check(replace(certificate, payments=payments))
    except RefutedError as error:
        raise InvariantError(error.cause, statement="VCG, prices for another optimum") from None
    return payments
