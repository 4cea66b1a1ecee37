"""Other programs' lotteries, as they claim them: probabilities may be negative, and need not sum to 1.

The limits are those of a certificate, which may serve as a lottery and may be made from one.
"""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from refimpl.errors import InputError, LimitError, Notice, printable, quote, quote_some
from refimpl.formats.lotteries.deciding import CELL_REMEDY, LIST_REMEDY, decide
from refimpl.formats.lotteries.fields import is_weight
from refimpl.formats.lotteries.labelled import rows_of
from refimpl.formats.lotteries.outcomes import OutcomeError, Readings, Variables
from refimpl.formats.lotteries.shapes import Listing, as_pair, parallel_lists
from refimpl.formats.lotteries.written import WrittenVariables
from refimpl.formats.native.certificate import MAX_BITS, MAX_BYTES, MAX_TOTAL_BITS
from refimpl.formats.text import jsontext
from refimpl.formats.text.decoding import read_source
from refimpl.formats.text.source import Source
from refimpl.formats.text.table import Table, columns_found, read_table
from refimpl.model.certificate import Certificate
from refimpl.model.numbers import denominator_bits, exact

LotteryLike: TypeAlias = "str | os.PathLike[str] | Source | Certificate | Mapping[Any, Any] | Iterable[Any]"

CHOSEN = {"chosen": ("names", "vector", "winners", "allocation", "outcome", "panel", "sample")}
WAYS = {"names": (), "vector": ()}  # titles that also say how outcomes are written

_COLUMNS = {"probability": ("prob", "chance", "weight", "lambda", "λ", "p"), **CHOSEN}
_PROBABILITIES = ("probabilities", "weights", "coefficients")
_DRAWS = "these are draws, not a lottery: judge them with --draws"
_PARALLEL = '{"panels": [["a"], ...], "probabilities": [0.2, ...]}'
_SHAPE = '{"lottery": [{"probability": 0.2, "chosen": ["a"]}, ...]}'
# The key finds JSON also after a stray line.
_JSON = re.compile(r'\A\s*+(\{\s*+(["\'}]|\Z)|\[\s*+([\[\]{]|\Z))|"(lottery|draws|probabilities)" *:')
_HEAD = 1 << 16


class Entry(NamedTuple):
    """One listed outcome. Messages call it by its `label`."""

    chosen: frozenset[str]
    probability: Fraction
    label: str


def entries_of(lottery: LotteryLike, variables: Sequence[str]) -> list[Entry]:
    """Return the entries of a file, a parsed JSON document, a mapping, pairs, or two parallel lists."""
    if isinstance(lottery, str | os.PathLike):
        lottery = open_outcomes(lottery)
    if isinstance(lottery, Source):
        return _read(lottery, variables)
    if isinstance(lottery, Certificate):
        lottery = lottery.lottery
    if isinstance(lottery, bytes) or not isinstance(lottery, Iterable):
        raise InputError(
            "the lottery must be a path, a mapping from outcomes to probabilities, or "
            f"(chosen, probability) pairs, not {type(lottery).__name__}"
        )
    if not isinstance(lottery, Mapping):
        lottery = list(rows_of(lottery, "probability"))
    elif not any(key in lottery for key in ("lottery", "draws", *_PROBABILITIES)):
        lottery = list(lottery.items())
    notices: list[str] = []
    entries = _from_pairs(_listed_pairs(lottery, _listing(lottery), notices), variables, notices)
    warn(notices)
    return entries


def from_document(document: object, variables: Sequence[str]) -> list[Entry]:
    """Return the entries of a parsed JSON document, {"lottery": [...]} or the bare list of objects.

    Other keys are ignored. Any other shape raises InputError; no file is ever opened.
    """
    notices: list[str] = []
    pairs = [_members(k, item) for k, item in enumerate(_listed(document).items)]
    entries = _from_pairs(pairs, variables, notices)
    warn(notices)
    return entries


def _read(source: Source, variables: Sequence[str]) -> list[Entry]:
    with source.at():
        entries = (_read_json if is_json(source) else _read_csv)(source, variables)
    source.announce(stacklevel=4)
    return entries


def open_outcomes(path: str | os.PathLike[str], decimal_mark: str | None = None) -> Source:
    """Return a file of a lottery or of draws: JSON or a sheet, as its content tells."""
    source = read_source(path, limit=MAX_BYTES, offer_encoding=False, decimal_mark=decimal_mark)
    if source.cells is None and (not source.text or source.text.isspace()):
        raise source.error("the file is empty")
    return source


def is_json(source: Source) -> bool:
    return source.cells is None and bool(_JSON.search(source.text, 0, _HEAD))


