"""OR-Library's multidimensional knapsacks, as in mknap1 and mknapcb. Each item is an agent."""

from collections.abc import Sequence

from refimpl.formats.instances.counted import layouts as bare
from refimpl.formats.instances.counted.knapsack import items_instance
from refimpl.formats.instances.counted.layouts import Build, Walk, Words
from refimpl.formats.text.source import Source
from refimpl.model.instance import Instance


def sniff(text: str) -> bool:
    return bare.sniff(text)


def read(source: Source) -> Instance:
    return bare.read(source, {"mknap": LAYOUTS})


def build(words: Words, profits: range, rows: Sequence[range], capacities: range, name: str = "") -> Instance:
    """Return the instance whose numbers are at these positions."""
    values = words.numbers(profits, "a profit")
    weights = [words.numbers(row, "a weight") for row in rows]
    sizes = words.numbers(capacities, "a capacity")
    named = [(f"resource {i + 1}", row, sizes[i]) for i, row in enumerate(weights)]
    return items_instance(range(1, len(values) + 1), values, named, name)


def _block(walk: Walk) -> Build:
    """`n m optimum`, n profits, m rows of n weights, m capacities."""
    header = walk.take(3, "the header")
    n, m = walk.count(header[0], "the number of items"), walk.count(header[1], "the number of constraints")
    profits = walk.take(n, "the profits")
    rows = [walk.take(n, f"the weights of constraint {i + 1}") for i in range(m)]
    capacities = walk.take(m, "the capacities")
    return lambda: build(walk.words, profits, rows, capacities)


LAYOUTS = (bare.counted(_block), bare.single(_block))
