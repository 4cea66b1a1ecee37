"""The tables that the terminal and the page share, as printable text with a share for each row's bar."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from heapq import nlargest
from typing import NamedTuple

from refimpl.auditing.findings import AgentFigures, Findings, Group
from refimpl.errors import printable
from refimpl.model.instance import welfare
from refimpl.model.numbers import to_short
from refimpl.model.vcg import worth
from refimpl.model.wording import counted, percent

_LONGEST = 160  # characters of a name
_NAMED = 2  # variables of a large outcome
_AMOUNTS = {
    "Value": "expected_value",
    "Pays": "expected_payment",
    "Pays at most": "worst_payment",
    "Utility": "expected_utility",
}


class Row(NamedTuple):
    """`cells` begins with a name. The last cell shows `share`, which is from 0 to 1."""

    cells: list[str]
    share: Fraction


class Table(NamedTuple):
    heads: list[str]
    rows: list[Row]
    left_out: int = 0


def goods_are_private(audit: Findings) -> bool:
    """Whether no variable is valued twice. If one is, agents are like voters, and reports list none."""
    valued = [name for agent in audit.certificate.instance.agents for name in agent.values]
    return len(set(valued)) == len(valued)


def label(text: str) -> str:
    """Return a user's text on one line, not too long, and with nothing invisible."""
    line = printable(" ".join(text[: 2 * _LONGEST].split()) or text[:_LONGEST])
    return line if len(line) <= _LONGEST else line[: _LONGEST - 3] + "..."


def outcome_table(audit: Findings, most: int) -> Table:
    """Return the likeliest outcomes, each named by what sets it apart from the others, and then the rest."""
    instance, lottery = audit.certificate.instance, audit.certificate.lottery
    likeliest = nlargest(most, sorted(lottery, key=sorted), key=lottery.__getitem__)
    titles, values = _titles(audit), welfare(instance)
    repeats = Counter(name for outcome in likeliest for name in outcome)

    def row(outcome: frozenset[str]) -> Row:
        names = sorted(outcome, key=lambda name: (repeats[name], -values.get(name, 0), name))
        named = names if len(names) <= _NAMED + 1 else names[:_NAMED]
        more = f" and {len(names) - len(named):,} more" if named != names else ""
        text = " · ".join(titles[name] for name in named) + more or "Nothing"
        value = worth(values, dict.fromkeys(outcome, 1))
        return Row([text, amount(value), percent(lottery[outcome])], lottery[outcome])

    rows = list(map(row, likeliest))
    if rest := Fraction(1) - sum(row.share for row in rows):
        others = counted(len(lottery) - most, "less likely outcome")
        rows.append(Row([f"The rest: {others}", "", percent(rest)], rest))
    return Table(["What is chosen", "Total value", "Chance"], rows)


def chance_table(audit: Findings, most: int) -> Table:
    """Return the variables that are likeliest to be chosen. Shared ones show how many agents value them."""
    instance, chances = audit.certificate.instance, audit.chances
    fans, shared = Counter(name for a in instance.agents for name in a.values), not goods_are_private(audit)
    titles, oversized = _titles(audit), set(instance.oversized)
    rows = [
        Row(
            [
                titles[name] + " (too large to fit)" * (name in oversized),
                *[f"{fans[name]:,}"] * shared,
                percent(chances[name]),
            ],
            chances[name],
        )
        for name in nlargest(most, chances, key=lambda name: (chances[name], fans[name]))
    ]
    heads = ["Project", "Supporters", "Chance"] if shared else ["Option", "Chance"]
    return Table(heads, rows, len(chances) - len(rows))


def agent_table(audit: Findings, most: int) -> Table:
    """Return the agents with the highest expected value."""
    agents = audit.agents
    known = {
        head: figure
        for head, figure in _AMOUNTS.items()
        if any(getattr(one, figure) is not None for one in agents.values())
    }

    def row(name: str, one: AgentFigures) -> Row:
        amounts = [amount(getattr(one, figure)) for figure in known.values()]
        share = ">=" * (not one.best_alone_is_exact) + _share(one.share_of_best)
        return Row(
            [label(name), *amounts, percent(one.chance_of_nothing), share], one.share_of_best or Fraction()
        )

    rows = [row(a, agents[a]) for a in nlargest(most, agents, key=lambda a: agents[a].expected_value)]
    return Table(["Agent", *known, "Gets nothing", "Share of best"], rows, len(agents) - len(rows))


def group_table(attribute: str, groups: Sequence[Group]) -> Table:
    priced = any(group.expected_payment for group in groups)
    rows = [
        Row(
            [
                label(group.label),
                f"{group.size:,}",
                amount(group.expected_value),
                *[amount(group.expected_payment)] * priced,
                percent(group.chance_of_nothing),
                _share(group.share_of_best),
            ],
            group.share_of_best or Fraction(),
        )
        for group in groups
    ]
    heads = [f"By {label(attribute)}", "Agents", "Value", *["Pays"] * priced, "Gets nothing", "Share of best"]
    return Table(heads, rows)


def spread_sentence(audit: Findings) -> str:
    spread = audit.spread
    if spread is None or spread.gini is None:
        return "No agent expects anything."
    return (
        f"Expected value runs from {amount(spread.least)} to {amount(spread.most)}, with median "
        f"{amount(spread.median)} and mean {amount(spread.mean)}. Its Gini coefficient is "
        f"{to_short(spread.gini, 2)} (0 is an even spread, and near 1 one agent has all). "
        f"Agents with no chance of anything: {spread.with_no_chance:,} of {len(audit.agents):,}."
    )


def amount(number: Fraction | None) -> str:
    if number is None:
        return "-"
    text = to_short(number, 4)
    return f"{int(text):,}" if text.lstrip("-").isdigit() else text


def _titles(audit: Findings) -> dict[str, str]:
    """Return what to call each variable. A private one with a bare name, such as "807", gets its agent's."""
    instance = audit.certificate.instance
    owners = {v: a.name for a in instance.agents for v in a.values} if goods_are_private(audit) else {}
    titles = {name: instance.titles.get(name) or name for name in instance.variables}
    return {
        name: label(
            f"{title} ({owners[name]})" if name.isdigit() and owners.get(name, name) != name else title
        )
        for name, title in titles.items()
    }


def _share(share: Fraction | None) -> str:
    return "-" if share is None else percent(share)
