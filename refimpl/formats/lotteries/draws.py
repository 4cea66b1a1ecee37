"""A sampler's draws. They may be millions, so they are read in batches, with repeats read only once."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice, starmap
from typing import Any, NamedTuple, TypeAlias

from refimpl.errors import InputError, LimitError
from refimpl.formats.lotteries import lottery
from refimpl.formats.lotteries.deciding import CELL_REMEDY, LIST_REMEDY, decide
from refimpl.formats.lotteries.fields import COUNTS, is_weight, may_count, title_of, unread
from refimpl.formats.lotteries.labelled import rows_of
from refimpl.formats.lotteries.outcomes import OutcomeError, Readings
from refimpl.formats.lotteries.shapes import OUTCOMES, Listing, as_pair, parallel_lists
from refimpl.formats.lotteries.written import WrittenVariables
from refimpl.formats.text import jsontext
from refimpl.formats.text.source import Source
from refimpl.formats.text.table import Table, columns_found, read_table
from refimpl.model.numbers import exact, to_short
from refimpl.model.vectors import is_vector

DrawsLike: TypeAlias = "str | os.PathLike[str] | Source | Mapping[Any, Any] | Iterable[Any]"

MAX_DRAWS = 10**18  # in one count

_BATCH = 5_000
_COUNT = {"count": COUNTS}
_SHAPE = '{"draws": [{"chosen": ["a", "b"], "count": 17}, ...]}'
_LOTTERY = "this is a lottery, not draws: judge it without --draws"


class Drawn(NamedTuple):
    """An outcome that came up so many `times`, first at `position` in the list, counted from 0."""

    chosen: frozenset[str]
    times: int
    position: int


def draws_of(draws: DrawsLike, variables: Sequence[str]) -> Iterator[Drawn]:
    """Yield the draws of a file, a parsed JSON document, a mapping from outcomes to counts, or an iterable.

    The iterable holds outcomes, or outcomes paired with counts. An outcome may be yielded more than once.
    There is at least one draw.
    """
    known = WrittenVariables(variables)
    if isinstance(draws, str | os.PathLike):
        draws = lottery.open_outcomes(draws)
    if isinstance(draws, Source):
        with draws.at():
            yield from (_read_json if lottery.is_json(draws) else _read_sheet)(draws, known)
        draws.announce(stacklevel=4)
    elif isinstance(draws, bytes) or not isinstance(draws, Iterable):
        raise InputError(f"the draws must be a path, outcomes or their counts, not {type(draws).__name__}")
    else:
        notices: list[str] = []
        yield from _read_items(_listing(draws).items, known, notices)
        lottery.warn(notices)


def _read_json(source: Source, known: WrittenVariables) -> Iterator[Drawn]:
    items, place = _listing(jsontext.load(source))
    try:
        yield from _read_items(items, known, source.notices)
    except OutcomeError as error:
        raise source.error(error.cause, jsontext.line_of(source, [*place, error.position])) from None


def _listing(document: Any) -> Listing:
    if not isinstance(document, Mapping):
        return Listing(rows_of(document), [])
    if "lottery" in document or "probabilities" in document:
        raise InputError(_LOTTERY)
    lists = {key: field for key, field in document.items() if is_vector(field)}
    if not lists and "draws" not in document:
        return Listing(({"chosen": chosen, "count": count} for chosen, count in document.items()), [])
    counts = [key for key in lists if title_of(key) in COUNTS][:1]
    parallel = parallel_lists(lists, counts, ["draws"] if "draws" in document else OUTCOMES)
    draws = rows_of(document.get("draws"))
    if not parallel and not isinstance(draws, list | tuple):
        raise InputError(f"draws in JSON must have the form {_SHAPE}")
    for key in sorted(lists.keys() - ({*parallel.place, *counts} if parallel else {"draws"}), key=str):
        field = list(lists[key].values() if isinstance(lists[key], Mapping) else lists[key])
        if is_weight(key) or (not parallel and len(field) == len(draws) and may_count(key, field, False)):
            raise InputError(f"the document {unread(key)}")
    return parallel or Listing(draws, ["draws"])


def _members(position: int, item: Mapping[Any, object]) -> tuple[object, object]:
    if "probability" in item:
        raise InputError(_LOTTERY)
    if "chosen" not in item:
        raise OutcomeError(position, 'has no "chosen"', "draw")
    count = next((key for key in item if title_of(key) in COUNTS), None)
    for key, field in item.items():
        if key not in ("chosen", count) and may_count(key, [field], count is not None):
            raise OutcomeError(position, unread(key), "draw")
    return item["chosen"], 1 if count is None else item[count]


def _read_items(items: Iterable[Any], known: WrittenVariables, notices: list[str]) -> Iterator[Drawn]:
    def read(chosen: object) -> Readings:
        return known.read_cell(chosen) if isinstance(chosen, str) else known.read_list(chosen)

    def pair(k: int, item: object) -> tuple[object, object]:
        if isinstance(item, Mapping):
            return _members(k, item)
        return as_pair(item) or (item, 1)

    return _in_batches(starmap(pair, enumerate(items)), read, LIST_REMEDY, notices)


def _read_sheet(source: Source, known: WrittenVariables) -> Iterator[Drawn]:
    if columns_found(source, {"probability": (), **lottery.CHOSEN}) == 2:
        raise source.error(_LOTTERY)
    table = read_table(source, lottery.CHOSEN, {**_COUNT, **lottery.WAYS}, names=known.known)
    _require_no_other_count(table)
    counted = [row for row in table.rows if row.cells["count"]]
    if 0 < len(counted) < len(table.rows):
        line = next(row.line for row in table.rows if not row.cells["count"])
        source.notice(f"a row without a count, as on line {line}, was read as one draw")
    counts = iter(table.numbers("count", counted))
    pairs = ((row.cells["chosen"], next(counts) if row.cells["count"] else 1) for row in table.rows)
    try:
        yield from _in_batches(pairs, lottery.cell_reader(table, known), CELL_REMEDY, source.notices)
    except OutcomeError as error:
        raise source.error(error.cause, table.rows[error.position].line) from None


def _require_no_other_count(table: Table) -> None:
    for title, by_line in table.others:
        cells = list(by_line.values())
        is_index = not title and cells == list(map(str, range(len(cells))))  # as pandas writes one
        if not is_index and may_count(title, cells, "count" in table.columns):
            raise table.source.error(f"the header {unread(title)}", table.line)


def _in_batches(
    pairs: Iterable[tuple[Any, object]], read: Callable[[Any], Readings], remedy: str, notices: list[str]
) -> Iterator[Drawn]:
    """The first batch that tells names from vectors decides for all later ones."""
    numbered, way, any_drawn = enumerate(pairs), None, False
    while True:  # until a batch is empty
        counts: dict[Hashable, int] = {}
        readings, positions = [], []
        for k, (chosen, count) in islice(numbered, _BATCH):
            if (key := _key(chosen) or k) not in counts:
                counts[key] = 0
                readings.append(read(chosen).only(way) if way else read(chosen))
                positions.append(k)
            counts[key] += count if type(count) is int and 0 <= count <= MAX_DRAWS else _count(count, k)
        if not counts:
            break
        try:
            outcomes = decide(readings, remedy, notices)
        except OutcomeError as error:
            raise OutcomeError(positions[error.position], error.fault, "draw") from None
        for reading, outcome in zip(readings, outcomes, strict=True):
            if reading.names != reading.vector:
                way = "names" if outcome == reading.names else "vector"
                break
        any_drawn = any_drawn or any(counts.values())
        yield from map(Drawn, outcomes, counts.values(), positions)
    if not any_drawn:
        raise InputError("there are no draws")


def _key(chosen: Any) -> Hashable:
    """Return something that only outcomes written alike share, or None. Types count: 1 is not true."""
    if isinstance(chosen, str):
        return (chosen,)
    if isinstance(chosen, list | tuple | set | frozenset):
        kinds = frozenset(map(type, chosen))
        return (type(chosen), kinds, *chosen) if all(kind.__hash__ for kind in kinds) else None
    if hasattr(chosen, "tobytes") and hasattr(chosen, "dtype") and not chosen.dtype.hasobject:
        return chosen.dtype, chosen.shape, chosen.tobytes()
    return None


def _count(written: object, position: int) -> int:
    try:
        count = exact(written, "its count")
    except InputError as error:
        raise OutcomeError(position, f"cannot be read: {error.cause}", "draw") from None
    if count < 0 or count.denominator != 1:
        raise OutcomeError(position, f"has the count {to_short(count)}, not a whole number from 0", "draw")
    if count > MAX_DRAWS:
        raise LimitError(f"the count of draw {position + 1} is past the limit of {to_short(MAX_DRAWS)}")
    return count.numerator
