"""The tables that the terminal and the page share, as printable text with a share for each row's bar."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from heapq import nlargest, nsmallest
from typing import NamedTuple

from refimpl.auditing.figures.caveats import notes
from refimpl.auditing.figures.setting import BUDGET, MARKET, PANEL, matrix_rows, setting_of
from refimpl.auditing.findings import AgentFigures, Findings, Group, Limit
from refimpl.errors import printable
from refimpl.model.instance import Constraint, welfare
from refimpl.model.numbers import to_short, total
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


def label(text: str) -> str:
    """Return a user's text on one line, not too long, and with nothing invisible."""
    line = printable(" ".join(text[: 2 * _LONGEST].split()) or text[:_LONGEST])
    return line if len(line) <= _LONGEST else line[: _LONGEST - 3] + "..."


def outcome_table(audit: Findings, most: int) -> Table:
    """Return the likeliest outcomes, each named by what sets it apart from the others, and then the rest."""
    instance, lottery = audit.certificate.instance, audit.certificate.lottery
    likeliest = nlargest(most, sorted(lottery, key=sorted), key=lottery.__getitem__)
    titles, values = _titles(audit), welfare(instance)
    summed: dict[str, Mapping[str, Fraction]] = {}
    if budget := _budget(audit):
        summed[f"Cost{_currency(audit)}"] = budget.weights
    if setting_of(audit.certificate) in (BUDGET, MARKET):
        summed["Total value"] = values
    repeats = Counter(name for outcome in likeliest for name in outcome)

    def row(outcome: frozenset[str]) -> Row:
        names = sorted(outcome, key=lambda name: (repeats[name], -values.get(name, 0), name))
        text = _some([titles[name] for name in names])
        sums = [amount(worth(numbers, dict.fromkeys(outcome, 1))) for numbers in summed.values()]
        return Row([text, *sums, percent(lottery[outcome])], lottery[outcome])

    rows = list(map(row, likeliest))
    if rest := Fraction(1) - sum(row.share for row in rows):
        others = counted(len(lottery) - most, "less likely outcome")
        rows.append(Row([f"The rest: {others}", *[""] * len(summed), percent(rest)], rest))
    return Table(["What is chosen", *summed, "Chance"], rows)


def chance_table(audit: Findings, most: int) -> Table:
    """Return the likeliest variables, or the least likely volunteers. Projects have costs and supporters."""
    instance, chances, setting = audit.certificate.instance, audit.chances, setting_of(audit.certificate)
    fans = Counter(name for agent in instance.agents for name in agent.values)
    titles, oversized = _titles(audit), set(instance.oversized)
    figures: dict[str, Callable[[str], str]] = {}
    if budget := _budget(audit):
        figures[f"Cost{_currency(audit)}"] = lambda name: amount(budget.weights.get(name, Fraction()))
    if setting == BUDGET:
        figures["Supporters"] = lambda name: f"{fans[name]:,}"
    figures["Chance"] = lambda name: percent(chances[name])
    leading = nsmallest if setting == PANEL else nlargest
    rows = [
        Row(
            [
                titles[name] + " (too large to fit)" * (name in oversized),
                *(f(name) for f in figures.values()),
            ],
            chances[name],
        )
        for name in leading(most, chances, key=lambda name: (chances[name], fans[name]))
    ]
    return Table([setting.variable.capitalize(), *figures], rows, len(chances) - len(rows))


def row_table(audit: Findings, most: int) -> Table:
    """Return the rows of a matrix that are least likely to get anything, each with its likeliest columns."""
    cells, chances = matrix_rows(audit.certificate.instance.variables), audit.chances

    def row(name: str) -> Row:
        possible = sorted(filter(chances.__getitem__, cells[name]), key=chances.__getitem__, reverse=True)
        columns = _some([f"{cell[len(name) + 1 :]} ({percent(chances[cell])})" for cell in possible])
        count, chance = total(map(chances.__getitem__, possible)), audit.people[name]
        return Row([label(f"{name}: {columns}"), amount(count), percent(chance)], chance)

    rows = list(map(row, nsmallest(most, cells, key=audit.people.__getitem__)))
    return Table(
        ["Row, and its likeliest columns", "Expected number", "Chance"], rows, len(cells) - len(rows)
    )


