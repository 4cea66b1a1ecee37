"""CSV as spreadsheets save it and people type it.

The header is found by the names of its columns, and it shows the separator. Titles above it, blank
rows, letter case, spaces around cells and the order of the columns make no difference.
"""

import csv
import io
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from refimpl.errors import quote, quote_some
from refimpl.formats.text.decimals import Written, read_numbers
from refimpl.formats.text.source import Source

Columns = Mapping[str, Sequence[str]]  # each column's name, and the other titles it may have, best first

_SEPARATORS = ",;\t|"
_LINES_ABOVE = 50  # the header is among the first so many lines with any text
_HEAD = 1 << 16
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_UNIT = re.compile(r"[(\[](?![^)\]]*(?:per|each|unit|/))[^)\]]*[)\]]$")  # "(EUR)" but not "(per unit)"


class Row(NamedTuple):
    """`cells` has the trimmed text of every column that was asked for: "" if it is absent or empty."""

    line: int
    cells: Mapping[str, str]


@dataclass(frozen=True)
class Table:
    source: Source
    separator: str
    line: int  # of the header
    columns: frozenset[str]  # those that the header has
    rows: Sequence[Row]

    def numbers(self, column: str, rows: Sequence[Row] | None = None) -> list[Fraction]:
        """Return the exact numbers of `column` in `rows`, by default in all. They may be negative."""
        cells = []
        for row in self.rows if rows is None else rows:
            if not row.cells[column]:
                raise self.source.error(f"the {column} is missing", row.line)
            cells.append(Written(row.cells[column], f"the {column}", row.line))
        return read_numbers(self.source, cells, point_is_usual=self.separator == ",")


class _Header(NamedTuple):
    line: int
    end: int
    separator: str
    titles: list[str]
    positions: dict[str, int]


def columns_found(text: str, required: Columns) -> int:
    """Return how many of the `required` columns the likeliest header of `text` has."""
    header = _find_header(text, required, {})
    return len(header.positions) if header else 0


def read_table(source: Source, required: Columns, optional: Columns | None = None) -> Table:
    """Return the rows below the header that has the `required` columns. Other columns get a notice."""
    wanted = {**required, **(optional or {})}
    header = _find_header(source.text, required, optional or {})
    if header is None:
        raise source.error(f"there is no header row with the columns {quote_some(required)}", 1)
    if missing := [name for name in required if name not in header.positions]:
        cause = (
            f"the header has no column {quote(missing[0])}: it has {quote_some(filter(None, header.titles))}"
        )
        raise source.error(cause, header.line)
    plain = [_plain(title) for title in header.titles]
    for name, k in header.positions.items():
        if plain.count(plain[k]) > 1:
            raise source.error(f"the header has two columns for {quote(name)}", header.line)
    used = header.positions.values()
    if unused := [title for k, title in enumerate(header.titles) if title and k not in used]:
        source.notice(f"these columns were left out: {quote_some(unused)}")
    width = max(k for k, title in enumerate(header.titles) if title) + 1
    rows = []
    for line, cells in _records(source, header):
        if extra := next(filter(None, cells[width:]), None):
            cause = f"the row has more cells than the header, from {quote(extra)} on"
            raise source.error(f"{cause}: put a cell that holds {quote(header.separator)} in quotes", line)
        cells += [""] * (width - len(cells))
        found = {name: cells[k] for name, k in header.positions.items()}
        rows.append(Row(line, dict.fromkeys(wanted, "") | found))
    return Table(source, header.separator, header.line, frozenset(header.positions), rows)


def _find_header(text: str, required: Columns, optional: Columns) -> _Header | None:
    """Return the first of the lines that have the most required columns."""
    head = text[:_HEAD]
    declared = re.match(r'\s*"?sep=([^\w"\n])', head, re.IGNORECASE)
    best, most = None, 0
    for match in islice(re.finditer(r"^(?![\\*%]).*\w.*", head, re.MULTILINE), _LINES_ABOVE):
        for separator in (declared[1] if declared else "") + _SEPARATORS:
            titles = [
                _trim(t) for t in next(csv.reader([match[0]], delimiter=separator, skipinitialspace=True))
            ]
            found = _positions(titles, required)
            if len(found) > most:
                line, most = head.count("\n", 0, match.start()) + 1, len(found)
                best = _Header(line, match.end(), separator, titles, _positions(titles, optional) | found)
        if most == len(required):
            break
    return best


def _positions(titles: list[str], columns: Columns) -> dict[str, int]:
    plain = [_plain(title) for title in titles]
    positions = {}
    for name, others in columns.items():
        if title := next((title for title in (name, *others) if title in plain), None):
            positions[name] = plain.index(title)
    return positions


def _plain(title: str) -> str:
    """Return a column's title in lower case, without its unit or punctuation."""
    text = _UNIT.sub("", unicodedata.normalize("NFKC", title[:100]).casefold())
    return " ".join(re.findall(r"[^\W_]+", text))


def _records(source: Source, header: _Header) -> list[tuple[int, list[str]]]:
    """Return the rows below `header` that are neither blank nor comments, each with its first line."""
    separator = header.separator
    body = re.sub(
        rf'" ++(?={re.escape(separator)}|$)', '"', source.text[header.end + 1 :], flags=re.MULTILINE
    )
    reader = csv.reader(io.StringIO(body), delimiter=separator, skipinitialspace=True, strict=True)
    records, line = [], header.line + 1
    usual_limit = csv.field_size_limit(max(len(body), csv.field_size_limit()))
    try:
        for record in reader:
            cells = list(map(_trim, record))
            if any(cells[1:]) or (cells and cells[0] and not cells[0].startswith("# ")):
                records.append((line, cells))
            line = header.line + reader.line_num + 1
    except csv.Error:
        raise source.error(
            "a quotation mark in this row is not closed at the end of its cell", line
        ) from None
    finally:
        csv.field_size_limit(usual_limit)
    return records


def _trim(cell: str) -> str:
    """Return `cell` with plain spaces, composed accents and nothing invisible."""
    if not cell.isascii():
        cell = re.sub(r"[^\S\n]", " ", unicodedata.normalize("NFC", cell.translate(_INVISIBLE)))
    return cell.strip()
