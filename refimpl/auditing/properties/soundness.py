"""What the mechanism promises: VCG prices, individual rationality, no subsidy, and its share of welfare."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from refimpl.auditing.figures.bill import Bill, Charge
from refimpl.auditing.findings import AgentFigures, Finding
from refimpl.errors import quote, quote_some, require
from refimpl.model.certificate import Certificate
from refimpl.model.numbers import to_short, total
from refimpl.model.wording import apart, counted, percent, rough_total, within

_UNPRICED = Finding("does not apply", "The certificate holds no payments, and none were claimed.")
_NOBODY = Finding("does not apply", "There are no agents.")


def vcg_prices(bill: Bill | None) -> Finding:
    if bill is None or not bill.expected:
        return _UNPRICED if bill is None else _NOBODY
    if bill.comparisons is None:
        payers = sum(map(bool, bill.expected.values()))
        return Finding(
            "holds",
            "Each agent's price is what its presence costs the others (its VCG price), by a checked proof. "
            + (f"It is above 0 for {payers:,} of {len(bill.expected):,}." if payers else "Every price is 0."),
        )
    wrong = [one for one in bill.comparisons if abs(one.claimed - one.correct) > bill.tolerance]
    if not wrong:
        agents = counted(len(bill.expected), "agent")
        return Finding(
            "holds", f"The claims match the VCG payments, recomputed for {agents}{within(bill.tolerance)}."
        )
    wrong.sort(key=lambda one: abs(one.claimed - one.correct), reverse=True)
    agent, figure, claimed, correct = wrong[0]
    said, right = apart(claimed, correct)
    return Finding(
        "fails",
        f"The {figure} of {quote(agent)} is claimed to be {said}, but VCG gives {right}. "
        f"The claims are off for {counted(len({one.agent for one in wrong}), 'agent')}; "
        f"a tolerance of {_rounded_up(abs(claimed - correct))} would pass.",
        wrong[0]._asdict() | {"differences": [one._asdict() for one in wrong]},
    )


def individual_rationality(bill: Bill | None, agents: Mapping[str, AgentFigures], outcomes: int) -> Finding:
    if bill is None or not agents:
        return _UNPRICED if bill is None else _NOBODY
    if bill.charges is None:
        name = max(agents, key=lambda name: bill.expected[name] - agents[name].expected_value)
        payment, value = bill.expected[name], agents[name].expected_value
        if payment - value <= bill.tolerance:
            return Finding(
                "does not apply",
                "The claims do not say what is paid in single outcomes. "
                f"On average nobody pays more than it gets{within(bill.tolerance)}.",
            )
        paid, got = apart(payment, value)
        return Finding(
            "fails",
            f"On average {quote(name)} pays {paid} for a value of {got}, so some outcome overcharges it.",
            {"agent": name, "chosen": None, "value": value, "payment": payment},
        )
    if over := [one for one in bill.charges if one.payment - one.value > bill.tolerance]:
        worst = max(over, key=lambda one: one.payment - one.value)
        paid, got = apart(worst.payment, worst.value)
        return _failure(worst, f"pays {paid} for a value of {got}")
    if not bill.charges:
        return Finding("holds", "Every payment is 0, in every outcome.")
    return Finding(
        "holds",
        f"Nobody pays more than it gets, in any outcome ({outcomes:,} in all){within(bill.tolerance)}.",
    )


def no_subsidy(bill: Bill | None, agents: Mapping[str, AgentFigures]) -> Finding:
    if bill is None or not agents:
        return _UNPRICED if bill is None else _NOBODY
    revenue = f"The expected revenue is {to_short(rough_total(bill.expected.values()))}."
    if bill.charges is None:
        name = min(agents, key=bill.expected.__getitem__)
        if (payment := bill.expected[name]) < -bill.tolerance:
            return Finding(
                "fails",
                f"On average {quote(name)} is paid {to_short(-payment)}.",
                {"agent": name, "chosen": None, "value": agents[name].expected_value, "payment": payment},
            )
        return Finding(
            "holds",
            f"No expected payment is negative{within(bill.tolerance)}; the claims state no others. {revenue}",
        )
    if paid := [one for one in bill.charges if one.payment < -bill.tolerance]:
        worst = min(paid, key=lambda one: one.payment)
        return _failure(worst, f"is paid {to_short(-worst.payment)}")
    return Finding("holds", f"No payment is negative in any outcome{within(bill.tolerance)}. {revenue}")


def welfare(certificate: Certificate, agents: Mapping[str, AgentFigures]) -> Finding:
    """The checker refutes a lottery that misses its promise, so this never fails."""
    bound, delivered = certificate.relaxation.value, total(one.expected_value for one in agents.values())
    require(
        delivered == certificate.expected_welfare,
        "audit, welfare",
        "the agents' expected values do not sum to the verified welfare",
    )
    if not bound:
        return Finding("does not apply", "No feasible outcome is worth anything to anyone.")
    return Finding(
        "holds",
        f"The expected total value is {to_short(delivered)}. No outcome can beat {to_short(bound)}, "
        f"and {percent(delivered / bound)} of that is exactly the share promised by "
        f"alpha = {to_short(certificate.alpha)} and epsilon = {to_short(certificate.epsilon)}.",
    )


def _failure(charge: Charge, what: str) -> Finding:
    chosen = sorted(charge.chosen)
    return Finding(
        "fails",
        f"In the outcome that chooses {quote_some(chosen, 4)}, {quote(charge.agent)} {what}.",
        charge._asdict() | {"chosen": chosen},
    )


def _rounded_up(gap: Fraction) -> str:
    """Return a short decimal that is at least `gap`."""
    text = to_short(gap, 2)
    if Fraction(Decimal(text)) >= gap:
        return text
    return to_short(gap * Fraction(106, 100), 2)  # rounding to two digits loses under 5%
