"""The audit as one HTML page for a non-mathematician, with the bad news first. It loads nothing."""

from __future__ import annotations

from html import escape
from importlib.resources import files

from refimpl import __version__
from refimpl.auditing.figures.setting import BUDGET, MARKET, MATRIX, PANEL, Setting, setting_of
from refimpl.auditing.findings import Finding, Findings
from refimpl.auditing.properties import QUESTIONS
from refimpl.auditing.reports.charts import bar_table, histogram
from refimpl.auditing.reports.overview import headlines, tally, verdicts
from refimpl.auditing.reports.tables import (
    agent_table,
    chance_table,
    group_tables,
    label,
    limit_table,
    outcome_table,
    row_table,
    spread_sentence,
)
from refimpl.model.wording import counted

_OUTCOMES = 8
_OPEN_ROWS = 12
_MOST_ROWS = 1_500  # with the next, this keeps the page small for any instance
_MOST_ATTRIBUTES = 20
_OPEN_LIMITS = 50
_MARKS = {"holds": "✓", "fails": "✕"}


def page(audit: Findings) -> str:
    title = escape(
        label(audit.certificate.instance.description.partition("\n")[0]) or "A lottery and its fairness"
    )
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    setting = setting_of(audit.certificate)
    sections = [
        _overview(audit),
        *_verdicts(audit),
        _lottery(audit, setting),
        _agents(audit, setting),
        _groups(audit, setting),
        _truthfulness(audit),
    ]
    body = "\n".join(f"<section>\n{section}\n</section>" for section in sections if section)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Audit: {title}</title>
