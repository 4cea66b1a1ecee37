"""The page's charts, as HTML and inline SVG. All text is escaped here."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from html import escape

from refimpl.auditing.reports.tables import Row, Table
from refimpl.model.wording import counted

_BINS = 10
_STEP, _HEIGHT, _TOP, _LEFT = 40, 120, 20, 20  # of a histogram, in its own units


def bar_table(table: Table, *, open_rows: int, largest: Fraction | None = None) -> str:
    """Return `table` with a bar in its last column, and its rows past `open_rows` folded away.

    The bars' axis has room for `largest`, by default the table's own largest share.
    """
    if not table.rows:
        return ""
    end = _axis_end(largest or max(row.share for row in table.rows))
    head = "".join(f'<th scope="col">{escape(text)}</th>' for text in table.heads)

    def part(rows: Sequence[Row]) -> str:
        body = "\n".join(_row(row, end) for row in rows)
        return (
            f'<div class="scroll"><table class="of-{len(table.heads)}"><thead><tr>{head}'
            f'<td class="bar axis"><span>0</span>{end}%</td></tr></thead>'
            f"<tbody>\n{body}\n</tbody></table></div>"
        )

    shown, folded = table.rows[:open_rows], table.rows[open_rows:]
    html = part(shown)
    if folded:
        html += f"<details><summary>Show {len(folded):,} more</summary>{part(folded)}</details>"
    if table.left_out:
        html += f'<p class="note">Not listed: {table.left_out:,} more. The JSON report has them all.</p>'
    return html


def _row(row: Row, end: int) -> str:
    name, *cells = map(escape, row.cells)
    bar = f'<span style="width:{float(10_000 * row.share / end):.1f}%"></span>' if row.share else ""
    figures = "".join(f"<td>{cell}</td>" for cell in cells)
    return f'<tr><th scope="row"><bdi>{name}</bdi></th>{figures}<td class="bar"><div>{bar}</div></td></tr>'


def histogram(title: str, shares: Sequence[Fraction], noun: str = "agent") -> str:
    """Return a chart of how many `shares` are exactly 0, and how many lie in each tenth of the axis."""
    if not shares:
        return ""
    end = _axis_end(max(shares))
    counts = Counter(-(-100 * _BINS * s.numerator // (end * s.denominator)) for s in shares)
    tallest, base, parts = max(counts.values()), _TOP + _HEIGHT, []
    for k in range(_BINS + 1):
        x, height = _LEFT + _STEP * k - (0 if k else _LEFT - 4), _HEIGHT * counts[k] / tallest
        if counts[k]:
            span = f"over {end * (k - 1) / _BINS:g}%, up to {end * k / _BINS:g}%" if k else "exactly 0"
            parts.append(
                f'<rect class="{"some" if k else "none"}" x="{x + 2}" y="{base - max(height, 1):.1f}" '
                f'width="{_STEP - 4}" height="{max(height, 1):.1f}" rx="2">'
                f"<title>{counted(counts[k], noun)}: {span}</title></rect>"
                f'<text x="{x + _STEP // 2}" y="{base - height - 5:.1f}">{counts[k]:,}</text>'
            )
        if k % 2 == 0:
            parts.append(_tick(_LEFT + _STEP * (k + 1), base, f"{end * k / _BINS:g}%"))
    right = _LEFT + _STEP * (_BINS + 1)
    return (
        f"<figure><figcaption>{escape(title)}</figcaption>"
        f'<svg viewBox="0 0 {right + _LEFT} {base + 22}" role="img" aria-label="{escape(title)}">'
        f'{"".join(parts)}{_tick(4 + _STEP // 2, base, "none")}<path d="M4 {base}H{right}"/></svg></figure>'
    )


def _axis_end(largest: Fraction) -> int:
    """Return 100 percent, or a round part of it where all shares are small."""
    return next((end for end in (1, 2, 5, 10, 20) if 0 < 100 * largest <= end), 100)


def _tick(x: int, base: int, text: str) -> str:
    return f'<text class="tick" x="{x}" y="{base + 16}">{text}</text>'
