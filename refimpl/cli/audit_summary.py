"""An audit on the terminal: a short report for people, or everything as JSON."""

import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Any

import click

from refimpl.auditing.reports.tables import (
    Table,
    agent_table,
    chance_table,
    goods_are_private,
    group_table,
    spread_sentence,
)
from refimpl.auditing.results import Audit
from refimpl.cli.common import print_text
from refimpl.errors import printable, quote
from refimpl.model.wording import counted

_ROWS = 10
_NAME_WIDTH = 44
_COLOURS = {"holds": "green", "fails": "red", "does not apply": "yellow"}


def audit_document(audit: Audit) -> dict[str, Any]:
    certificate = audit.certificate
    return {
        "digest": audit.digest,
        "value": certificate.relaxation.value,
        "alpha": certificate.alpha,
        "epsilon": certificate.epsilon,
        "expected_welfare": certificate.expected_welfare,
        "properties": {name: vars(finding) for name, finding in audit.properties.items()},
        "truthfulness": audit.truthfulness,
        "spread": audit.spread and vars(audit.spread),
        "chances": audit.chances,
        "groups": {attribute: list(map(vars, groups)) for attribute, groups in audit.groups.items()},
        "agents": {name: vars(figures) for name, figures in audit.agents.items()},
    }


def print_audit(audit: Audit, written: Sequence[str]) -> None:
    sizes = f"{counted(len(audit.agents), 'agent')}, {counted(len(audit.certificate.lottery), 'outcome')}"
    lines = [f"The certificate is verified: {sizes}.", ""]
    for name, finding in audit.properties.items():
        verdict = click.style(finding.verdict, fg=_COLOURS[finding.verdict], bold=True)
        lines += [f"{click.style(name, bold=True)}: {verdict}", _wrapped(finding.reason, "  ")]
    if audit.spread:
        lines += ["", _wrapped(spread_sentence(audit))]
    if goods_are_private(audit):
        lines += _laid_out(agent_table(audit, _ROWS), "--csv FILE")
    else:
        lines += _laid_out(chance_table(audit, _ROWS), "--html FILE")
    for attribute, groups in audit.groups.items():
        if groups:
            lines += _laid_out(group_table(attribute, groups), "")
        else:
            lines += ["", f"No results by {quote(attribute)}: it gives no two groups that are large enough."]
    conclusion, *conditions = audit.truthfulness
    lines += ["", _wrapped(conclusion), *(_wrapped(condition, "  - ") for condition in conditions)]
    if written:
        lines += ["", printable(f"Wrote {' and '.join(written)}.")]
    print_text("\n".join(lines))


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
