"""Delorme's set packing: `rows variables`, the values, then each row's length and members."""

from refimpl.formats.instances.counted import layouts as bare
from refimpl.formats.instances.counted.layouts import Build, Walk, Words
from refimpl.formats.text.source import Source
from refimpl.model.instance import Agent, Constraint, Instance


def sniff(text: str) -> bool:
    return bare.sniff(text)


def read(source: Source) -> Instance:
    return bare.read(source, {"spp": LAYOUTS})


def _block(walk: Walk) -> Build:
    header = walk.take(2, "the header")
    m, n = walk.count(header[0], "the number of rows"), walk.count(header[1], "the number of variables")
    values, rows = walk.take(n, "the values"), []
    for i in range(1, m + 1):
        if not walk.rest:
            walk.misfit = 2 * (m - i + 1)
            raise walk.error(f"the header declares {m:,} rows, but the file has {i - 1:,}", header[0])
        length = walk.count(walk.position, f"the length of row {i:,}", least=0)
        part = range(walk.position + 1, min(walk.position + 1 + length, len(walk.words.texts)))
        rows.append(walk.members(part, n, f"a member of row {i:,}"))
        walk.take(1 + length, f"row {i:,} and its length")
    return lambda: _build(walk.words, values, rows)


def _build(words: Words, values: range, rows: list[list[int]]) -> Instance:
    words.source.notice(
        "read as set packing: values are maximised, and each row allows one of its members. "
        "OR-Library's set covering files look the same, and mean something else"
    )
    if repeating := [i for i, row in enumerate(rows, 1) if len(set(row)) < len(row)]:
        words.source.notice(f"a member that a row repeats counts once, as in row {repeating[0]:,}")
    names = [f"item{j}" for j in range(1, len(values) + 1)]
    worth = words.numbers(values, "a value")
    return Instance(
        names,
        [Constraint(f"row {i}", {names[j - 1]: 1 for j in row}, 1) for i, row in enumerate(rows, 1)],
        [Agent(f"item {j + 1}", {name: worth[j]}) for j, name in enumerate(names)],
    )


LAYOUTS = (bare.reserve(_block),)
