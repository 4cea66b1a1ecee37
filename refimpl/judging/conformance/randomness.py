"""One source of bounded integers, from a seed or from Hypothesis. Lower draws give simpler results."""

from collections.abc import Callable, Iterable, Sequence
from hashlib import sha256
from itertools import count
from typing import TypeAlias, TypeVar

Draw: TypeAlias = Callable[[int, int], int]  # an integer between the two, inclusive

_Item = TypeVar("_Item")


def seeded(seed: str) -> Draw:
    """Return draws that are the same on every machine and in every version of Python."""
    counter = count()

    def draw(low: int, high: int) -> int:
        digest = sha256(f"{seed}\0{next(counter)}".encode(errors="backslashreplace")).digest()
        return low + int.from_bytes(digest) % (high - low + 1)

    return draw


def pick(draw: Draw, items: Sequence[_Item]) -> _Item:
    return items[draw(0, len(items) - 1)]


def shuffled(draw: Draw, items: Iterable[_Item]) -> list[_Item]:
    left = list(items)
    return [left.pop(draw(0, size - 1)) for size in range(len(left), 0, -1)]
