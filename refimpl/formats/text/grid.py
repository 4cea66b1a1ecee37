"""The cells of a sheet, from a workbook or from CSV as spreadsheets save it and people type it."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from refimpl.formats.text.decimals import is_number
from refimpl.formats.text.source import Record, Source

_SEPARATORS = ",;\t|"
_LINES_ABOVE = 50  # a header is among the first so many lines with any text
_HEAD = 1 << 16
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_TOTAL = re.compile(r"(?:(?:grand|row|column|sub)[ -]?)?(?:totals?|sums?) ?:?|[Σ∑]", re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """The rows of a sheet that are neither blank nor comments. All have the same number of trimmed cells."""

    source: Source
    separator: str  # "" in a workbook
    rows: Sequence[Record]

    def without_totals(self, names: Container[str] = ()) -> "Grid":
        """Leave out, with a notice, rows and columns of numbers that are labelled as totals."""
        rows = list(self.rows[:1])
        for row in self.rows[1:]:
            if _is_total(row.cells, names):
                note_total(self.source, row.line)
            else:
                rows.append(row)
        columns = list(zip(*(row.cells for row in rows), strict=True))
        kept = [k for k, column in enumerate(columns) if not k or not _is_total(column, names)]
        if len(kept) < len(columns):
            self.source.notice("the column of totals was left out")
        return replace(self, rows=[Record(line, [cells[k] for k in kept]) for line, cells in rows])


def read_grid(source: Source) -> Grid:
    """Return the cells of a sheet whose header, if it has one, is not known beforehand.

    The separator is the one that splits the most lines alike. Failing any, spaces separate numbers.
    Columns that are empty throughout are left out.
    """
    separator = _likeliest_separator(source)
    rows = records(source, separator)
    used = sorted({k for row in rows for k, cell in enumerate(row.cells) if cell})
    rows = [Record(line, [cells[k] if k < len(cells) else "" for k in used]) for line, cells in rows]
    return Grid(source, separator, rows)


def total_label(cells: Sequence[str]) -> str | None:
    """Return the first of `cells` that says "Total" or the like."""
    return next(filter(_TOTAL.fullmatch, cells), None)


def is_figure(cell: str) -> bool:
    """Return whether `cell` could stand in a row of totals: a number, a dash or nothing."""
    return not cell.strip("-–—") or is_number(cell)


def note_total(source: Source, line: int) -> None:
    source.notice(f"the total on line {line} was left out")


def first_lines(source: Source) -> Iterator[list[tuple[str, Record]]]:
    """Yield each line that could be a header, as every separator would split it."""
    if source.cells is not None:
        for line, cells in source.cells[:_LINES_ABOVE]:
            yield [("", Record(line, list(map(_trim, cells))))]
        return
    head = source.text[:_HEAD]
    separators = _declared(head) + _SEPARATORS
    for match in islice(re.finditer(r"^(?![\\*%]).*\w.*", head, re.MULTILINE), _LINES_ABOVE):
        line = head.count("\n", 0, match.start()) + 1
        readers = ((s, csv.reader([match[0]], delimiter=s, skipinitialspace=True)) for s in separators)
        yield [(s, Record(line, list(map(_trim, next(reader))))) for s, reader in readers]


def records(source: Source, separator: str, below: int = 0) -> list[Record]:
    """Return the rows after line `below` that are neither blank nor comments, each with its first line."""
    rows = _split(source, separator, below) if source.cells is None else source.cells
    trimmed = (Record(line, list(map(_trim, cells))) for line, cells in rows if line > below)
    return [
        Record(line, cells)
        for line, cells in trimmed
        if any(cells[1:]) or (cells and cells[0] and not cells[0].startswith("# "))
    ]


def _split(source: Source, separator: str, below: int) -> list[Record]:
    if not below and _declared(source.text):
        below = source.line_at(source.text.index("="))
    body = "".join(source.text.split("\n", below)[below:])
    if separator == " ":
        body = re.sub(r"(?m)^# .*", "", body).replace("\t", " ")
    else:
        body = re.sub(rf'" ++(?={re.escape(separator)}|$)', '"', body, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(body), delimiter=separator, skipinitialspace=True, strict=True)
    rows, line = [], below + 1
    usual_limit = csv.field_size_limit(max(len(body), csv.field_size_limit()))
    try:
        for cells in reader:
            rows.append(Record(line, cells))
            line = below + reader.line_num + 1
    except csv.Error:
        raise source.error(
            "a quotation mark in this row is not closed at the end of its cell", line
        ) from None
    finally:
        csv.field_size_limit(usual_limit)
    return rows


def _declared(text: str) -> str:
    """Return the separator that a first line `sep=;` names, or ""."""
    match = re.match(r'\s*"?sep=([^\w"\n])', text, re.IGNORECASE)
    return match[1] if match else ""


def _likeliest_separator(source: Source) -> str:
    if source.cells is not None:
        return ""
    lines = [splits for splits in first_lines(source) if not splits[0][1].cells[0].startswith("# ")]
    widths = Counter((s, len(row.cells)) for splits in lines for s, row in splits if len(row.cells) > 1)
    # A tie goes against the comma, which may be a decimal mark.
    likeliest = max(widths, key=lambda key: (widths[key], key[0] != ","), default=None)
    if separator := _declared(source.text) or (likeliest and likeliest[0]):
        return separator
    ends = [splits[0][1].cells[0].rpartition(" ")[2] for splits in lines]
    return " " if all(map(is_number, ends[1:] or ends)) else ","


def _is_total(cells: Sequence[str], names: Container[str]) -> bool:
    label, *rest = [cell for cell in cells if cell] or [""]
    return bool(total_label([label])) and label not in names and all(map(is_figure, rest))


def _trim(cell: str) -> str:
    """Return `cell` with plain spaces, composed accents and nothing invisible. A `Stored` stays one."""
    if not cell.isascii():
        cell = re.sub(r"[^\S\n]", " ", unicodedata.normalize("NFC", cell.translate(_INVISIBLE)))
    return cell if (trimmed := cell.strip()) == cell else trimmed
