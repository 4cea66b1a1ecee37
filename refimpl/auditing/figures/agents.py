"""Each agent's figures. Agents with the same values share the work."""

from __future__ import annotations

from fractions import Fraction

from refimpl.auditing.figures.bill import Bill
from refimpl.auditing.figures.market import Market, Stake
from refimpl.auditing.findings import AgentFigures

_STEPS = 2_000_000  # of search for the best alone, shared evenly among the distinct agents
_LEAST_STEPS = 500  # for each, however many there are


def figures_of(market: Market, bill: Bill | None) -> dict[str, AgentFigures]:
    weights, distinct = market.weights, set(market.stakes.values())
    steps = max(_LEAST_STEPS, _STEPS // (len(distinct) or 1))

    def unpriced(stake: Stake) -> tuple[Fraction, Fraction, Fraction, bool]:
        values = market.values_by_outcome(stake)
        low, high = market.best_alone(stake, steps)
        return (
            market.mean(sum([weights[k] * value for k, value in values.items()])),
            Fraction(market.total - sum([weights[k] for k in values]), market.total),
            Fraction(high, market.unit),
            low == high,
        )

    known = {stake: unpriced(stake) for stake in distinct}
    figures = {}
    for name, stake in market.stakes.items():
        value, nothing, best, exact = known[stake]
        payment = None if bill is None else bill.expected[name]
        figures[name] = AgentFigures(
            expected_value=value,
            chance_of_nothing=nothing,
            expected_payment=payment,
            worst_payment=None if bill is None or bill.worst is None else bill.worst[name],
            expected_utility=None if payment is None else value - payment,
            best_alone=best,
            best_alone_is_exact=exact,
            share_of_best=value / best if best else None,
        )
    return figures
