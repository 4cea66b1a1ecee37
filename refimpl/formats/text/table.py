"""A sheet whose header is found by the names of its columns.

In CSV the header also shows the separator. Titles above it, blank rows, letter case, spaces around
cells and the order of the columns make no difference.
"""

import re
import unicodedata
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from refimpl.errors import quote, quote_some
from refimpl.formats.text.decimals import Written, in_percent, read_chances, read_numbers, says_percent
from refimpl.formats.text.grid import first_lines, is_figure, note_total, records, total_label
from refimpl.formats.text.source import Source

Columns = Mapping[str, Sequence[str]]  # each column's name, and the other titles it may have, best first

_UNIT = re.compile(r"[(\[](?![^)\]]*(?:per|each|unit|/))[^)\]]*[)\]]$")  # "(EUR)" but not "(per unit)"


class Row(NamedTuple):
    """`cells` has the trimmed text of every column that was asked for: "" if it is absent or empty."""

    line: int
    cells: Mapping[str, str]


class Column(NamedTuple):
    """A column that was not asked for. Its `title` may be "", and its `cells` go by line."""

    title: str
    cells: Mapping[int, str]


@dataclass(frozen=True)
class Table:
    source: Source
    separator: str  # "" in a workbook
    line: int  # of the header
    titles: Mapping[str, str]  # of the columns that were asked for and found, as the header spells them
    rows: Sequence[Row]
    others: Sequence[Column]

    @property
    def columns(self) -> frozenset[str]:
        return frozenset(self.titles)

    def numbers(
        self, column: str, rows: Sequence[Row] | None = None, *, rivals: bool = False
    ) -> list[Fraction]:
        """Return the exact numbers of `column` in `rows`, by default in all. They may be negative."""
        cells = self._written(column, rows)
        if cells and says_percent(title := self.titles[column]):
            cause = f"the column {quote(title)} is in percent, but the {column} must be a plain number"
            raise self.source.error(f"{cause}: work it out, and take percent out of the title", self.line)
        return read_numbers(self.source, cells, point_is_usual=self.separator == ",", rivals=rivals)

    def chances(self, column: str, rows: Sequence[Row] | None = None) -> list[Fraction]:
        """Like `numbers`, but 20% is 1/5, and 1.000 is 1."""
        cells = self._written(column, rows)
        if cells and says_percent(title := self.titles[column]):
            cells = in_percent(self.source, title, cells)
        return read_chances(self.source, cells)

    def _written(self, column: str, rows: Sequence[Row] | None) -> list[Written]:
        cells = []
        for row in self.rows if rows is None else rows:
            if not row.cells[column]:
                raise self.source.error(f"the {column} is missing", row.line)
            cells.append(Written(row.cells[column], f"the {column}", row.line))
        return cells


class _Header(NamedTuple):
    line: int
    separator: str
    titles: list[str]
    positions: dict[str, int]


def columns_found(source: Source, required: Columns) -> int:
    """Return how many of the `required` columns the likeliest header has."""
    header = _find_header(source, required, {})
    return len(header.positions) if header else 0


def read_table(
    source: Source,
    required: Columns,
    optional: Columns | None = None,
    *,
    names: Container[str] = (),
    keep_others: bool = False,
) -> Table:
    """Return the rows below the header that has the `required` columns.

    Rows of totals are left out with a notice, unless their label is among the real `names`.
    Other columns get a notice too, unless the caller will `keep_others`.
    """
    header = _require_header(source, required, optional or {})
    width = max(k for k, title in enumerate(header.titles) if title) + 1
    absent = dict.fromkeys(optional or {}, "")
    others = {k: dict[int, str]() for k in range(width) if k not in header.positions.values()}
    rows = []
    for line, cells in records(source, header.separator, header.line):
        cells += [""] * (width - len(cells))
        found = {name: cells[k] for name, k in header.positions.items()}
        if (label := total_label(cells)) and _is_total(
            label, cells[0], [found[name] for name in required], names
        ):
            note_total(source, line)
            continue
        if extra := next(filter(None, cells[width:]), None):
            how = f"put a cell that holds {quote(header.separator)} in quotes"
            cause = f"the row has more cells than the header, from {quote(extra)} on"
            raise source.error(f"{cause}: {how if header.separator else 'give the column a title'}", line)
        rows.append(Row(line, absent | found))
        for k, column in others.items():
            column[line] = cells[k]
    unused = [Column(header.titles[k], column) for k, column in others.items()]
    if not keep_others:
        note_left_out(source, unused)
    titles = {name: header.titles[k] for name, k in header.positions.items()}
    return Table(source, header.separator, header.line, titles, rows, unused)


def note_left_out(source: Source, columns: Sequence[Column]) -> None:
    if titles := [column.title for column in columns if column.title]:
        source.notice(f"these columns were left out: {quote_some(titles)}")


def plain_title(title: str) -> str:
    """Return a column's title in lower case, without its unit or punctuation."""
    text = _UNIT.sub("", unicodedata.normalize("NFKC", title[:100]).casefold())
    return " ".join(re.findall(r"[^\W_]+", text))


def _is_total(label: str, first: str, required: list[str], names: Container[str]) -> bool:
    """A total has only numbers in the `required` cells. A row that fills them all is as a rule a real one."""
    if label in names or not all(cell == label or is_figure(cell) for cell in required):
        return False
    return not all(required) or (len(required) <= 2 and label in (first, *required))


def _require_header(source: Source, required: Columns, optional: Columns) -> _Header:
    header = _find_header(source, required, optional)
    if header is None:
        raise source.error(f"there is no header row with the columns {quote_some(required)}", 1)
    if missing := [name for name in required if name not in header.positions]:
        has = quote_some(filter(None, header.titles))
        raise source.error(f"the header has no column {quote(missing[0])}: it has {has}", header.line)
    plain = list(map(plain_title, header.titles))
    for name, k in header.positions.items():
        if plain.count(plain[k]) > 1:
            raise source.error(f"the header has two columns for {quote(name)}", header.line)
    return header


def _find_header(source: Source, required: Columns, optional: Columns) -> _Header | None:
    """Return the first of the lines that have the most required columns."""
    best, most = None, 0
    for splits in first_lines(source):
        for separator, (line, titles) in splits:
            found = _positions(titles, required)
            if len(found) > most:
                best, most = (
                    _Header(line, separator, titles, _positions(titles, optional) | found),
                    len(found),
                )
        if most == len(required):
            break
    return best


def _positions(titles: list[str], columns: Columns) -> dict[str, int]:
    plain = list(map(plain_title, titles))
    positions = {}
    for name, others in columns.items():
        if title := next((title for title in (name, *others) if title in plain), None):
            positions[name] = plain.index(title)
    return positions
