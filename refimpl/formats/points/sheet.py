"""A point as a sheet: names and chances, or a matrix with or without labels."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from refimpl.errors import RefimplError, quote
from refimpl.formats.points.layout import Layout, chance_in, layout_of
from refimpl.formats.text.decimals import Written, in_percent, read_chances, says_percent
from refimpl.formats.text.grid import Grid, read_grid, records
from refimpl.formats.text.source import Record, Source
from refimpl.formats.text.table import plain_title
from refimpl.model.point import GivenPoint, chance, matrix_point, require_size

_ZERO = Fraction()


def sniff(source: Source) -> bool:
    """Return whether the cells where a point would have its chances mostly hold some."""
    scratch = replace(source, notices=[])
    try:
        layout = layout_of(read_grid(scratch))
    except RefimplError:
        return False
    if layout.header and "price" in map(plain_title, layout.header.cells):  # a bid sheet with a fault
        return False
    cells = [row.cells[k] for row in layout.rows[:50] for k in layout.chances if row.cells[k]]
    if _percent_titles(layout):
        cells = [cell.removesuffix("%") + "%" for cell in cells]
    return 4 * sum(chance_in(cell) is not None for cell in cells) >= 3 * len(cells) > 0


def read(source: Source) -> GivenPoint:
    header, rows, labels, columns, is_matrix = layout = layout_of(grid := read_grid(source))
    require_size(len(rows) * len(columns))
    rows = _with_percent_signs(source, layout)
    keys = _distinct(source, "row", [([row.cells[k] for k in labels], row.line) for row in rows])
    if is_matrix:
        _require_whole(grid, rows)
        if not (header and labels) and not all(row.cells[k] for row in rows for k in columns):
            source.notice("empty cells were read as 0, but wholly empty rows and columns were not counted")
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


def _percent_titles(layout: Layout) -> dict[int, str]:
    """Return the title of each column that is in percent. A matrix's corner speaks for all."""
    titles = layout.header.cells if layout.header else []
    corner = titles[:1] if layout.is_matrix and 0 in layout.labels else []
    return {k: title for k in layout.chances for title in corner + titles[k : k + 1] if says_percent(title)}


def _with_percent_signs(source: Source, layout: Layout) -> Sequence[Record]:
    if not (titles := _percent_titles(layout)):
        return layout.rows
    cells = [Written(row.cells[k], "the chance", row.line) for row in layout.rows for k in titles]
    signed = iter(in_percent(source, titles[min(titles)], cells))
    return [
        Record(line, [next(signed).text if k in titles else cell for k, cell in enumerate(row)])
        for line, row in layout.rows
    ]


def _require_whole(grid: Grid, rows: Sequence[Record]) -> None:
    """An empty cell holds 0, but a line of text that ends early may have been cut short."""
    if grid.separator and (open_ended := {row.line for row in rows if not row.cells[-1]}):
        written = records(grid.source, grid.separator)
        width = max(k for row in written for k, cell in enumerate(row.cells, 1) if cell)
        for line, cells in written:
            if line in open_ended and len(cells) < width:
                cause = f"the row has {len(cells)} cells, but others have {width}: write out its zeros"
                raise grid.source.error(cause, line)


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
