"""OR-Library's other layout of multidimensional knapsacks: mknap2, and its problems as single files."""

import re

from refimpl.errors import quote
from refimpl.formats.instances.counted import layouts as bare
from refimpl.formats.instances.counted import mknap
from refimpl.formats.instances.counted.layouts import Build, Walk
from refimpl.formats.text.source import Source
from refimpl.model.instance import Instance

_RULE = r"(?m)^[ \t]*+\+{3,}+[ \t]*+$"
_FIRST_PROBLEM = re.compile(r"(?im)^[ \t]*+problem[ \t]++\S++[ \t]*+\n[\s+]*+[0-9]++[ \t]++[0-9]")
_PROSE = 1 << 16  # the first problem starts within so many characters


def sniff(text: str) -> bool:
    return bare.sniff(text) or _FIRST_PROBLEM.search(text, 0, _PROSE) is not None


def read(source: Source) -> Instance:
    first = _FIRST_PROBLEM.search(source.text, 0, _PROSE)
    if first is None:
        return bare.read(source, {"mknap2": LAYOUTS})
    text = "\n" * (source.line_at(first.start()) - 1) + re.sub(_RULE, "", source.text[first.start() :])
    return bare.read(source, {"mknap2": [_named_blocks]}, text)


def _named_blocks(walk: Walk) -> list[Build]:
    builds, texts = [], walk.words.texts
    while walk.rest:
        if texts[walk.position].lower() != "problem":
            cause = f'{quote(texts[walk.position])} stands where the next "problem" should start'
            raise walk.error(f"{cause}: a count is wrong, or there are extra numbers", walk.position)
        builds.append(_block(walk, texts[walk.take(2, "the problem's name")[1]]))
    return builds


def _block(walk: Walk, name: str = "") -> Build:
    """`m n`, n profits, m capacities, m rows of n weights, the optimum."""
    profits, capacities, rows = _parts(walk)
    walk.take(1, "the optimum")
    return lambda: mknap.build(walk.words, profits, rows, capacities, name)


def _block_without_optimum(walk: Walk) -> Build:
    profits, capacities, rows = _parts(walk)
    lines = walk.words.lines
    before, last = (lines[part[-1] - 1] != lines[part[-1]] for part in [profits, *rows][-2:])
    if last and not before:  # the last number stands alone, as an optimum does
        raise walk.error("a weight of the last constraint is missing", rows[-1].start)

    def build() -> Instance:
        doubt = "; a gap file that is cut short would look the same" if len(rows) == len(profits) else ""
        walk.words.source.notice(f"read as mknap2 with no optimum at its end{doubt}")
        return mknap.build(walk.words, profits, rows, capacities)

    return build


def _parts(walk: Walk) -> tuple[range, range, list[range]]:
    header = walk.take(2, "the header")
    m, n = walk.count(header[0], "the number of constraints"), walk.count(header[1], "the number of items")
    profits, capacities = walk.take(n, "the profits"), walk.take(m, "the capacities")
    return profits, capacities, [walk.take(n, f"the weights of constraint {i + 1}") for i in range(m)]


LAYOUTS = (bare.single(_block), bare.reserve(_block_without_optimum))
