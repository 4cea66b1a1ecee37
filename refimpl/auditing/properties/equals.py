"""Equal treatment of interchangeable agents.

Two agents are interchangeable if swapping them, with the variables and rows that are theirs alone, gives
the same problem back. Each other agent, variable and row stays in its place. So the swap turns an
optimum into another, and only a tie rule can prefer one of the two. Given chances need no such excuse.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from refimpl.auditing.figures.market import Market, Stake
from refimpl.auditing.figures.setting import PANEL, setting_of
from refimpl.auditing.findings import AgentFigures, Finding
from refimpl.auditing.properties.tolerance import Tolerance
from refimpl.errors import quote
from refimpl.model.certificate import Certificate
from refimpl.model.polytope import Polytope
from refimpl.model.wording import apart, counted, rounded_up


def equal_treatment(
    certificate: Certificate,
    market: Market,
    agents: Mapping[str, AgentFigures],
    tolerance: Tolerance,
    claimed: bool,
) -> Finding:
    sets = interchangeable(market)
    if not sets:
        return Finding("does not apply", "No two agents ask for the same things with the same values.")
    setting = setting_of(certificate)
    extent = f"{counted(len(sets), 'set')} of interchangeable {setting.person}s"
    values = {name: one.expected_value for name, one in agents.items()}
    payments = {name: p for name, one in agents.items() if (p := one.expected_payment) is not None}
    by_value = _gaps(sets, values, lambda name: tolerance.chance * market.everything(name))
    by_payment = _gaps(sets, payments, lambda _: tolerance.money) if payments else {}
    if not by_value and not by_payment:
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


def interchangeable(market: Market) -> list[list[str]]:
    """Return the sets of two or more interchangeable agents, leaving out those who value nothing."""
    fans = market.fans
    polytope = Polytope(  # a minimum m counts as the capacity -m: rows are only compared here
        market.polytope.size,
        [*market.polytope.rows, *(dict(row) for row, _ in market.minimums)],
        [*market.polytope.capacities, *(-minimum for _, minimum in market.minimums)],
    )
    own_rows = {
        i
        for i, row in enumerate(polytope.rows)
        if all(len(fans[j]) == 1 for j in row) and len({fans[j][0] for j in row}) == 1
    }

    def labels(stake: Stake) -> list[Any]:
        """What the rest of the problem sees of each variable. A shared one is known by its number."""
        return [
            (value, j, ())
            if len(fans[j]) > 1
            else (
                value,
                -1,
                tuple(entry for entry in polytope.columns[j].items() if entry[0] not in own_rows),
            )
            for j, value in stake
        ]

    def own_limits(name: str) -> Hashable:
        stake = market.stakes[name]
        columns = [{i: a for i, a in polytope.columns[j].items() if i in own_rows} for j, _ in stake]
        return _nameless(labels(stake), columns, polytope.capacities) if any(columns) else None

    active = [name for name, stake in market.stakes.items() if stake]
    alike = _same(active, lambda name: tuple(sorted(labels(market.stakes[name]))))
    return [names for candidates in alike for names in _same(candidates, own_limits)]


def _same(names: Iterable[str], key: Callable[[str], Hashable]) -> list[list[str]]:
    sets = defaultdict(list)
    for name in names:
        sets[key(name)].append(name)
    return [names for names in sets.values() if len(names) > 1]


def _nameless(labels: list[Any], columns: list[dict[int, int]], capacities: Sequence[int]) -> Hashable:
    """Write out one agent's own rows in full, with its variables numbered by their part in them.

    Equal results prove that the rows match. Variables with the same label are told apart by colour
    refinement, and then one at a time; each round adds a colour, so there are at most as many as variables.
    """
    rows: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for k, column in enumerate(columns):
        for i, weight in column.items():
            rows[i].append((k, weight))
    colours = _ranks(labels)
    while True:
        shapes = [(capacities[i], tuple(sorted((colours[k], a) for k, a in row))) for i, row in rows.items()]
        kinds = dict(zip(rows, _ranks(shapes), strict=True))
        roles = [tuple(sorted((kinds[i], a) for i, a in column.items())) for column in columns]
        refined = _ranks(list(zip(colours, roles, strict=True)))
        if refined == colours:
            first = {colour: k for k, colour in enumerate(colours)}
            tied = [(colour, k) for k, colour in enumerate(colours) if columns[k] != columns[first[colour]]]
            if not tied:  # variables of one colour are now copies of each other
                return tuple(sorted(zip(colours, labels, strict=True))), tuple(sorted(shapes))
            _, picked = min(tied)
            refined = _ranks(
                [(c, column == columns[picked]) for c, column in zip(colours, columns, strict=True)]
            )
        colours = refined


def _ranks(keys: list[Any]) -> list[int]:
    rank = {key: k for k, key in enumerate(sorted(set(keys)))}
    return [rank[key] for key in keys]
