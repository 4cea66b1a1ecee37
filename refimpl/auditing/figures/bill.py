"""The payments under audit: a certificate's own, or those that another program claims."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from refimpl.auditing.figures.market import Market
from refimpl.formats.lotteries.claims import Claims
from refimpl.formats.native.verified import vouched
from refimpl.mechanism.inner import inner_optimum
from refimpl.mechanism.inner_payments import inner_optima_without
from refimpl.mechanism.payments import optima_without, prices_from
from refimpl.mechanism.relaxation import relax
from refimpl.model.certificate import Certificate, Payment, PriceProof, Relaxation
from refimpl.model.polytope import polytope_of
from refimpl.model.vcg import charge, worth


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
    `comparisons` is None if there are no VCG prices. The checker has compared a certificate's own payments.
    `unlisted` has the chance of each outcome that the claims pass over.
    """

    expected: Mapping[str, Fraction]
    worst: Mapping[str, Fraction] | None
    charges: list[Charge] | None
    comparisons: list[Comparison] | None
    claimed: bool = False
    tolerance: Fraction = Fraction()
    unlisted: Mapping[frozenset[str], Fraction] = field(default_factory=dict)


def own_bill(certificate: Certificate, payments: Mapping[str, Payment], market: Market) -> Bill:
    """Charges are proportional to value, so an agent's best outcome stands for all of them."""
    charges, optimum = [], certificate.relaxation.point if certificate.relaxation else {}
    for agent in certificate.instance.agents:
        if price := payments[agent.name].price:
            values = market.values_by_outcome(market.stakes[agent.name])
            k = max(values, key=values.__getitem__)
            value, gain = Fraction(values[k], market.unit), worth(agent.values, optimum)
            charges.append(Charge(agent.name, market.outcomes[k], value, charge(price, value, gain)))
    worst = dict.fromkeys(market.stakes, Fraction()) | {one.agent: one.payment for one in charges}
    return Bill({name: payments[name].expected for name in market.stakes}, worst, charges, [])


def claimed_bill(certificate: Certificate, claims: Claims, tolerance: Fraction) -> Bill:
    values = {agent.name: agent.values for agent in certificate.instance.agents}
    nothing = dict.fromkeys(sorted(values), Fraction())
    means = {}  # each way in which the claims state an agent's expected payment
    expected, worst, charges = nothing, None, None
    if claims.expected is not None:
        expected = means["expected payment"] = nothing | dict(claims.expected)
    if claims.outcomes is not None:
        expected = means["mean charge"] = dict(nothing)
        charges = []
        paid: dict[str, list[Fraction]] = {name: [] for name in nothing}
        for chosen, probability, payments in claims.outcomes:
            point = dict.fromkeys(chosen, 1)
            for name, payment in sorted(payments.items()):
                expected[name] += probability * payment
                paid[name].append(payment)
                charges.append(Charge(name, chosen, worth(values[name], point), payment))
        if not any(claims.unlisted):  # else something is chosen at an unknown charge
            cases = len(claims.outcomes) + len(claims.unlisted)
            worst = {a: max(p + [Fraction()] * (len(p) < cases)) for a, p in paid.items()}
    comparisons = None
    if certificate.relaxation is not None:
        correct = certificate.payments or true_payments(certificate, certificate.relaxation)
        comparisons = [
            *(Comparison(a, way, p, correct[a].expected) for way in means for a, p in means[way].items()),
            *(Comparison(a, "price", p, correct[a].price) for a, p in sorted(claims.prices.items())),
        ]
    return Bill(expected, worst, charges, comparisons, True, tolerance, claims.unlisted)


def true_payments(certificate: Certificate, theirs: Relaxation) -> dict[str, Payment]:
    """Return the VCG payments for the certificate's x*, which may be any optimum, proved to the checker.

    The optimum without an agent does not depend on x*. So its value and its proof carry over from our own
    optimum, and only the agent's gain changes.
    """
    instance = certificate.instance
    relaxed = relax(instance, polytope_of(instance))
    if certificate.range is None:
        ours, optima = relaxed.named(), optima_without(relaxed, instance.agents)
    else:
        inner = inner_optimum(relaxed)
        ours, optima = inner.named(), inner_optima_without(inner, instance.agents)
    our_pair = PriceProof(ours.point, ours.duals)
    optima = {name: (optimum, proof or our_pair) for name, (optimum, proof) in optima.items()}
    payments = prices_from(instance, theirs, optima, certificate.alpha, certificate.epsilon)
    vouched(replace(certificate, payments=payments))
    return payments
