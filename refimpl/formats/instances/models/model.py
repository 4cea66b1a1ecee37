"""A mixed-integer linear model, as LP and MPS files state it, and the packing instance that it amounts to."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from refimpl.errors import InputError, quote, quote_some
from refimpl.formats.text.source import Source
from refimpl.model.instance import Agent, Constraint, Instance
from refimpl.model.numbers import to_short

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
    maximise: bool = False
    objective: dict[str, Fraction] = field(default_factory=dict)
    objective_line: int | None = None
    constant: Fraction = ZERO
    variables: dict[str, Variable] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    cuts: int = 0
    notices: list[str] = field(default_factory=list)


class _Offence(NamedTuple):
    line: int
    cause: str


def not_packing(source: Source, cause: str, line: int | None) -> InputError:
    return source.error(f"not a packing problem: {cause}", line)


def to_instance(model: Model, source: Source) -> Instance:
    """Return the packing instance with the optima of `model`, which is used up. Each variable is an agent.

    Raises InputError for the row or variable, first in the file, that no simple rewriting makes packing.
    """
    _name_rows(model, source)
    _remove_constants(model)
    _remove_slacks(model)
    _round_bounds(model)
    fixed = {name for name, variable in model.variables.items() if variable.lower == variable.upper == 0}
    constraints, offences = _constraints(model, fixed)
    offences.extend(_variable_offences(model, fixed))
    if offences:
        first = min(offences, key=lambda offence: offence.line)
        raise not_packing(source, first.cause, first.line)

    profits = {v: c if model.maximise else -c for v, c in model.objective.items() if c and v not in fixed}
    losing = [name for name, profit in profits.items() if profit < 0]
    if losing and len(losing) == len(profits):
        raise not_packing(source, _only_losses(model, losing[0]), model.objective_line)
    _tell(model, losing, "fixed at 0, since choosing them only worsens the objective")
    _tell(model, [name for name in model.variables if name in fixed], "fixed at 0 by their bounds")
    if held := fixed.union(losing):
        name = _fresh("fixed at 0", {row.name for row in model.rows})
        constraints.append(Constraint(name, {v: ONE for v in model.variables if v in held}, ZERO))
    if model.cuts:
        model.notices.append(
            f"the user cuts ({model.cuts:,}) are left out: by definition the rows imply them"
        )
    if model.constant:
        model.notices.append(f"the objective's constant, {to_short(model.constant)}, is no part of welfare")
    for notice in model.notices:
        source.notice(notice)
    agents = [Agent(v, {} if v in held else {v: profits.get(v, ZERO)}) for v in model.variables]
    return Instance(model.variables, constraints, agents, description=model.name)


def _name_rows(model: Model, source: Source) -> None:
    """Call the k-th row "ck" if it has no name, as CPLEX does."""
    lines: dict[str | None, int] = {}
    for row in model.rows:
        if row.name is not None and row.name in lines:
            raise source.error(f"row {quote(row.name)} was already named on line {lines[row.name]}", row.line)
        lines[row.name] = row.line
    for k, row in enumerate(model.rows, 1):
        if row.name is None:
            row.name = _fresh(f"c{k}", lines)


def _fresh(name: str, taken: Container[str | None]) -> str:
    while name in taken:  # ends, since the name grows
        name += "'"
    return name


def _remove_constants(model: Model) -> None:
    """Modelling tools write the objective's constant as a variable that is fixed and in no row."""
    constants = {
        name: v.lower
        for name, v in model.variables.items()
        if v.lower and v.lower == v.upper and not (v.semi or v.integer)
    }
    if constants:
        used = {name for row in model.rows for name in row.terms}
        unused = [name for name in constants if name not in used]
        for name in unused:
            model.constant += model.objective.pop(name, ZERO) * constants[name]
            del model.variables[name]
        _tell(model, unused, "left out as constants, being fixed and in no row")


def _remove_slacks(model: Model) -> None:
    """Rewrite `rest + a s = b` as a range on `rest`, if s is continuous and appears nowhere else.

    CPLEX and Gurobi write ranged rows to LP files in this way.
    """
    rows: dict[str, list[Row]] = {
        name: []
        for name, v in model.variables.items()
        if not (v.integer or v.semi or model.objective.get(name))
        and (v.lower is None or v.upper is None or v.lower <= v.upper)
    }
    if not rows:
        return
    for row in model.rows:
        for name in row.terms.keys() & rows.keys():
            rows[name].append(row)
    slacks = []
    for name, found in rows.items():
        if len(found) == 1 and (row := found[0]).upper is not None and row.lower == row.upper:
            slack, a, b = model.variables.pop(name), row.terms.pop(name), row.upper
            if a:
                ends = [None if bound is None else b - a * bound for bound in (slack.upper, slack.lower)]
                row.lower, row.upper = ends if a > 0 else reversed(ends)
            slacks.append(name)
    _tell(model, slacks, "left out as slacks, with their equations read as inequalities")


