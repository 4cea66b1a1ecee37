"""The ways in which programs list outcomes with a number each: a probability, or a count of draws."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from refimpl.errors import InputError
from refimpl.formats.lotteries.labelled import aligned, rows_of
from refimpl.formats.text.jsontext import Place
from refimpl.model.vectors import is_vector

OUTCOMES = ("panels", "committees", "outcomes", "matrices", "permutations", "samples", "chosen")


class Listing(NamedTuple):
    """The items of a lottery or of draws, and the `place` in a JSON document that lists their outcomes."""

    items: Iterable[Any]
    place: Place


def as_pair(item: object) -> tuple[object, object] | None:
    """Return (outcome, number) if `item` is these two in either order."""
    if not isinstance(item, list | tuple) or len(item) != 2:
        return None
    first, second = map(is_vector, item)
    return None if first == second else (item[0], item[1]) if first else (item[1], item[0])


def parallel_lists(
    document: object, number_keys: Sequence[str], outcome_keys: Sequence[str] = OUTCOMES
) -> Listing | None:
    """Return (outcome, number) pairs if `document` holds a list of outcomes and a list of numbers.

    They are its two items in either order, or stand under one of `outcome_keys` and one of `number_keys`.
    """
    keys: Sequence[str | int]
    if isinstance(document, Mapping):
        keys = [key for names in (outcome_keys, number_keys) for key in names if key in document]
        if len(keys) != 2 or keys[0] not in outcome_keys or keys[1] in outcome_keys:
            return None
    elif isinstance(document, list | tuple) and len(document) == 2:
        keys = [0, 1] if _holds(document[0], outcomes=True) else [1, 0]
    else:
        return None
    parts: Any = document
    outcomes, numbers = parts[keys[0]], parts[keys[1]]
    if not isinstance(document, Mapping):
        if not _holds(outcomes, outcomes=True) or not _holds(numbers, outcomes=False):
            return None
    elif not (_is_list(outcomes) and _is_list(numbers)):
        return None
    if len(outcomes) != len(numbers):
        raise InputError(
            f"the two lists must be equally long, but there are {len(outcomes):,} outcomes "
            f"and {len(numbers):,} {number_keys[0]}"
        )
    return Listing(zip(rows_of(outcomes), aligned(numbers, outcomes), strict=True), keys[:1])


def _is_list(thing: object) -> bool:
    return isinstance(thing, list | tuple) or getattr(thing, "ndim", 0) > 0


def _holds(part: Any, *, outcomes: bool) -> bool:
    if hasattr(part, "columns"):  # its rows are outcomes
        return outcomes
    return _is_list(part) and len(part) > 0 and all(is_vector(item) == outcomes for item in part)
