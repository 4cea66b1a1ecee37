"""What the mechanism promises: VCG prices, individual rationality, no subsidy, and its share of welfare."""

from __future__ import annotations

from collections.abc import Mapping

from refimpl.auditing.figures.bill import Bill, Charge
from refimpl.auditing.findings import AgentFigures, Finding
from refimpl.errors import quote, quote_some, require
from refimpl.formats.lotteries.claims import unlisted_outcomes
from refimpl.model.certificate import Certificate
from refimpl.model.numbers import to_short, total
from refimpl.model.wording import apart, counted, percent, rough_total, rounded_up, within

_UNPRICED = Finding("does not apply", "The certificate holds no payments, and none were claimed.")
_NOBODY = Finding("does not apply", "There are no agents.")


def vcg_prices(bill: Bill | None) -> Finding:
    if bill is None or not bill.expected:
        return _UNPRICED if bill is None else _NOBODY
    if bill.comparisons is None:
        return Finding("does not apply", "The chances were given, not optimised, so there are no VCG prices.")
    if not bill.claimed:
        payers = sum(map(bool, bill.expected.values()))
        return Finding(
            "holds",
            "Each agent's price is what its presence costs the others (its VCG price), by a checked proof. "
            + (f"It is above 0 for {payers:,} of {len(bill.expected):,}." if payers else "Every price is 0."),
            fact=True,
        )
    wrong = [one for one in bill.comparisons if abs(one.claimed - one.correct) > bill.tolerance]
    if not wrong:
        agents = counted(len(bill.expected), "agent")
        reason = f"The claims match the VCG payments, recomputed for {agents}{within(bill.tolerance)}."
        return Finding("holds", reason + _not_covered(bill))
    wrong.sort(key=lambda one: abs(one.claimed - one.correct), reverse=True)
    agent, figure, claimed, correct = wrong[0]
    said, right = apart(claimed, correct)
    return Finding(
        "fails",
        f"The {figure} of {quote(agent)} is claimed to be {said}, but VCG gives {right}. "
        f"The claims are off for {counted(len({one.agent for one in wrong}), 'agent')}; "
        f"a tolerance of {rounded_up(abs(claimed - correct))} would pass.",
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
    if bill.unlisted:
        listed = (
            f"the {counted(outcomes - len(bill.unlisted), 'outcome')} of the lottery that the claims list"
        )
        reason = f"Nobody pays more than it gets in {listed}{within(bill.tolerance)}.{_not_covered(bill)}"
    elif bill.charges:
        reason = (
            f"Nobody pays more than it gets, in any outcome ({outcomes:,} in all){within(bill.tolerance)}."
        )
    else:
        reason = "Every payment is 0, in every outcome."
    return Finding("holds", reason, fact=not bill.claimed)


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
            f"No expected payment is negative{within(bill.tolerance)}. {revenue} "
            "Not covered: payments in single outcomes, which the claims do not state.",
        )
    if paid := [one for one in bill.charges if one.payment < -bill.tolerance]:
        worst = min(paid, key=lambda one: one.payment)
        return _failure(worst, f"is paid {to_short(-worst.payment)}")
    none = "No listed payment is negative" if bill.unlisted else "No payment is negative in any outcome"
    reason = f"{none}{within(bill.tolerance)}. {revenue}{_not_covered(bill)}"
    return Finding("holds", reason, fact=not bill.claimed)


def welfare(certificate: Certificate, agents: Mapping[str, AgentFigures]) -> Finding:
    """The checker refutes a lottery that misses its promise, so this never fails."""
    bound, delivered = certificate.bound, total(one.expected_value for one in agents.values())
    require(
        delivered == certificate.expected_welfare,
        "audit, welfare",
        "the agents' expected values do not sum to the verified welfare",
    )
    if bound is None:
        return Finding("does not apply", "The chances were given, so no share of the best is promised.")
    if not bound:
        return Finding("does not apply", "No feasible outcome is worth anything to anyone.")
    return Finding(
        "holds",
        f"The expected total value is {to_short(delivered)}. No outcome can beat {to_short(bound)}, "
        f"and {percent(delivered / bound)} of that is exactly the share promised by "
        f"{'the inner range, ' * (certificate.range is not None)}"
        f"alpha = {to_short(certificate.alpha)} and epsilon = {to_short(certificate.epsilon)}.",
        fact=True,
    )


def _not_covered(bill: Bill) -> str:
    if not bill.unlisted:
        return ""
    return f" Not covered: {unlisted_outcomes(bill.unlisted)}. Nobody is taken to pay there."


def _failure(charge: Charge, what: str) -> Finding:
    chosen = sorted(charge.chosen)
    return Finding(
        "fails",
        f"In the outcome that chooses {quote_some(chosen, 4)}, {quote(charge.agent)} {what}.",
        charge._asdict() | {"chosen": chosen},
    )
