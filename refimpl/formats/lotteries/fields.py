"""Which fields beside an outcome could say how much it counts. None of them is dropped in silence."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from numbers import Number

from refimpl.errors import quote
from refimpl.formats.text.decimals import is_number
from refimpl.formats.text.table import plain_title

COUNTS = ("count", "counts", "times", "frequency", "frequencies", "freq", "n")

_WEIGHTS = (*COUNTS, "weight", "weights", "coefficients", "probability", "probabilities", "prob", "chance")
_SERIALS = ("id", "index", "i", "draw", "trial", "run", "round", "iteration", "seed", "time", "timestamp")


@lru_cache(maxsize=256)
def title_of(key: object) -> str:
    return plain_title(str(key))


def is_weight(key: object) -> bool:
    return title_of(key) in _WEIGHTS


def may_count(key: object, values: Iterable[object], counted: bool) -> bool:
    """Whether an unread field of draws could weigh them: by its title, or by its numbers if none has."""
    if is_weight(key) or counted or title_of(key) in _SERIALS:
        return is_weight(key)
    return any(is_number(x) if isinstance(x, str) else isinstance(x, Number) for x in values)


def unread(key: object) -> str:
    return f'has {quote(str(key))}, which could weigh the draws: give each draw one "count", or remove it'
