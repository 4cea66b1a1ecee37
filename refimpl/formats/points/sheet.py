"""A point as a sheet: names and chances, or a matrix with or without labels."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from refimpl.errors import RefimplError, quote, quote_some
from refimpl.formats.text.decimals import Written, is_number, read_chances
from refimpl.formats.text.grid import Grid, read_grid, records
from refimpl.formats.text.source import Record, Source
from refimpl.formats.text.table import plain_title
from refimpl.model.point import GivenPoint, chance, matrix_point, require_size

_ZERO = Fraction()
_CHANCE_WORDS = {"chance", "chances", "probability", "probabilities", "prob", "marginal", "marginals"}
_NAME_WORDS = {"id", "name", "variable", "person", "agent", "volunteer", "unit", "row", "index", "paper"}


class _Layout(NamedTuple):
    """Where the labels and the chances stand. `header` is None if the sheet has none."""

    header: Record | None
    rows: Sequence[Record]
    labels: Sequence[int]  # the columns that name a row
    chances: Sequence[int]
    is_matrix: bool


def sniff(source: Source) -> bool:
    """Return whether the cells where a point would have its chances mostly hold some."""
    scratch = replace(source, notices=[])
    try:
        layout = _layout(read_grid(scratch))
    except RefimplError:
        return False
    cells = [row.cells[k] for row in layout.rows[:50] for k in layout.chances if row.cells[k]]
    return 4 * sum(_chance_in(cell) is not None for cell in cells) >= 3 * len(cells) > 0


def read(source: Source) -> GivenPoint:
    header, rows, labels, columns, is_matrix = _layout(grid := read_grid(source))
    require_size(len(rows) * len(columns))
    keys = _distinct(source, "row", [([row.cells[k] for k in labels], row.line) for row in rows])
    if is_matrix:
        _require_whole(grid, rows)
        titles = [([header.cells[k]], header.line) if header else ([], 0) for k in columns]
        names = [name for (name,) in _distinct(source, "column", titles)]
        matrix = {
            key: {
                name: _read(source, row, k, f"{key}:{name}") for name, k in zip(names, columns, strict=True)
            }
            for (key,), row in zip(keys, rows, strict=True)
        }
        return replace(matrix_point(matrix), labelled=bool(header or labels))
    values = {}
    for key, row in zip(keys, rows, strict=True):
        if not row.cells[columns[0]]:
            raise source.error(f"the chance of {quote(':'.join(key))} is missing", row.line)
        values[key] = _read(source, row, columns[0], ":".join(key))
    if len(labels) < 2:
        return GivenPoint({name: value for (name,), value in values.items()}, labelled=bool(labels))
    matrix = {}
    for (down, across), value in values.items():
        matrix.setdefault(down, {})[across] = value
    return matrix_point(matrix)


def _require_whole(grid: Grid, rows: Sequence[Record]) -> None:
    """An empty cell holds 0, but a line of text that ends early may have been cut short."""
    if grid.separator and (open_ended := {row.line for row in rows if not row.cells[-1]}):
        written = records(grid.source, grid.separator)
        width = max(k for row in written for k, cell in enumerate(row.cells, 1) if cell)
        for line, cells in written:
            if line in open_ended and len(cells) < width:
                cause = f"the row has {len(cells)} cells, but others have {width}: write out its zeros"
                raise grid.source.error(cause, line)


def _layout(grid: Grid) -> _Layout:
    source = grid.source
    rows = _below_titles(grid)
    if not rows:
        raise source.error("the sheet holds no chances")
    rows = list(replace(grid, rows=rows).without_totals().rows)
    first = rows[0].cells
    titled = [k for k, title in enumerate(first) if _has_word(title, _CHANCE_WORDS)]
    if titled == [0] and len(first) > 1 and _are_labels(_column(rows[1:], 0)):
        titled = []  # it is the corner of a matrix
    if len(titled) == 1 and all(_chance_in(cell) is None for cell in first):
        return _list_layout(source, rows[0], rows[1:], titled[0])
    if len(rows) > 1 and not first[-1] and all(map(_is_text, first[:-1])) and _is_text(rows[1].cells[0]):
        first = ["", *first[:-1]]  # R writes no cell above the labels of the rows
        rows[0] = Record(rows[0].line, first)
    corner = len(first) > 1 and (not first[0] or _has_word(first[0], _NAME_WORDS))
    if corner and not first[0]:  # unless it is a chance of 0, left blank
        corner = len(rows) > 1 and _are_labels(first[1:], True) and _are_labels(_column(rows[1:], 0), True)
    elif corner:  # unless it is a label such as "agent 1"
        corner = not any(map(str.isdigit, first[0])) and _are_labels(first[1:], True)
    header = (
        rows.pop(0)
        if corner or _are_labels(first[1:] if _is_text(first[0]) and first[1:] else first)
        else None
    )
    if not rows:
        raise source.error("there is no chance below the header", header and header.line)
    labelled = len(first) > 1 and (corner or _are_labels(_column(rows, 0)))
    if header and not corner and not any(map(_is_text, first)):
        source.notice(f"the numbers on line {header.line} were read as the labels of the columns")
    chances = range(int(labelled), len(first))
    return _Layout(header, rows, [0] * labelled, chances, len(chances) > 1 or not (labelled or header))


def _below_titles(grid: Grid) -> list[Record]:
    """Leave out the lines of text in one cell that stand above the sheet proper."""
    rows = list(grid.rows)
    while len(rows) > 1 and _is_text(rows[0].cells[0]) and not any(rows[0].cells[1:]):
        if len(rows[0].cells) == 1 and not _is_text(rows[1].cells[0]):
            break
        grid.source.notice(f"line {rows.pop(0).line} was left out as a title")
    return rows


def _list_layout(source: Source, header: Record, rows: list[Record], chances: int) -> _Layout:
    """Names stand in the first other column that is titled so, or else that never repeats itself.

    If there are just two others and both repeat themselves, they name the row and column of a matrix.
    """
    others = [k for k in range(len(header.cells)) if k != chances]
    if any(plain_title(header.cells[k]) == "chosen" for k in others):
        raise source.error("this is a lottery, not a point", header.line)
    if not rows:
        raise source.error("there is no chance below the header", header.line)
    repeats = {k: len(set(_column(rows, k))) < len(rows) for k in others}
    if len(others) == 2 and all(repeats.values()):
        down, across = (quote(header.cells[k]) for k in others)
        source.notice(f"{down} and {across} were read as the rows and columns of a matrix")
        return _Layout(header, rows, others, [chances], False)
    labels = sorted(others, key=lambda k: (not _has_word(header.cells[k], _NAME_WORDS), repeats[k]))[:1]
    if unused := [header.cells[k] for k in others if k not in labels and header.cells[k]]:
        source.notice(f"these columns were left out: {quote_some(unused)}")
    return _Layout(header, rows, labels, [chances], False)


def _are_labels(cells: Sequence[str], expected: bool = False) -> bool:
    """Labels are mostly text, or else distinct numbers that are no chances, such as 1, 2, 3."""
    if 2 * sum(map(_is_text, cells)) > len(cells):
        return True
    if not all(cells) or len(set(cells)) < len(cells) or any(0 < (_chance_in(c) or 0) < 1 for c in cells):
        return False
    return expected or (all(map(str.isdigit, cells)) and any(_chance_in(cell) is None for cell in cells))


def _distinct(source: Source, kind: str, labels: Sequence[tuple[list[str], int]]) -> list[tuple[str, ...]]:
    """Return the labels, each with its line, once none is missing or repeated. Without any, count from 1."""
    lines: dict[tuple[str, ...], int] = {}
    for position, (cells, line) in enumerate(labels, 1):
        key = tuple(map(str, cells)) or (str(position),)
        if not all(key):
            raise source.error(f"{kind} {position} has no label", line)
        if key in lines:
            where = f" on line {lines[key]}" * (lines[key] != line)
            raise source.error(f"another {kind}{where} is also called {quote(':'.join(key))}", line)
        lines[key] = line
    return list(lines)


def _read(source: Source, row: Record, column: int, name: str) -> Fraction:
    """Return the chance in a cell. An empty one holds 0."""
    if row.cells[column] in ("", "0", "0.0"):
        return _ZERO
    what = f"the chance of {quote(name)}"
    [value] = read_chances(source, [Written(row.cells[column], what, row.line)])
    if 0 <= value.numerator <= value.denominator:
        return value
    with source.at(row.line):
        return chance(value, what)


def _chance_in(cell: str) -> Fraction | None:
    try:
        return _read(Source("", ""), Record(0, [cell]), 0, "") if cell else None
    except RefimplError:
        return None


def _column(rows: Sequence[Record], k: int) -> list[str]:
    return [row.cells[k] for row in rows]


def _is_text(cell: str) -> bool:
    """Whether `cell` is a word. Labels such as "LAB1" also look like amounts of money."""
    return bool(cell) and (cell[0].isalpha() or cell[-1].isalpha() or not is_number(cell))


def _has_word(title: str, words: set[str]) -> bool:
    return not words.isdisjoint(plain_title(title).split())