def _round_bounds(model: Model) -> None:
    """Give integer variables whole bounds, and a semi-continuous one that is 0 or 1 the bounds of that."""
    assumed = []
    for name, v in model.variables.items():
        if v.marked and v.bound_line is None:
            v.upper = ONE
            assumed.append(name)
        if v.integer:
            v.lower = None if v.lower is None else Fraction(ceil(v.lower))
            v.upper = None if v.upper is None else Fraction(floor(v.upper))
        if v.semi and (v.lower in (0, 1) if v.integer else v.lower == v.upper == 1):
            v.lower, v.upper = ZERO, None if v.upper is None else max(v.upper, ZERO)
            v.integer, v.semi = True, False
    _tell(model, assumed, "read as 0/1, the MPS default for integers without bounds")


def _constraints(model: Model, fixed: set[str]) -> tuple[list[Constraint], list[_Offence]]:
    """Return the rows that are packing, and what is wrong with the first that is not.

    Each side of a row is `a x <= b`. It is packing if a, b >= 0, and idle if every 0/1 point meets it.
    """
    constraints: list[Constraint] = []
    offences: list[_Offence] = []
    idle = []
    for row in model.rows:
        if fixed:
            row.terms = {name: a for name, a in row.terms.items() if name not in fixed}
        kept = False
        for sign, terms, capacity in _sides(row):
            if _is_packing(terms, capacity):
                if not kept:  # both sides are packing only if the row has no terms
                    constraints.append(Constraint(str(row.name), terms, capacity))
                kept = True
            elif not offences and sum(a for a in terms.values() if a > 0) > capacity:
                offences.append(_Offence(row.line, f"row {quote(row.name)} {_fault(row, sign)}"))
        if not kept:
            idle.append(row.name)
    if idle:
        model.notices.append(f"rows left out, since every 0/1 point meets them: {quote_some(idle)}")
    return constraints, offences


def _sides(row: Row) -> Iterator[tuple[int, dict[str, Fraction], Fraction]]:
    if row.upper is not None:
        yield 1, row.terms, row.upper
    if row.lower is not None:
        yield -1, {name: -a for name, a in row.terms.items()}, -row.lower


def _is_packing(terms: dict[str, Fraction], capacity: Fraction) -> bool:
    return capacity.numerator >= 0 and all(a.numerator >= 0 for a in terms.values())


def _fault(row: Row, sign: int) -> str:
    """Say why the upper (`sign` 1) or lower (-1) side of `row` is not packing."""
    if row.lower == row.upper:
        return "is an equality"
    bound = (row.upper if sign > 0 else row.lower) or ZERO
    wanted = f"{'at most' if sign > 0 else 'at least'} {to_short(bound)}"
    against = [name for name, a in row.terms.items() if sign * a < 0]
    if not against:
        return f"can never be met: it must be {wanted}"
    if all(sign * a <= 0 for a in row.terms.values()):
        return f"is a covering row: it must be {wanted}, so some variable has to be chosen"
    coefficient = to_short(row.terms[against[0]])
    return f"mixes signs: it must be {wanted}, and {quote(against[0])} has the coefficient {coefficient}"


def _variable_offences(model: Model, fixed: set[str]) -> Iterator[_Offence]:
    """Yield the variables that can be something other than 0 or 1, or cannot be 0."""
    wide = {name for name, v in model.variables.items() if v.upper is None or v.upper > 1}
    for row in model.rows if wide else ():
        for _, terms, capacity in _sides(row):
            if not row.sos and _is_packing(terms, capacity):
                wide.difference_update(name for name, a in terms.items() if name in wide and 2 * a > capacity)
    for name, v in model.variables.items():
        line = v.bound_line or v.line
        if name in fixed:
            continue
        if v.semi or not v.integer:
            kind = ("semi-" if v.semi else "") + ("integer" if v.integer else "continuous")
            yield _Offence(v.line, f"variable {quote(name)} is {kind}, not 0/1")
        elif v.upper is not None and v.upper < 0:
            yield _Offence(line, f"variable {quote(name)} has the negative upper bound {to_short(v.upper)}")
        elif v.lower is None or v.lower < 0:
            yield _Offence(line, f"variable {quote(name)} may be negative")
        elif v.lower > 0:
            yield _Offence(line, f"variable {quote(name)} cannot be 0: it is at least {to_short(v.lower)}")
        elif name in wide:
            yield _Offence(line, f"variable {quote(name)} is an integer that no bound or row keeps below 2")


def _only_losses(model: Model, example: str) -> str:
    sense, remedy = "minimised", "To maximise, write Maximize (LP) or OBJSENSE MAX (MPS)"
    if model.maximise:
        sense, remedy = "maximised", "To minimise, write Minimize (LP) or OBJSENSE MIN (MPS)"
    return (
        f"the objective is {sense} and every term worsens it, {quote(example)} first, "
        f"so the best is to choose nothing. {remedy}"
    )


def _tell(model: Model, names: Iterable[str], what: str) -> None:
    if listed := list(names):
        model.notices.append(f"variables {what}: {quote_some(listed)}")
