"""Where a sheet has its labels and its chances: a list of names, or a matrix with or without labels."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from refimpl.errors import RefimplError, quote
from refimpl.formats.text.decimals import Written, is_number, read_chances
from refimpl.formats.text.grid import Grid
from refimpl.formats.text.source import Record, Source
from refimpl.formats.text.table import Column, note_left_out, plain_title
from refimpl.model.point import chance

_CHANCE_WORDS = {"chance", "chances", "probability", "probabilities", "prob", "marginal", "marginals"}
_NAME_WORDS = {"id", "name", "variable", "person", "agent", "volunteer", "unit", "row", "index", "paper"}
_SPOILT = re.compile(
    r"[0o]?[.,][0-9o].*|#.*[!?]|#?n[/.]?a\.?|<na>|nan|null|none|missing|tb[acd]|[-–—?]+", re.IGNORECASE
)


class Layout(NamedTuple):
    """Where the labels and the chances stand. `header` is None if the sheet has none."""

    header: Record | None
    rows: Sequence[Record]
    labels: Sequence[int]  # the columns that name a row
    chances: Sequence[int]
    is_matrix: bool


def layout_of(grid: Grid) -> Layout:
    """A sheet with one column titled as chances, or with one column beside its labels, is a list."""
    source = grid.source
    rows = list(replace(grid, rows=_below_titles(grid)).without_totals().rows)
    first = rows[0].cells
    titled = [k for k, title in enumerate(first) if _has_word(title, _CHANCE_WORDS)]
    if titled == [0] and len(first) > 1 and _are_labels(_column(rows[1:], 0)):
        titled = []  # it is the corner of a matrix
    if len(titled) == 1 and all(chance_in(cell) is None for cell in first):
        return _list_layout(source, rows[0], _below(source, rows), titled[0])
    if len(rows) > 1 and not first[-1] and all(map(_is_text, [*first[:-1], rows[1].cells[0]])):
        first = ["", *first[:-1]]  # R writes no cell above the labels of the rows
        rows[0] = Record(rows[0].line, first)
    corner, header = _has_corner(rows), None
    titles = first[1:] if _is_text(first[0]) and first[1:] else first
    spoilt = all(_SPOILT.fullmatch(cell) or chance_in(cell) is not None for cell in titles)
    if corner or (_are_labels(titles) and not spoilt):
        header, rows = rows[0], _below(source, rows)
        if not corner and not any(map(_is_text, first)):
            source.notice(f"the numbers on line {header.line} were read as the labels of the columns")
        elif not corner and len(first) == 2 and _are_labels(_column(rows, 0)):
            source.notice(f"line {header.line}, which starts with {quote(first[0])}, was read as a header")
    elif len(rows) > 1 and first == [str(k) for k in range(len(first))]:
        source.notice(f"line {rows[0].line} was read as chances. If it numbers the columns, delete it")
    labels = [0] if len(first) > 1 and (corner or _are_labels(_column(rows, 0))) else []
    chances = range(len(labels), len(first))
    words = [k for k in chances if header and len(rows) > 1 and _holds_words(_column(rows, k))]
    if header and 0 < len(words) < len(chances):
        labels = labels or words[:1]
        _note_left_out(source, header, [k for k in words if k not in labels])
        return Layout(
            header, rows, labels, [k for k in chances if k not in words], len(chances) > len(words) + 1
        )
    return Layout(header, rows, labels, chances, len(chances) > 1 or not (labels or header))


def chance_in(cell: str) -> Fraction | None:
    try:
        return chance(read_chances(Source("", ""), [Written(cell, "", 0)])[0], "")
    except RefimplError:
        return None


def _has_corner(rows: Sequence[Record]) -> bool:
    """Whether the first cell shows that the first row and column are labels, even if they are 0, 1, 2."""
    corner, *titles = rows[0].cells
    if not titles or not _are_labels(titles, expected=True):
        return False
    if corner:  # "agent", but not "agent 1"
        return _has_word(corner, _NAME_WORDS) and not any(map(str.isdigit, corner))
    return len(rows) > 1 and _are_labels(_column(rows[1:], 0), expected=True)  # or else it is a blank 0


def _below(source: Source, rows: list[Record]) -> list[Record]:
    if len(rows) < 2:
        raise source.error("there is no chance below the header", rows[0].line)
    return rows[1:]


def _below_titles(grid: Grid) -> list[Record]:
    """Leave out the lines of text in one cell that stand above the sheet proper."""
    rows = list(grid.rows)
    if not any(is_number(cell) for row in rows for cell in row.cells) and len(rows) != 1:
        raise grid.source.error("the sheet holds no chances")
    while len(rows) > 1 and _is_text(rows[0].cells[0]) and not any(rows[0].cells[1:]):
        if len(rows[0].cells) == 1 and not _is_text(rows[1].cells[0]):
            break
        grid.source.notice(f"line {rows.pop(0).line} was left out as a title")
    return rows


def _list_layout(source: Source, header: Record, rows: list[Record], chances: int) -> Layout:
    """Names stand in the first other column that is titled so, or else that never repeats itself.

    If there are just two others and both repeat themselves, they name the row and column of a matrix.
    """
    others = [k for k in range(len(header.cells)) if k != chances]
    if any(plain_title(header.cells[k]) == "chosen" for k in others):
        raise source.error("this is a lottery, not a point", header.line)
    repeats = {k: len(set(_column(rows, k))) < len(rows) for k in others}
    if len(others) == 2 and all(repeats.values()):
        down, across = (quote(header.cells[k]) for k in others)
        source.notice(f"{down} and {across} were read as the rows and columns of a matrix")
        return Layout(header, rows, others, [chances], False)
    labels = sorted(others, key=lambda k: (not _has_word(header.cells[k], _NAME_WORDS), repeats[k]))[:1]
    _note_left_out(source, header, [k for k in others if k not in labels])
    return Layout(header, rows, labels, [chances], False)


def _are_labels(cells: Sequence[str], expected: bool = False) -> bool:
    """Labels are mostly text, or else distinct numbers that are no chances, such as 1, 2, 3."""
    if 2 * sum(map(_is_text, cells)) > len(cells):
        return True
    if not all(cells) or len(set(cells)) < len(cells) or any(0 < (chance_in(c) or 0) < 1 for c in cells):
        return False
    return expected or (all(map(str.isdigit, cells)) and any(chance_in(cell) is None for cell in cells))


def _holds_words(cells: Sequence[str]) -> bool:
    return any(cells) and all(_is_text(cell) and chance_in(cell) is None for cell in cells if cell)


def _note_left_out(source: Source, header: Record, columns: Sequence[int]) -> None:
    note_left_out(source, [Column(header.cells[k], {}) for k in columns])


def _column(rows: Sequence[Record], k: int) -> list[str]:
    return [row.cells[k] for row in rows]


def _is_text(cell: str) -> bool:
    """Whether `cell` is a word. Labels such as "LAB1" also look like amounts of money."""
    return bool(cell) and (cell[0].isalpha() or cell[-1].isalpha() or not is_number(cell))


def _has_word(title: str, words: set[str]) -> bool:
    return not words.isdisjoint(plain_title(title).split())
