"""The three tables of a Pabulib file, as published or as a spreadsheet saves them again."""

import csv
import io
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from refimpl.errors import LimitError, quote, quote_some
from refimpl.formats.text.decimals import Written, read_numbers
from refimpl.formats.text.source import MAX_COUNT, Source
from refimpl.model.numbers import to_short

OPENING = re.compile(r"""^[ \t";,|]*+META[ \t";,|]*+$""", re.IGNORECASE | re.MULTILINE)
_SEPARATOR = re.compile(r"""(?:key|project.id)[" ]*+([;,|\t])""", re.IGNORECASE)
_TITLES = ("META", "PROJECTS", "VOTES")

Record = tuple[int, list[str]]  # a line's number and its cells


class Table(NamedTuple):
    """`columns` are in lower case, and every record has one cell for each."""

    title: str
    line: int
    columns: list[str]
    records: list[Record]

    def column(self, name: str, source: Source) -> int:
        if name not in self.columns:
            raise source.error(f"{self.title} has no column {quote(name)}", self.line)
        return self.columns.index(name)


class Meta(NamedTuple):
    line: int
    value: str


def sections(source: Source) -> tuple[dict[str, Meta], Table, Table]:
    """Return the entries of META that have a value, and the tables PROJECTS and VOTES."""
    opening = OPENING.search(source.text)
    if opening is None:
        raise source.error("a Pabulib file starts with the line META", 1)
    line = source.line_at(opening.start())
    if above := source.text[: opening.start()].strip('\n\t ";,|').removeprefix("sep="):
        source.notice(f"the text above META is left out: {quote(above, 40)}")
    text = source.text[opening.start() :]
    found = _SEPARATOR.search(text)
    separator = found[1] if found else ";"
    if separator == ";" and "," in opening[0]:
        text = _without_commas(source, text, line)
    parts: dict[str, list[Record]] = {}
    records: list[Record] = []
    for number, cells in _records(source, text, separator, line):
        title = _title(cells)
        if title in parts:
            raise source.error(f"a second section {title} starts here", number)
        if title in _TITLES:
            records = parts[title] = []
        records.append((number, cells))
    for title in _TITLES:
        if len(parts.get(title, ())) < 2:
            cause = f"the section {title} is missing or empty: is the file cut short?"
            raise source.error(cause, source.line_at(len(source.text.rstrip())))
    meta = _meta(source, parts["META"][1:], separator)
    return meta, _table(source, parts, "PROJECTS", "project_id"), _table(source, parts, "VOTES", "voter_id")


def entry(source: Source, meta: dict[str, Meta], key: str) -> Meta:
    if key not in meta:
        raise source.error(f"META has no entry {quote(key)}", min(meta.values(), default=(1,))[0])
    return meta[key]


def amounts(source: Source, cells: list[Written]) -> list[Fraction]:
    """Return the numbers in `cells`, which may have decimal commas and must not be negative."""
    values = read_numbers(source, cells, point_is_usual=False)
    for value, cell in zip(values, cells, strict=True):
        if value < 0:
            raise source.error(f"{cell.what} is {to_short(value)}, and must not be negative", cell.line)
    return values


def _without_commas(source: Source, text: str, line: int) -> str:
    """Undo what a spreadsheet does that splits the lines at commas: it pads them, and quotes them again."""
    lines: list[str] = []
    for number, cells in _records(source, text, ",", line, strip=False):
        lines += [""] * (number - line - len(lines))
        lines += ",".join(cells).split("\n")
    return "\n".join(lines) + text[len(text.rstrip("\n")) :]


def _records(
    source: Source, text: str, separator: str, first: int, *, strip: bool = True
) -> Iterator[Record]:
    """Yield the lines that are not blank, without their empty last cells."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=strip)
    line = first
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw] if strip else raw
            while cells and not cells[-1]:
                cells.pop()
            if first + reader.line_num > line + 1 and any(_swallows(cell, separator) for cell in cells):
                raise source.error("a double quote on this line is not closed", line)
            if cells:
                yield line, cells
            line = first + reader.line_num
    except csv.Error:
        cause = f"a cell is past the limit of {csv.field_size_limit():,} characters: is a quote left open?"
        raise LimitError(cause, file=source.name, line=line) from None


def _swallows(cell: str, separator: str) -> bool:
    """Whether `cell` runs on over a title or a record, as it does if its quote is left open."""
    return bool(re.search(rf"\n(?:(?:PROJECTS|VOTES)\b|[^\s{separator}]++[{separator}]\S)", cell))


def _title(cells: list[str]) -> str:
    """Return the first cell with text, in capitals, if the next is empty: a title stands alone."""
    at = 0 if cells[0] else next(k for k, cell in enumerate(cells) if cell)
    return "" if any(cells[at + 1 : at + 2]) else cells[at].upper()


def _key(text: str) -> str:
    return "_".join(text.lower().split())


def _meta(source: Source, records: list[Record], separator: str) -> dict[str, Meta]:
    meta: dict[str, Meta] = {}
    for line, (key, *values) in records:
        if not values and (typed := re.fullmatch(r"(\w+) *[:=;,] *(.+)", key)):
            key, *values = typed.groups()
        if _key(key) in meta:
            raise source.error(f"META has {quote(key)} twice, first on line {meta[_key(key)].line}", line)
        if values:
            meta[_key(key)] = Meta(line, separator.join(values))
    return meta


def _table(source: Source, parts: dict[str, list[Record]], title: str, key: str) -> Table:
    _, (line, header), *records = parts[title]
    columns = [_key(cell) for cell in header]
    if key not in columns:
        cause = f"the line below {title} must be a header with {quote(key)}, not {quote_some(header)}"
        raise source.error(cause, line)
    seen = set()
    for column in filter(None, columns):
        if column in seen:
            raise source.error(f"{title} has two columns {quote(column)}", line)
        seen.add(column)
    if len(columns) * len(records) > len(source.text) + MAX_COUNT:
        cause = f"the lines below this header leave out more cells than the limit of {MAX_COUNT:,}"
        raise LimitError(cause, file=source.name, line=line)
    for number, cells in records:
        if len(cells) > len(columns):
            cause = f"this line has {len(cells)} cells, but the header on line {line} has {len(columns)}"
            raise source.error(f"{cause}: a cell that holds the separator needs double quotes", number)
        cells += [""] * (len(columns) - len(cells))
    return Table(title, line, columns, records)
