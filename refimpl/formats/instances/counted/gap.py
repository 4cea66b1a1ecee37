"""OR-Library's generalized assignment, read as packing: maximise, and give each job at most once."""

from fractions import Fraction

from refimpl.formats.instances.counted import layouts as bare
from refimpl.formats.instances.counted.layouts import Build, Walk, Words
from refimpl.formats.text.source import Source
from refimpl.model.instance import Agent, Constraint, Instance

_ONE = Fraction(1)


def sniff(text: str) -> bool:
    return bare.sniff(text)


def read(source: Source) -> Instance:
    return bare.read(source, {"gap": LAYOUTS})


def _block(walk: Walk) -> Build:
    """`m n`, m rows of n values, m rows of n sizes, m capacities."""
    header = walk.take(2, "the header")
    m, n = walk.count(header[0], "the number of agents"), walk.count(header[1], "the number of jobs")
    values = [walk.take(n, f"the values of agent {i + 1}") for i in range(m)]
    sizes = [walk.take(n, f"the sizes of agent {i + 1}") for i in range(m)]
    capacities = walk.take(m, "the capacities")
    return lambda: _build(walk.words, values, sizes, capacities)


def _build(words: Words, values: list[range], sizes: list[range], capacities: range) -> Instance:
    names = [[f"agent{i + 1}:job{j + 1}" for j in range(len(row))] for i, row in enumerate(values)]
    agents, constraints = [], []
    for i, capacity in enumerate(words.numbers(capacities, "a capacity")):
        worth, size = words.numbers(values[i], "a value"), words.numbers(sizes[i], "a size")
        agents.append(Agent(f"agent {i + 1}", dict(zip(names[i], worth, strict=True))))
        constraints.append(Constraint(f"agent {i + 1}", dict(zip(names[i], size, strict=True)), capacity))
    for j, column in enumerate(zip(*names, strict=True)):
        constraints.append(Constraint(f"job {j + 1}", dict.fromkeys(column, _ONE), _ONE))
    words.source.notice(
        "the assignment was read as packing: values are maximised, and a job may stay unassigned. "
        "Published optima assign every job, and some minimise, so they differ"
    )
    return Instance([name for row in names for name in row], constraints, agents)


LAYOUTS = (bare.counted(_block), bare.single(_block))
