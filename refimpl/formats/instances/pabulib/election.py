"""Pabulib's participatory budgets: projects are variables, voters are agents, and budgets are rows."""

import re
from collections.abc import Mapping
from fractions import Fraction

from refimpl.errors import quote, quote_some
from refimpl.formats.instances.pabulib.ballots import voters
from refimpl.formats.instances.pabulib.sections import OPENING, Meta, Table, amounts, entry, sections
from refimpl.formats.text.decimals import Written
from refimpl.formats.text.source import Source
from refimpl.model.instance import Constraint, Instance, welfare
from refimpl.model.numbers import to_short

_WITHDRAWN = 999_999_999  # the cost by which Pabulib marks a withdrawn project
_UNITS = {
    "approval": "approvals",
    "choose-1": "votes",
    "cumulative": "points",
    "scoring": "points",
    "ordinal": "Borda points",
}


def sniff(text: str) -> bool:
    """Whether `text` has the line META, at its start or with Pabulib's keys below."""
    head = text[:20_000]
    opening = OPENING.search(head)
    if opening is None:
        return bool(re.search(r'^"?PROJECTS[";,\t]*+\n"?project_id', head, re.MULTILINE))
    return not head[: opening.start()].strip() or bool(re.search(r"(?i)vote.type|project.id", head))


def read(source: Source) -> Instance:
    """Return the election, with the projects' names as titles and the voters' other columns as attributes."""
    meta, projects, votes = sections(source)
    _check_count(source, meta, "num_projects", projects)
    _check_count(source, meta, "num_votes", votes)
    budget, costs = _money(source, meta, projects)
    about_form = len(source.notices)  # those that follow are about what the election means
    constraints = [Constraint("budget", costs, budget)]
    for key in meta:
        if key.startswith("budget_per_"):
            constraints += _group_budgets(source, meta, key, projects, costs)
    if withdrawn := [project for project, cost in costs.items() if cost == _WITHDRAWN]:
        source.notice(
            f"projects fixed at 0, as the cost {_WITHDRAWN} marks them withdrawn: {quote_some(withdrawn)}"
        )
        if budget >= _WITHDRAWN:
            constraints.append(Constraint("withdrawn", dict.fromkeys(withdrawn, 1), 0))
    agents, tally, repeats = voters(source, meta, votes, costs)
    names = _cells(projects, "name", costs)
    instance = Instance(costs, constraints, agents, titles={p: name for p, name in names.items() if name})
    stated = _cells(projects, "votes", costs)
    # Cities differ on whether their totals count a repeat.
    tally.update({p: n for p, n in repeats.items() if stated.get(p) == str(tally[p] + n)})
    _check_totals(source, "votes", stated, tally, votes)
    kind = meta["vote_type"].value.lower()
    if "score" in projects.columns and kind in ("cumulative", "scoring", "ordinal"):
        scores = {p: score for p, score in _cells(projects, "score", costs).items() if p not in repeats}
        _check_totals(source, "score", scores, welfare(instance), votes)
    _tell_unapplied_rules(source, meta, costs, instance)
    valued = [project for agent in agents for project in agent.values]
    texts = {key: text for key, (_, text) in meta.items()}
    description = _description(texts, source.notices[about_form:], shared=len(set(valued)) < len(valued))
    return Instance(costs, constraints, agents, titles=instance.titles, description=description)


def _description(meta: Mapping[str, str], notices: list[str], *, shared: bool) -> str:
    """Return the title and, unless it is a plain approval vote, lines with its units and its warnings.

    If no project is `shared` by two ballots, only the line of units tells the election from an auction.
    """
    title, unit = meta.get("description", ""), _UNITS[meta["vote_type"].lower()]
    if shared and unit == "approvals" and "currency" not in meta and "comment" not in meta:
        return title
    warnings = [*filter(str.strip, re.split(r"#[0-9]+:", meta.get("comment", ""))), *notices]
    lines = [title, *([f"currency: {meta['currency']}"] if "currency" in meta else []), f"values: {unit}"]
    return "\n".join(" ".join(line.split()) for line in [*lines, *(f"warning: {w}" for w in warnings)])


def _cells(projects: Table, column: str, costs: dict[str, Fraction]) -> dict[str, str]:
    """Return each project's cell in `column`, or nothing if there is no such column."""
    if column not in projects.columns:
        return {}
    at = projects.columns.index(column)
    return {project: cells[at] for project, (_, cells) in zip(costs, projects.records, strict=True)}