def limit_table(audit: Findings, most: int) -> Table:
    """Return a budget's expected spending, or a panel's chances, beside the limits."""
    limits, left_out = audit.limits[:most], len(audit.limits[most:])
    if setting_of(audit.certificate) == BUDGET:
        rows = [
            Row([label(one.name), amount(one.capacity), amount(one.expected), percent(used)], used)
            for one in limits
            if one.capacity
            for used in [one.expected / one.capacity]
        ]
        return Table([f"Limit{_currency(audit)}", "Available", "Expected spending", "Used"], rows, left_out)

    def row(one: Limit) -> Row:
        name = f"{one.attribute}: {one.value}" if one.attribute is not None else one.name
        quota = "–".join(dict.fromkeys([amount(one.minimum), amount(one.capacity)]))
        figures = [amount(one.expected), _share(one.least_chance), _share(one.mean_chance)]
        return Row([label(name), f"{one.variables:,}", quota, *figures], one.mean_chance or Fraction())

    heads = ["Quota", "Volunteers", "Seats allowed", "Seats expected", "Least chance", "Mean chance"]
    return Table(heads, list(map(row, limits)), left_out)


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


def group_tables(audit: Findings) -> dict[str, Table]:
    """Return a table for each attribute that has no quota. It is empty if the groups are too small."""
    setting, with_quota = setting_of(audit.certificate), {one.attribute for one in audit.limits}
    priced = any(one.expected_payment for one in audit.agents.values())

    def row(group: Group) -> Row:
        if setting == PANEL:
            return Row(
                [label(group.label), f"{group.size:,}", percent(group.expected_value)], group.expected_value
            )
        figures = [
            amount(group.expected_value),
            *[amount(group.expected_payment)] * priced,
            percent(group.chance_of_nothing),
            _share(group.share_of_best),
        ]
        return Row([label(group.label), f"{group.size:,}", *figures], group.share_of_best or Fraction())

    heads = (
        ["Mean chance"]
        if setting == PANEL
        else ["Value", *["Pays"] * priced, "Gets nothing", "Share of best"]
    )
    return {
        attribute: Table(
            [f"By {label(attribute)}", f"{setting.person.capitalize()}s", *heads], list(map(row, groups))
        )
        for attribute, groups in audit.groups.items()
        if attribute not in with_quota
    }


def spread_sentence(audit: Findings) -> str:
    spread, setting = audit.spread, setting_of(audit.certificate)
    if spread is None or spread.gini is None:
        return "No agent expects anything."
    what, shown = ("The chance of a seat", percent) if setting == PANEL else ("Expected value", amount)
    return (
        f"{what} runs from {shown(spread.least)} to {shown(spread.most)}, with median "
        f"{shown(spread.median)} and mean {shown(spread.mean)}. Its Gini coefficient is "
        f"{to_short(spread.gini, 2)} (0 is an even spread, and near 1 one {setting.person} has all)."
    )


def amount(number: Fraction | None) -> str:
    if number is None:
        return "-"
    text = to_short(number, 4)
    return f"{int(text):,}" if text.lstrip("-").isdigit() else text


def _titles(audit: Findings) -> dict[str, str]:
    """Return what to call each variable. A private one with a bare name, such as "807", gets its agent's."""
    instance, private = audit.certificate.instance, setting_of(audit.certificate) != BUDGET
    owners = {v: a.name for a in instance.agents for v in a.values} if private else {}
    titles = {name: instance.titles.get(name) or name for name in instance.variables}
    return {
        name: label(
            f"{title} ({owners[name]})" if name.isdigit() and owners.get(name, name) != name else title
        )
        for name, title in titles.items()
    }


def _some(texts: list[str]) -> str:
    named = texts if len(texts) <= _NAMED + 1 else texts[:_NAMED]
    return " · ".join(named) + f" and {len(texts) - len(named):,} more" * (named != texts) or "Nothing"


def _budget(audit: Findings) -> Constraint | None:
    """Return the row whose weights are the projects' costs."""
    rows = audit.certificate.instance.constraints if setting_of(audit.certificate) == BUDGET else ()
    return max(rows, key=lambda row: (row.name == "budget", len(row.weights)), default=None)


def _currency(audit: Findings) -> str:
    return "".join(f" ({label(name)})" for name in notes(audit.certificate.instance, "currency")[:1])


def _share(share: Fraction | None) -> str:
    return "-" if share is None else percent(share)
