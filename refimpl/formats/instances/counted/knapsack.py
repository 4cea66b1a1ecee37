"""The 0/1 knapsack, in the three layouts of the public collections. Each item is an agent."""

import re
from collections.abc import Sequence
from fractions import Fraction

from refimpl.errors import quote
from refimpl.formats.instances.counted import layouts as bare
from refimpl.formats.instances.counted.layouts import Build, Walk, Words
from refimpl.formats.text.source import Source
from refimpl.model.instance import Agent, Constraint, Instance

_LABELLED = re.compile(r"\s*+\S++[ \t]*+\n\s*+n[ \t]++\S++\s++c[ \t]", re.IGNORECASE)


def sniff(text: str) -> bool:
    return bare.sniff(text) or _LABELLED.match(text) is not None


def read(source: Source) -> Instance:
    if _LABELLED.match(source.text):
        text = re.sub(r"(?m)^-++[ \t]*+$", "", source.text.replace(",", " "))
        return bare.read(source, {"knapsack": [_labelled_blocks]}, text)
    return bare.read(source, {"knapsack": LAYOUTS})


def items_instance(
    ids: Sequence[object],
    profits: Sequence[Fraction],
    rows: Sequence[tuple[str, Sequence[Fraction], Fraction]],
    description: str = "",
) -> Instance:
    """Return the instance in which each item is an agent. A row is its name, weights and capacity."""
    names = [f"item{k}" for k in ids]
    return Instance(
        names,
        [Constraint(row, dict(zip(names, weights, strict=True)), size) for row, weights, size in rows],
        [Agent(f"item {k}", {name: profit}) for k, name, profit in zip(ids, names, profits, strict=True)],
        description=description,
    )


def _pairs(walk: Walk) -> Build:
    """`n capacity`, then n lines `profit weight`, then perhaps a line with a 0/1 solution."""
    header = walk.take(2, "the header")
    n = walk.count(header[0], "the number of items", least=0)
    items = _items(walk, n, ("profit", "weight"), header[0])
    words, rest = walk.words, slice(walk.position, None)
    # With two items, a last line of two numbers may as well be a third item.
    if walk.rest == n != 2 and {*words.texts[rest]} <= {"0", "1"} and len({*words.lines[rest]}) == 1:
        walk.take(n, "the solution")
    return lambda: _build(words, range(1, n + 1), items[0::2], items[1::2], header[1])


def _triples(walk: Walk) -> Build:
    """`n`, then n lines `id profit weight`, then the capacity (Jooken, Leyman and De Causmaecker)."""
    header = walk.take(1, "the header")
    items = _items(walk, walk.count(header[0], "the number of items"), ("id", "profit", "weight"), header[0])
    ids = _ids(walk, items[0::3])
    if max(ids) > len(ids):  # or the first lines of a multidimensional knapsack would pass for these
        walk.parts_in_step = 0
        raise walk.error(f"item {max(ids)} is one of only {len(ids):,}", items[3 * ids.index(max(ids))])
    capacity = walk.take(1, "the capacity")[0]
    return lambda: _build(walk.words, ids, items[1::3], items[2::3], capacity)


def _labelled_blocks(walk: Walk) -> list[Build]:
    builds = []
    while walk.rest:
        builds.append(_labelled(walk))
    return builds


def _labelled(walk: Walk) -> Build:
    """A name, the lines `n`, `c`, `z` and `time`, then n lines `id,profit,weight,chosen` (Pisinger)."""
    texts, name, header = walk.words.texts, walk.take(1, "the instance's name")[0], {}
    while walk.rest and texts[walk.position].lower() in ("n", "c", "z", "time"):
        label, value = walk.take(2, "a line of the header")
        header[texts[label].lower()] = value
    if not header.keys() >= {"n", "c"}:
        raise walk.error(
            f'{quote(texts[name])} is not followed by the lines "n" and "c" of an instance', name
        )
    n = walk.count(header["n"], "the number of items")
    items = _items(walk, n, ("id", "profit", "weight", "chosen"), header["n"])
    return lambda: _build(
        walk.words, _ids(walk, items[0::4]), items[1::4], items[2::4], header["c"], texts[name]
    )


def _items(walk: Walk, n: int, fields: tuple[str, ...], declared_at: int) -> range:
    """Take n lines of `fields`. Other shapes are refused: sources disagree on what they mean."""
    start, lines = walk.position, walk.words.lines
    for k in range(n):
        first = walk.position
        if not walk.rest:
            walk.misfit = (n - k) * len(fields)
            raise walk.error(f"the header declares {n:,} items, but the file has {k:,}", declared_at)
        width = lines[first : first + len(fields) + 1].count(lines[first])
        if width != len(fields) or lines[first - 1] == lines[first]:
            walk.misfit = abs(walk.rest - (n - k) * len(fields))
            raise walk.error(f'item {k + 1:,} of {n:,} must be a line "{" ".join(fields)}"', first)
        walk.take(width, "an item")
    return range(start, walk.position)


def _ids(walk: Walk, part: range) -> list[int]:
    lines: dict[int, int] = {}
    for k in part:
        item = walk.count(k, "an item's id", least=0)
        if lines.setdefault(item, walk.words.lines[k]) != walk.words.lines[k]:
            raise walk.error(f"item {item} has the same id as the item on line {lines[item]}", k)
    return list(lines)


def _build(
    words: Words, ids: Sequence[int], profits: range, weights: range, capacity: int, name: str = ""
) -> Instance:
    (size,) = words.numbers(range(capacity, capacity + 1), "the capacity")
    row = ("capacity", words.numbers(weights, "a weight"), size)
    return items_instance(ids, words.numbers(profits, "a profit"), [row], name)


LAYOUTS = (bare.single(_pairs), bare.single(_triples))
