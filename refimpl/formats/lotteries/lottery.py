"""Other programs' lotteries, as they claim them: probabilities may be negative, and need not sum to 1.

The limits are those of a certificate, which may serve as a lottery and may be made from one.
"""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from refimpl.errors import InputError, LimitError, Notice, printable, quote
from refimpl.formats.lotteries.outcomes import OutcomeError, Readings, Variables, decide
from refimpl.formats.native.certificate import MAX_BITS, MAX_BYTES, MAX_TOTAL_BITS
from refimpl.formats.text import jsontext
from refimpl.formats.text.decimals import Written, read_numbers
from refimpl.formats.text.decoding import read_source
from refimpl.formats.text.source import Source
from refimpl.formats.text.table import Table, read_table
from refimpl.model.certificate import Certificate
from refimpl.model.numbers import denominator_bits, exact

LotteryLike: TypeAlias = "str | os.PathLike[str] | Certificate | Mapping[Any, Any] | Iterable[Any]"

_COLUMNS = {
    "probability": ("prob", "chance", "weight", "lambda", "λ", "p"),
    "chosen": ("names", "vector", "winners", "allocation", "outcome"),
}
_WAYS = ("names", "vector")  # titles that also say how outcomes are written
_SHAPE = '{"lottery": [{"probability": 0.2, "chosen": ["a"]}, ...]}'
_JSON = re.compile(r'\A\s*+(\{\s*+(["\'}]|\Z)|\[\s*+([\[\]{]|\Z))|"lottery" *:')  # also after a stray line
_HEAD = 1 << 16


class Entry(NamedTuple):
    """One listed outcome. Messages call it by its `label`."""

    chosen: frozenset[str]
    probability: Fraction
    label: str


def entries_of(lottery: LotteryLike, variables: Sequence[str]) -> list[Entry]:
    """Return the entries of a file, a parsed JSON document, a mapping, or (chosen, probability) pairs."""
    if isinstance(lottery, str | os.PathLike):
        return read_lottery(lottery, variables)
    if isinstance(lottery, Certificate):
        lottery = lottery.lottery
    if isinstance(lottery, Mapping) and "lottery" in lottery:
        return from_document(lottery, variables)
    if isinstance(lottery, bytes) or not isinstance(lottery, Iterable):
        raise InputError(
            "the lottery must be a path, a mapping from outcomes to probabilities, or "
            f"(chosen, probability) pairs, not {type(lottery).__name__}"
        )
    listed = list(lottery.items() if isinstance(lottery, Mapping) else lottery)
    if listed and isinstance(listed[0], Mapping):
        return from_document(listed, variables)
    for k, pair in enumerate(listed):
        if not isinstance(pair, Entry) and not (isinstance(pair, tuple | list) and len(pair) == 2):
            raise OutcomeError(k, "must be a pair (chosen, probability)")
    notices: list[str] = []
    entries = _from_pairs([(pair[0], pair[1]) for pair in listed], variables, notices)
    _warn(notices)
    return entries


def from_document(document: object, variables: Sequence[str]) -> list[Entry]:
    """Return the entries of a parsed JSON document, {"lottery": [...]} or the bare list.

    Other keys are ignored. Any other shape raises InputError; no file is ever opened.
    """
    notices: list[str] = []
    entries = _from_pairs(_pairs(document), variables, notices)
    _warn(notices)
    return entries


def read_lottery(path: str | os.PathLike[str], variables: Sequence[str]) -> list[Entry]:
    """Return the entries of a JSON or CSV file. Its content tells which it is."""
    source = read_source(path, limit=MAX_BYTES, offer_encoding=False)
    with source.at():
        if not source.text or source.text.isspace():
            raise source.error("the file is empty")
        entries = (_read_json if _JSON.search(source.text, 0, _HEAD) else _read_csv)(source, variables)
    _warn(f"{source.name}: {notice}" for notice in source.notices)
    return entries


