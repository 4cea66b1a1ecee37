"""The audit as one HTML page for a non-mathematician: verdicts first, then charts. It loads nothing."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from html import escape
from importlib.resources import files

from refimpl import __version__
from refimpl.auditing.findings import Findings
from refimpl.auditing.properties import PROPERTIES
from refimpl.auditing.reports.charts import bar_table, histogram
from refimpl.auditing.reports.tables import (
    agent_table,
    amount,
    chance_table,
    goods_are_private,
    group_table,
    label,
    outcome_table,
    spread_sentence,
)
from refimpl.model.wording import counted, percent, rough_total

_OUTCOMES = 8
_OPEN_ROWS = 12
_MOST_ROWS = 1_500  # with the next, this keeps the page small for any instance
_MOST_ATTRIBUTES = 20
_MARKS = {"holds": "✓", "fails": "✕", "does not apply": "–"}


def page(audit: Findings) -> str:
    title = escape(label(audit.certificate.instance.description) or "A lottery and its fairness")
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    sections = [_verdicts(audit), _lottery(audit), _agents(audit), _groups(audit), _truthfulness(audit)]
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
<header><p class="kicker">Audit</p><h1><bdi>{title}</bdi></h1><p>{_lead(audit)}</p></header>
<main>
{body}
</main>
<footer>
<p>Made by refimpl {__version__}. Every verdict was reached in exact arithmetic; figures are rounded for
reading. The audit does not show that the bids or ballots in the certificate are the ones that were cast.</p>
<p>The lottery's digest, to compare with the one published before a draw: <code>{audit.digest}</code></p>
</footer>
</body>
</html>
"""


def _lead(audit: Findings) -> str:
    tally: Counter[str] = Counter(finding.verdict for finding in audit.properties.values())
    plurals = {"holds": "hold", "fails": "fail", "does not apply": "do not apply"}
    verdicts = [f"{tally[v]} {v if tally[v] == 1 else plural}" for v, plural in plurals.items() if tally[v]]
    return (
        f"A lottery picks one of {counted(len(audit.certificate.lottery), 'possible outcome')} for "
        f"{counted(len(audit.agents), 'agent')}, such as bidders or voters. "
        "Its arithmetic has been checked.<br>"
        f"<strong>Of {len(audit.properties)} properties, {', '.join(verdicts)}.</strong>"
    )


def _verdicts(audit: Findings) -> str:
    cards = "\n".join(
        f'<li class="{finding.verdict.replace(" ", "-")}"><p class="verdict"><strong>'
        f'<span aria-hidden="true">{_MARKS[finding.verdict]}</span> {finding.verdict}</strong>'
        f"<code>{name}</code></p><h3>{PROPERTIES[name]}</h3><p>{escape(finding.reason)}</p></li>"
        for name, finding in audit.properties.items()
    )
    return f'<h2>Verdicts</h2>\n<ul class="cards">\n{cards}\n</ul>'


def _lottery(audit: Findings) -> str:
    certificate = audit.certificate
    figures = {
        "expected total value": amount(certificate.expected_welfare),
        "ceiling on total value": amount(certificate.relaxation.value),
        "chance of choosing nothing": percent(certificate.lottery.get(frozenset(), Fraction())),
    }
    if payments := [p for one in audit.agents.values() if (p := one.expected_payment) is not None]:
        figures["expected payments in all"] = amount(rough_total(payments))
    tiles = "".join(f"<li><strong>{figure}</strong> {meaning}</li>" for meaning, figure in figures.items())
    chances = chance_table(audit, _MOST_ROWS)
    parts = [
        f'<h2>The lottery</h2><ul class="tiles">{tiles}</ul>',
        "<h3>The likeliest outcomes</h3>",
        bar_table(outcome_table(audit, _OUTCOMES), open_rows=_OUTCOMES + 1),
    ]
    if chances.rows:
        kind = chances.heads[0].lower()
        never = sum(not chance for chance in audit.chances.values())
        charts = [
            f"<h3>Each {kind}'s chance of being chosen</h3>",
            f'<p class="note">Never chosen: {never:,} of {counted(len(audit.chances), kind)}.</p>',
            bar_table(chances, open_rows=_OPEN_ROWS),
        ]
        parts = parts + charts if goods_are_private(audit) else [parts[0], *charts, *parts[1:]]
    return "\n".join(parts)


def _agents(audit: Findings) -> str:
    if not audit.agents:
        return ""
    everyone, private = audit.agents.values(), goods_are_private(audit)
    parts = ["<h2>The agents</h2>", f"<p>{escape(spread_sentence(audit))}</p>"]
    if not private or len(everyone) > _OPEN_ROWS:
        shares = [one.share_of_best for one in everyone if one.share_of_best is not None]
        chances = [1 - one.chance_of_nothing for one in everyone]
        parts += [
            '<div class="pair">',
            histogram("Agents, by their chance of getting something", chances),
            histogram("Agents, by the share they expect of their best", shares),
            "</div>",
        ]
    if private:
        parts.append(bar_table(agent_table(audit, _MOST_ROWS), open_rows=_OPEN_ROWS))
    parts.append(
        '<p class="note">Value and payments are averages over the lottery; utility is value less payment. '
        "An agent's <em>best</em> is its value for the outcome that it would pick if it decided alone.</p>"
    )
    if bounded := sum(not one.best_alone_is_exact for one in everyone):
        parts.append(
            f'<p class="note">For {counted(bounded, "agent")} only an upper bound on the best is known, '
            "so the true share may be higher.</p>"
        )
    return "\n".join(parts)


def _groups(audit: Findings) -> str:
    if not audit.groups:
        return ""
    tables = [group_table(attribute, groups) for attribute, groups in audit.groups.items() if groups]
    largest = max((row.share for table in tables for row in table.rows), default=None)
    parts = [
        "<h2>The groups</h2>",
        "<p>Averages for the agents who share an attribute. Small groups are merged, so that no row "
        "describes one person. A gap between groups shows who benefits more, and not why.</p>",
        *(
            bar_table(table, open_rows=len(table.rows), largest=largest)
            for table in tables[:_MOST_ATTRIBUTES]
        ),
    ]
    if len(tables) > _MOST_ATTRIBUTES:
        more = counted(len(tables) - _MOST_ATTRIBUTES, "more attribute")
        parts.append(f'<p class="note">The JSON report has {more}.</p>')
    if withheld := [attribute for attribute, groups in audit.groups.items() if not groups]:
        names = escape(label(", ".join(withheld)))
        parts.append(f'<p class="note">Not shown, for lack of two groups that are large enough: {names}.</p>')
    return "\n".join(parts)


def _truthfulness(audit: Findings) -> str:
    conclusion, *conditions = map(escape, audit.truthfulness)
    items = "".join(f"<li>{condition}</li>" for condition in conditions)
    return f"<h2>Can anyone gain by lying?</h2>\n<p>{conclusion}</p>\n<ul>{items}</ul>"