def _check_count(source: Source, meta: dict[str, Meta], key: str, table: Table) -> None:
    if key not in meta:
        source.notice(f"META has no {key}, so lines missing from {table.title} would go unseen")
        return
    line, text = meta[key]
    declared = source.count(text, key, line)
    if declared != len(table.records):
        raise source.error(f"{key} is {declared:,}, but {table.title} has {len(table.records):,}", line)


def _money(source: Source, meta: dict[str, Meta], projects: Table) -> tuple[Fraction, dict[str, Fraction]]:
    """Return the budget and each project's cost."""
    id_at, cost_at = projects.column("project_id", source), projects.column("cost", source)
    costs: dict[str, Written] = {}
    for line, cells in projects.records:
        project = cells[id_at]
        if not project:
            raise source.error("this project has no project_id", line)
        if project in costs:
            raise source.error(f"project {quote(project)} is already on line {costs[project].line}", line)
        costs[project] = Written(cells[cost_at], f"the cost of project {quote(project)}", line)
    line, text = entry(source, meta, "budget")
    budget, *values = amounts(source, [Written(text, "the budget", line), *costs.values()])
    return budget, dict(zip(costs, values, strict=True))


def _group_budgets(
    source: Source, meta: dict[str, Meta], key: str, projects: Table, costs: dict[str, Fraction]
) -> list[Constraint]:
    """Return a row for each category or neighborhood. A project counts in full in each that it names."""
    kind = key.removeprefix("budget_per_")
    plural = f"{kind[:-1]}ies" if kind.endswith("y") else f"{kind}s"
    line, text = meta[key]
    groups = _list(entry(source, meta, plural).value)
    limits = amounts(source, [Written(part, f"an amount of {key}", line) for part in _list(text)])
    if len(groups) != len(limits):
        raise source.error(f"{key} has {len(limits)} amounts, but {plural} has {len(groups)} names", line)
    members: dict[str, dict[str, Fraction]] = {group.casefold(): {} for group in groups}
    if len(members) < len(groups):
        raise source.error(f"{plural} has the same name twice", meta[plural].line)
    projects.column(kind, source)
    outside = []
    for project, cell in _cells(projects, kind, costs).items():
        named = members.keys() & _list(cell.casefold())
        for group in named:
            members[group][project] = costs[project]
        if not named:
            outside.append(project)
    if outside:
        source.notice(f"projects in none of the {plural}, which no {key} limits: {quote_some(outside)}")
    if "leftover_budget" in meta:
        source.notice(f"each amount of {key} is a firm limit: leftover_budget is not applied")
    return [
        Constraint(f"{kind} {group}", members[group.casefold()], limit)
        for group, limit in zip(groups, limits, strict=True)
    ]


def _list(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _check_totals(
    source: Source, column: str, cells: dict[str, str], totals: Mapping[str, Fraction | int], votes: Table
) -> None:
    """Compare the projects' `column` with the ballots. That shows a ballot cut short or read as a number."""
    stated = {project: int(cell) for project, cell in cells.items() if re.fullmatch(r"[0-9]{1,18}", cell)}
    missing = {p: total - totals.get(p, 0) for p, total in stated.items() if total != totals.get(p, 0)}
    if not missing:
        return
    first = next(iter(missing))
    found = to_short(totals.get(first, 0))
    cause = f'project {quote(first)} has {stated[first]} under "{column}", but the ballots give it {found}'
    if column == "votes":  # a cut loses projects, and may turn one id into another
        one_ballot = max(missing.values()) == 1 and min(missing.values()) >= -1
    else:  # a cut shortens the last number
        one_ballot = len(missing) == 1 and missing[first] > 0
    if one_ballot and votes.records and not source.text.endswith("\n"):
        raise source.error(f"the last ballot seems cut short: {cause}", votes.records[-1][0])
    source.notice(f"{cause} (projects that disagree: {len(missing):,}); the ballots are what counts")


def _tell_unapplied_rules(
    source: Source, meta: dict[str, Meta], costs: dict[str, Fraction], instance: Instance
) -> None:
    """Give notice of the projects that the election's rules would bar, and that stay eligible here."""
    for key in ("min_project_score_threshold", "min_project_cost", "max_project_cost"):
        if key not in meta:
            continue
        (limit,) = amounts(source, [Written(meta[key].value, key, meta[key].line)])
        measure = costs if key.endswith("cost") else welfare(instance)
        sign = 1 if key.startswith("max") else -1
        barred = [p for p in costs if sign * (measure.get(p, 0) - limit) > 0 and costs[p] != _WITHDRAWN]
        if barred:
            why = "" if measure is costs else ", since what is feasible may not depend on the votes"
            source.notice(
                f"{key} of {to_short(limit)} is not applied{why}; it would bar {quote_some(barred)}"
            )
