"""What a certificate says, in exact numbers. Every name in it is known, and nothing is yet believed."""

from fractions import Fraction
from typing import NamedTuple

from .exact import Ratio, Vector


class Row(NamedTuple):
    """A constraint, multiplied by `scale` to make it whole. Its weights are positive."""

    weights: dict[str, int]
    capacity: int
    scale: int
    minimum: int = 0


class Agent(NamedTuple):
    values: Vector
    attributes: dict[str, str]


class Instance(NamedTuple):
    """A problem. `oversized` and `welfare` (the sum of the agents' values) are derived."""

    variables: dict[str, None]  # a set that keeps its order
    rows: dict[str, Row]
    agents: dict[str, Agent]
    titles: dict[str, str]
    oversized: frozenset[str]
    welfare: Vector


class Pair(NamedTuple):
    """A point of the LP, and multipliers of its rows."""

    point: Vector
    duals: Vector


class Changes(NamedTuple):
    """The pair of the relaxation, with these entries replaced. Zeros are kept."""

    point: dict[str, Ratio]
    duals: dict[str, Ratio]


class Relaxation(NamedTuple):
    """A pair that is claimed optimal. Over an inner range, no multipliers of x <= 1 are stated."""

    value: Fraction
    pair: Pair
    bound_duals: Vector | None


class Range(NamedTuple):
    """The names of an inner range's parts, the divisor of "scaled", and the optimum over all of X."""

    parts: list[str]
    alpha: Fraction | None
    bound: Relaxation


class Lottery(NamedTuple):
    """Outcome k has the probability `weights[k] / total`."""

    outcomes: list[frozenset[str]]
    weights: list[int]
    total: int


class Payment(NamedTuple):
    """The proof is written here, or in the entry of the agent named, or is None for the relaxation's."""

    expected: Ratio
    price: Ratio
    proof: Pair | Changes | str | None


class AlphaProof(NamedTuple):
    """Only local ratio has an order and covers."""

    kind: str
    order: list[str]
    covers: dict[str, Vector]


class Certificate(NamedTuple):
    """`point` is that of the relaxation, or the given one where there is no relaxation."""

    instance: Instance
    alpha: Fraction
    epsilon: Fraction
    point: Vector
    relaxation: Relaxation | None
    range: Range | None
    lottery: Lottery
    payments: dict[str, Payment] | None
    alpha_proof: AlphaProof | None
    ignored: list[str]  # the unknown fields at the top level
