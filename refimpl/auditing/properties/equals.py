"""Equal treatment of interchangeable agents.

Swapping two such agents turns an optimum into another, so only a tie rule can prefer one of the two.
Given chances need no such excuse.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction

from refimpl.auditing.figures.market import Market
from refimpl.auditing.figures.setting import PANEL, setting_of
from refimpl.auditing.figures.swaps import interchangeable
from refimpl.auditing.findings import AgentFigures, Finding
from refimpl.auditing.properties.tolerance import Tolerance
from refimpl.errors import quote
from refimpl.model.certificate import Certificate
from refimpl.model.wording import apart, counted, rounded_up


def equal_treatment(
    certificate: Certificate,
    market: Market,
    agents: Mapping[str, AgentFigures],
    tolerance: Tolerance,
    claimed: bool,
) -> Finding:
    sets, complete = interchangeable(market)
    if complete and not sets:
        return Finding("does not apply", "No two agents ask for the same things with the same values.")
    setting = setting_of(certificate)
    extent = f"{counted(len(sets), 'set')} of interchangeable {setting.person}s"
    values = {name: one.expected_value for name, one in agents.items()}
    payments = {name: p for name, one in agents.items() if (p := one.expected_payment) is not None}
    by_value = _gaps(sets, values, lambda name: tolerance.chance * market.everything(name))
    by_payment = _gaps(sets, payments, lambda _: tolerance.money) if payments else {}
    if not by_value and not by_payment:
        if not complete:
            return Finding(
                "does not apply",
                "No unequal treatment was found, but the search for interchangeable "
                f"{setting.person}s reached its limit, so nothing is decided.",
            )
        same = "have the same chance" if setting == PANEL else "expect the same value"
        reason = (
            f"{sum(map(len, sets)):,} of {counted(len(agents), setting.person)} form {extent}. Within each, "
            f"all {same}{' and the same payment' * bool(payments)}{tolerance}"
        ) + ("." if payments or certificate.relaxation is None else "; no payments are known.")
        one_ballot = all(market.stakes[names[0]] == market.stakes[names[1]] for names in sets)
        if one_ballot:
            reason += " They value the very same things, so no outcome could favour one."
        elif not any(values[name] for names in sets for name in names):
            reason += " None of them ever gets anything."
        return Finding("holds", reason, fact=one_ballot and not claimed)

    gaps, figure = (by_value, values) if by_value else (by_payment, payments)
    first, second = max(gaps.values(), key=lambda pair: figure[pair[0]] - figure[pair[1]])
    more, less = apart(figure[first], figure[second])
    by_tie_rule = bool(by_value) and certificate.relaxation is not None
    reason = f"{quote(first)} and {quote(second)} are interchangeable, but "
    if by_tie_rule:
        reason += f"expect values of {more} and {less}. The tie rule alone, of whichever program made "
        reason += "the lottery, decided between them"
        even = agents[first].expected_utility == agents[second].expected_utility
        reason += "; after payments they are equally well off." if payments and even else "."
    elif by_value:
        needed = max((values[a] - values[b]) / market.everything(a) for a, b in by_value.values())
        reason += f"{'have chances' if setting == PANEL else 'expect values'} of {more} and {less}. "
        reason += f"The given chances differ; a chance tolerance of {rounded_up(needed)} would excuse that."
    else:
        reason += f"pay {more} and {less} on average for the same value. No tie explains that."
    return Finding(
        "fails",
        f"{reason} Treatment differs in {len(by_value | by_payment):,} of {extent}.",
        {
            "agents": [first, second],
            "expected_values": [values[first], values[second]],
            "expected_payments": [payments.get(first), payments.get(second)],
            "by_tie_rule": by_tie_rule,
        },
    )


def _gaps(
    sets: list[list[str]], figure: Mapping[str, Fraction], slack: Callable[[str], Fraction]
) -> dict[int, tuple[str, str]]:
    """Return the agents with the highest and the lowest figure, for each set where they differ."""
    ends = [(max(names, key=figure.__getitem__), min(names, key=figure.__getitem__)) for names in sets]
    return {k: (high, low) for k, (high, low) in enumerate(ends) if figure[high] - figure[low] > slack(high)}