<style>
{style}</style>
</head>
<body>
<header><p class="kicker">Audit</p><h1><bdi>{title}</bdi></h1><p>{_lead(audit, setting)}</p></header>
<main>
{body}
</main>
<footer>
<p>Made by refimpl {__version__}. Every verdict was reached in exact arithmetic; figures are rounded for
reading.</p>
<p>The lottery's digest, to compare with the one published before a draw: <code>{audit.digest}</code></p>
</footer>
</body>
</html>
"""


def _lead(audit: Findings, setting: Setting) -> str:
    whom = f" for {counted(len(audit.agents), setting.person)}" if setting.valued else ""
    such_as = ", such as bidders" if setting == MARKET else ""
    outcomes = counted(len(audit.certificate.lottery), "possible outcome")
    return f"A lottery picks one of {outcomes}{whom}{such_as}."


def _overview(audit: Findings) -> str:
    tiles = "\n".join(
        f'<li class="{"unwelcome" if one.unwelcome else "plain"}"><strong>{escape(one.figure)}</strong> '
        f"{one.meaning} <small>{escape(one.detail)}</small></li>"
        for one in headlines(audit)
    )
    return f'<ul class="tiles">\n{tiles}\n</ul>'


def _verdicts(audit: Findings) -> list[str]:
    tests, facts, others = verdicts(audit)
    cards = "\n".join(
        f'<li class="{finding.verdict}"><p class="verdict"><strong>'
        f'<span aria-hidden="true">{_MARKS[finding.verdict]}</span> {finding.verdict}</strong>'
        f"<code>{name}</code></p><h3>{QUESTIONS[name]}</h3><p>{escape(finding.reason)}</p></li>"
        for name, finding in tests.items()
    )
    caveats = "\n".join(f"<li>{escape(caveat)}</li>" for caveat in audit.caveats)
    checked = (
        '<h2>Checked facts</h2>\n<p class="note">These hold on every verified certificate, so they are no '
        f"tests passed.</p>\n{_listed(facts)}"
    )
    return [
        f'<h2>{tally(tests)}</h2>\n<ul class="cards">\n{cards}\n</ul>',
        f"<details><summary>Not tested: {', '.join(others)}</summary>{_listed(others)}</details>"
        * bool(others),
        f'<h2>Keep in mind</h2>\n<ul class="caveats">\n{caveats}\n</ul>' * bool(caveats),
        checked * bool(facts),
    ]


def _listed(findings: dict[str, Finding]) -> str:
    items = "\n".join(
        f"<dt>{QUESTIONS[name]} <code>{name}</code></dt><dd>{escape(finding.reason)}</dd>"
        for name, finding in findings.items()
    )
    return f"<dl>\n{items}\n</dl>"


def _lottery(audit: Findings, setting: Setting) -> str:
    parts = ["<h2>The lottery</h2>"]
    if audit.limits:
        heading = "The budget" if setting == BUDGET else "Chances by quota"
        parts += [f"<h3>{heading}</h3>", bar_table(limit_table(audit, _MOST_ROWS), open_rows=_OPEN_LIMITS)]
    if setting == MATRIX:
        rows = bar_table(row_table(audit, _MOST_ROWS), open_rows=_OPEN_ROWS)
        parts += ["<h3>Each row's chance of anything, lowest first</h3>", rows]
    outcomes = [
        "<h3>The likeliest outcomes</h3>",
        bar_table(outcome_table(audit, _OUTCOMES), open_rows=_OUTCOMES + 1),
    ]
    never = sum(not chance for chance in audit.chances.values())
    chances = [
        f"<h3>Each {setting.variable}'s chance of being chosen{', lowest first' * (setting == PANEL)}</h3>",
        f'<p class="note">Never chosen: {never:,} of {counted(len(audit.chances), setting.variable)}.</p>',
        bar_table(chance_table(audit, _MOST_ROWS), open_rows=_OPEN_ROWS),
    ] * bool(audit.chances)
    return "\n".join(parts + (outcomes + chances if setting == MARKET else chances + outcomes))


def _agents(audit: Findings, setting: Setting) -> str:
    if not setting.valued or not audit.agents:
        return ""
    everyone, noun = audit.agents.values(), setting.person
    parts = [f"<h2>The {noun}s</h2>", f"<p>{escape(spread_sentence(audit))}</p>"]
    shares = [one.share_of_best for one in everyone if one.share_of_best is not None]
    chances = [1 - one.chance_of_nothing for one in everyone]
    if setting == PANEL:
        return "\n".join([*parts, histogram("Volunteers, by their chance of a seat", chances, noun)])
    if setting == BUDGET or len(everyone) > _OPEN_ROWS:
        parts += [
            '<div class="pair">',
            histogram(f"{noun.capitalize()}s, by their chance of getting something", chances, noun),
            histogram(f"{noun.capitalize()}s, by the share they expect of their best", shares, noun),
            "</div>",
        ]
    if setting == MARKET:
        parts.append(bar_table(agent_table(audit, _MOST_ROWS), open_rows=_OPEN_ROWS))
    parts.append(
        '<p class="note">Value and payments are averages over the lottery; utility is value less payment. '
        f"Each {noun}'s <em>best</em> is the value of the outcome it would pick if it decided alone.</p>"
    )
    if bounded := sum(not one.best_alone_is_exact for one in everyone):
        parts.append(
            f'<p class="note">For {counted(bounded, noun)} only an upper bound on the best is known, '
            "so the true share may be higher.</p>"
        )
    return "\n".join(parts)


def _groups(audit: Findings, setting: Setting) -> str:
    by_attribute = group_tables(audit)
    if not by_attribute:
        return ""
    tables = [table for table in by_attribute.values() if table.rows]
    largest = max((row.share for table in tables for row in table.rows), default=None)
    parts = [
        "<h2>The groups</h2>",
        f"<p>Averages for the {setting.person}s who share an attribute. Small groups are merged, so that "
        "no row describes one person. A gap between groups shows who benefits more, and not why.</p>",
        *(
            bar_table(table, open_rows=len(table.rows), largest=largest)
            for table in tables[:_MOST_ATTRIBUTES]
        ),
    ]
    if len(tables) > _MOST_ATTRIBUTES:
        more = counted(len(tables) - _MOST_ATTRIBUTES, "more attribute")
        parts.append(f'<p class="note">The JSON report has {more}.</p>')
    if withheld := [attribute for attribute, table in by_attribute.items() if not table.rows]:
        names = escape(label(", ".join(withheld)))
        parts.append(f'<p class="note">Not shown, for lack of two groups that are large enough: {names}.</p>')
    return "\n".join(parts)


def _truthfulness(audit: Findings) -> str:
    conclusion, *conditions = map(escape, audit.truthfulness)
    items = "".join(f"<li>{condition}</li>" for condition in conditions)
    return f"<h2>Can anyone gain by lying?</h2>\n<p>{conclusion}</p>\n<ul>{items}</ul>"
