"""An audit on the terminal: a short report for people, or everything as JSON."""

import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import click

from refimpl.auditing.figures.setting import MARKET, MATRIX, setting_of
from refimpl.auditing.findings import Finding
from refimpl.auditing.reports.overview import headlines, tally, verdicts
from refimpl.auditing.reports.tables import (
    Table,
    agent_table,
    chance_table,
    group_tables,
    limit_table,
    row_table,
    spread_sentence,
)
from refimpl.auditing.results import Audit
from refimpl.cli.common import print_text
from refimpl.errors import printable, quote
from refimpl.model.wording import counted

_ROWS = 10
_LIMITS = 50
_NAME_WIDTH = 44
_COLOURS = {"holds": "green", "fails": "red", "does not apply": "yellow"}


def audit_document(audit: Audit) -> dict[str, Any]:
    certificate = audit.certificate
    return {
        "digest": audit.digest,
        "value": certificate.relaxation and certificate.relaxation.value,
        "bound": certificate.bound,
        "alpha": certificate.alpha,
        "epsilon": certificate.epsilon,
        "expected_welfare": certificate.expected_welfare,
        "empty_probability": certificate.lottery.get(frozenset(), Fraction()),
        "least_chance": min(audit.people.values(), default=None),
        "caveats": audit.caveats,
        "properties": {name: vars(finding) for name, finding in audit.properties.items()},
        "truthfulness": audit.truthfulness,
        "spread": audit.spread and vars(audit.spread),
        "chances": audit.chances,
        "people": audit.people,
        "limits": list(map(vars, audit.limits)),
        "groups": {attribute: list(map(vars, groups)) for attribute, groups in audit.groups.items()},
        "agents": {name: vars(figures) for name, figures in audit.agents.items()},
    }


def print_audit(audit: Audit, written: Sequence[str]) -> None:
    setting = setting_of(audit.certificate)
    people = (
        counted(len(audit.agents), "agent") if setting.valued else counted(len(audit.people), setting.person)
    )
    sizes = f"{people}, {counted(len(audit.certificate.lottery), 'outcome')}"
    lines = [f"The certificate is verified: {sizes}."]
    for figure, meaning, detail, _ in headlines(audit):
        lines.append(_wrapped(f"{figure} {meaning}{f': {detail}' if detail else ''}.", "  - "))
    tests, facts, others = verdicts(audit)
    lines += ["", tally(tests), *_verdict_lines(tests)]
    if audit.caveats:
        lines += ["", "Keep in mind:", *(_wrapped(caveat, "  - ") for caveat in audit.caveats)]
    if facts:
        lines += ["", "Checked facts, which cannot fail on a verified certificate:", *_verdict_lines(facts)]
    if others:
        lines += ["", "Not tested:", *_verdict_lines(others)]
    if audit.spread and setting.valued:
        lines += ["", _wrapped(spread_sentence(audit))]
    lines += _laid_out(limit_table(audit, _LIMITS), "--html FILE")
    if setting == MARKET:
        lines += _laid_out(agent_table(audit, _ROWS), "--csv FILE")
    elif setting == MATRIX:
        lines += _laid_out(row_table(audit, _ROWS), "--html FILE")
    else:
        lines += _laid_out(chance_table(audit, _ROWS), "--html FILE")
    for attribute, table in group_tables(audit).items():
        withheld = f"No results by {quote(attribute)}: it gives no two groups that are large enough."
        lines += _laid_out(table, "") or ["", withheld]
    conclusion, *conditions = audit.truthfulness
    lines += ["", _wrapped(conclusion), *(_wrapped(condition, "  - ") for condition in conditions)]
    if written:
        lines += ["", printable(f"Wrote {' and '.join(written)}.")]
    print_text("\n".join(lines))


def _verdict_lines(findings: Mapping[str, Finding]) -> Iterator[str]:
    for name, finding in findings.items():
        verdict = click.style(finding.verdict, fg=_COLOURS[finding.verdict], bold=True)
        yield f"{click.style(name, bold=True)}: {'holds (a checked fact)' if finding.fact else verdict}"
        yield _wrapped(finding.reason, "  ")


def _wrapped(text: str, lead: str = "") -> str:
    """Wrap on a terminal only, so that a sentence in a log stays on one line."""
    if not sys.stdout.isatty():
        return lead + text
    width = max(40, min(shutil.get_terminal_size().columns, 110))
    return textwrap.fill(text, width, initial_indent=lead, subsequent_indent=" " * len(lead))


def _laid_out(table: Table, remedy: str) -> list[str]:
    if not table.rows:
        return []
    rows = [[_shortened(name), *cells] for name, *cells in [table.heads, *(row.cells for row in table.rows)]]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    head, *body = (
        "  ".join([name + " " * (widths[0] - _width(name)), *map(str.rjust, cells, widths[1:])])
        for name, *cells in rows
    )
    more = [f"and {table.left_out:,} more; see {remedy}"] if table.left_out else []
    return ["", click.style(head, bold=True), *body, *more]


def _shortened(name: str) -> str:
    return name if len(name) <= _NAME_WIDTH else name[: _NAME_WIDTH - 3] + "..."


def _width(text: str) -> int:
    """Return the number of a terminal's columns that `text` takes."""
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