def _read_json(source: Source, variables: Sequence[str]) -> list[Entry]:
    document = jsontext.load(source)
    try:
        entries = _from_pairs(_pairs(document), variables, source.notices)
    except OutcomeError as error:
        top = ["lottery"] if isinstance(document, dict) else []
        raise source.error(error.cause, jsontext.line_of(source, [*top, error.position])) from None
    if isinstance(document, dict) and "payments" in document:
        source.notice(
            "certify does not judge the payments in this file; `refimpl audit CERT --claimed FILE` does"
        )
    return entries


def _pairs(document: object) -> list[tuple[object, object]]:
    listed = document.get("lottery") if isinstance(document, Mapping) else document
    if isinstance(document, Mapping) and listed is None and "variables" in document:
        raise InputError("this is an instance, not a lottery")
    if not isinstance(listed, list | tuple):
        raise InputError(f"a lottery in JSON must have the form {_SHAPE}")
    for k, entry in enumerate(listed):
        if not isinstance(entry, Mapping):
            raise OutcomeError(k, 'must be an object with "probability" and "chosen"')
        if missing := [key for key in ("probability", "chosen") if key not in entry]:
            raise OutcomeError(k, f"has no {quote(missing[0])}")
    return [(entry["chosen"], entry["probability"]) for entry in listed]


def _from_pairs(
    pairs: Sequence[tuple[object, object]], variables: Sequence[str], notices: list[str]
) -> list[Entry]:
    probabilities = []
    for k, (_, number) in enumerate(pairs):
        try:
            probabilities.append(exact(number, "its probability"))
        except InputError as error:
            raise OutcomeError(k, f"cannot be read: {error.cause}") from None
    _require_short_denominator(probabilities)
    read = Variables(variables).read_list
    remedy = "Write names in quotes, or vectors with true and false"
    outcomes = decide([read(chosen) for chosen, _ in pairs], remedy, notices)
    return [
        Entry(y, p, f"outcome {k}") for k, (y, p) in enumerate(zip(outcomes, probabilities, strict=True), 1)
    ]


def _read_csv(source: Source, variables: Sequence[str]) -> list[Entry]:
    table = read_table(source, _COLUMNS, dict.fromkeys(_WAYS, ()))
    probabilities = _probabilities(table)
    _require_short_denominator(probabilities)
    read = Variables(variables).read_cell
    readings = [read(row.cells["chosen"]) for row in table.rows]
    for way in table.columns.intersection(_WAYS):
        if any(row.cells[way] != row.cells["chosen"] for row in table.rows):
            raise source.error("the header has two columns for what is chosen: keep one", table.line)
        readings = [Readings(getattr(reading, way), getattr(reading, way)) for reading in readings]
    try:
        outcomes = decide(readings, 'Give the column the title "names" or "vector"', source.notices)
    except OutcomeError as error:
        raise source.error(error.cause, table.rows[error.position].line) from None
    rows = zip(outcomes, probabilities, table.rows, strict=True)
    return [Entry(y, p, f"outcome {k} (line {row.line})") for k, (y, p, row) in enumerate(rows, 1)]


def _probabilities(table: Table) -> list[Fraction]:
    """Return the column of probabilities, in which 20% is 1/5."""
    texts = [row.cells["probability"] for row in table.rows]
    cells = []
    for text, row in zip(texts, table.rows, strict=True):
        if not text:
            raise table.source.error("the probability is missing", row.line)
        cells.append(Written(text.removesuffix("%").rstrip() or text, "the probability", row.line))
    numbers = read_numbers(table.source, cells, point_is_usual=table.separator == ",")
    return [p / 100 if text.endswith("%") else p for p, text in zip(numbers, texts, strict=True)]


def _require_short_denominator(probabilities: Sequence[Fraction]) -> None:
    """Every sum runs over the common denominator, which many unrelated ones would make enormous."""
    limit = min(MAX_BITS, MAX_TOTAL_BITS // max(len(probabilities), 1))
    if denominator_bits(probabilities, limit) > limit:
        raise LimitError(
            f"the common denominator of these {len(probabilities):,} probabilities is past the limit of "
            f"{limit:,} bits: write them as decimals, or over one denominator"
        )


def _warn(notices: Iterable[str]) -> None:
    for notice in notices:
        warnings.warn(Notice(printable(notice)), stacklevel=5)
