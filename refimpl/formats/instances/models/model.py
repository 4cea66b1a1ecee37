"""A mixed-integer linear model, as LP and MPS files state it."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from refimpl.errors import InputError, quote_some
from refimpl.formats.text.source import Source

ZERO, ONE = Fraction(0), Fraction(1)


@dataclass(slots=True)
class Variable:
    """`line` is the first mention and `bound_line` the last bound. A bound of None is infinite.

    A `semi` variable may also be 0 outside its bounds. A `marked` one stands between MPS integer
    markers, and is 0/1 unless it has a bound.
    """

    line: int
    lower: Fraction | None = ZERO
    upper: Fraction | None = None
    bound_line: int | None = None
    integer: bool = False
    semi: bool = False
    marked: bool = False


@dataclass(slots=True)
class Row:
    """lower <= sum(terms) <= upper. An `sos` row counts the variables that are not 0, whatever their size."""

    name: str | None
    line: int
    terms: dict[str, Fraction]
    lower: Fraction | None = None
    upper: Fraction | None = None
    sos: bool = False


@dataclass
class Model:
    """What a parser found. `notices` are passed on only if the model is accepted."""

    name: str = ""
    maximise: bool | None = None  # None if the file does not say
    objective: dict[str, Fraction] = field(default_factory=dict)
    objective_line: int | None = None
    constant: Fraction = ZERO
    variables: dict[str, Variable] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    cuts: int = 0
    notices: list[str] = field(default_factory=list)

    def tell(self, names: Iterable[str], what: str) -> None:
        if listed := list(names):
            self.notices.append(f"variables {what}: {quote_some(listed)}")


class NotPackingError(InputError):
    """The model is well formed, but has no packing instance with its optima."""


def not_packing(source: Source, cause: str, line: int | None) -> InputError:
    return NotPackingError(f"not a packing problem: {cause}", file=source.name, line=line)


def fresh(name: str, taken: Container[str | None]) -> str:
    while name in taken:  # ends, since the name grows
        name += "'"
    return name