def _read_json(source: Source, variables: Sequence[str]) -> list[Entry]:
    document = jsontext.load(source)
    listing = _listing(document)
    try:
        entries = _from_pairs(_listed_pairs(document, listing, source.notices), variables, source.notices)
    except OutcomeError as error:
        raise source.error(error.cause, jsontext.line_of(source, [*listing.place, error.position])) from None
    if isinstance(document, dict) and "payments" in document:
        source.notice(
            "certify does not judge the payments in this file; `refimpl audit CERT --claimed FILE` does"
        )
    return entries


def _listing(document: object) -> Listing:
    has_key = isinstance(document, Mapping) and "lottery" in document
    return (not has_key and parallel_lists(document, _PROBABILITIES)) or _listed(document)


def _listed(document: object) -> Listing:
    if not isinstance(document, Mapping):
        listed, place = document, []
    elif "lottery" not in document and "variables" in document:
        raise InputError("this is an instance, not a lottery")
    elif "lottery" not in document and "draws" in document:
        raise InputError(_DRAWS)
    else:
        listed, place = document.get("lottery"), ["lottery"]
    if not isinstance(listed, list | tuple):
        raise InputError(f"a lottery in JSON must have the form {_SHAPE}, or {_PARALLEL}")
    return Listing(listed, place)


def _listed_pairs(document: object, listing: Listing, notices: list[str]) -> list[tuple[object, object]]:
    """Return (outcome, probability) pairs, with a notice of any other field that looks like a weight."""
    pairs, others = [], set(document if isinstance(document, Mapping) else ())
    if listing.place != ["lottery"]:
        others -= set(_PROBABILITIES)
    for k, item in enumerate(listing.items):
        if isinstance(item, Mapping):
            others.update(item.keys() - {"probability"})
            pairs.append(_members(k, item))
        elif isinstance(item, Entry) or (isinstance(item, tuple | list) and len(item) == 2):
            pairs.append(as_pair(item) or (item[0], item[1]))
        else:
            raise OutcomeError(k, 'must be an object with "probability" and "chosen", or a pair of these')
    if unused := sorted(map(str, filter(is_weight, others))):
        notices.append(
            f"only the probabilities weigh the outcomes, so these were left out: {quote_some(unused)}"
        )
    return pairs


def _members(position: int, item: object) -> tuple[object, object]:
    if not isinstance(item, Mapping):
        raise OutcomeError(position, 'must be an object with "probability" and "chosen"')
    if missing := [key for key in ("probability", "chosen") if key not in item]:
        raise OutcomeError(position, f"has no {quote(missing[0])}")
    return item["chosen"], item["probability"]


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
    outcomes = decide([read(chosen) for chosen, _ in pairs], LIST_REMEDY, notices)
    return [
        Entry(y, p, f"outcome {k}") for k, (y, p) in enumerate(zip(outcomes, probabilities, strict=True), 1)
    ]


def _read_csv(source: Source, variables: Sequence[str]) -> list[Entry]:
    if columns_found(source, _COLUMNS) < 2 == columns_found(source, {"count": (), **CHOSEN}):
        raise source.error(_DRAWS)
    table = read_table(source, _COLUMNS, WAYS, names=variables)
    probabilities = table.chances("probability")
    _require_short_denominator(probabilities)
    read = cell_reader(table, WrittenVariables(variables))
    try:
        outcomes = decide([read(row.cells["chosen"]) for row in table.rows], CELL_REMEDY, source.notices)
    except OutcomeError as error:
        raise source.error(error.cause, table.rows[error.position].line) from None
    rows = zip(outcomes, probabilities, table.rows, strict=True)
    return [Entry(y, p, f"outcome {k} (line {row.line})") for k, (y, p, row) in enumerate(rows, 1)]


def cell_reader(table: Table, variables: WrittenVariables) -> Callable[[str], Readings]:
    """Return the reader of the column "chosen", whose title may say how its outcomes are written."""
    ways = table.columns.intersection(WAYS)
    if any(row.cells[way] != row.cells["chosen"] for way in ways for row in table.rows):
        raise table.source.error("the header has two columns for what is chosen: keep one", table.line)
    return (lambda cell: variables.read_cell(cell).only(min(ways))) if ways else variables.read_cell


def _require_short_denominator(probabilities: Sequence[Fraction]) -> None:
    """Every sum runs over the common denominator, which many unrelated ones would make enormous."""
    limit = min(MAX_BITS, MAX_TOTAL_BITS // max(len(probabilities), 1))
    if denominator_bits(probabilities, limit) > limit:
        raise LimitError(
            f"the common denominator of these {len(probabilities):,} probabilities is past the limit of "
            f"{limit:,} bits: write them as decimals, or over one denominator"
        )


def warn(notices: Iterable[str]) -> None:
    for notice in notices:
        warnings.warn(Notice(printable(notice)), stacklevel=5)
