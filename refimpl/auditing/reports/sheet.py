"""The agents' figures as CSV. Numbers are decimals, since a spreadsheet takes 1/5 for a date."""

from dataclasses import fields
from fractions import Fraction
from functools import cache
from unicodedata import normalize

from refimpl.auditing.figures.setting import setting_of
from refimpl.auditing.findings import AgentFigures, Findings
from refimpl.errors import printable
from refimpl.model.numbers import to_short

_DIGITS = 15  # all that a spreadsheet keeps


def sheet(audit: Findings) -> str:
    """Return a row for each agent. Given chances that nobody values get a row for each variable."""
    if not setting_of(audit.certificate).valued:
        return "variable,chance\n" + "".join(f"{_text(v)},{_figure(p)}\n" for v, p in audit.chances.items())
    cell = cache(_figure)
    lines = [",".join(["agent", *(field.name for field in fields(AgentFigures))])]
    for name, figures in audit.agents.items():
        cells = [str(x).lower() if isinstance(x, bool) else cell(x) for x in vars(figures).values()]
        lines.append(",".join([_text(name), *cells]))
    return "\n".join(lines) + "\n"


def _figure(number: Fraction | None) -> str:
    return "" if number is None else to_short(number, _DIGITS)


def _text(name: str) -> str:
    """Return a cell that stays text. It is always quoted, as a spreadsheet may also split at semicolons."""
    text = printable(name)
    if normalize("NFKC", text).lstrip().startswith(("=", "+", "-", "@", "'")):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"'
