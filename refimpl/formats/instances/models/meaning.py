"""The instance that a model amounts to, or the row or variable that stands in the way."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from refimpl.errors import quote, quote_some
from refimpl.formats.instances.models import rewriting
from refimpl.formats.instances.models.model import ONE, ZERO, Model, Row, fresh, not_packing
from refimpl.formats.text.source import Source
from refimpl.model.instance import Agent, Constraint, Instance
from refimpl.model.numbers import to_short

_WITH_MINIMUMS = "`refimpl decompose` and `refimpl certify --point` take such rows, for a given point"


class _Offence(NamedTuple):
    line: int
    cause: str
    is_minimum: bool = False  # then only the search for an optimum minds it


class _Judgement(NamedTuple):
    constraints: list[Constraint]
    idle: list[str]
    offences: list[_Offence]


def to_instance(model: Model, source: Source) -> Instance:
    """Return the instance with the solutions of `model`, which is used up. Each variable is an agent.

    Where `source` is read for its optimum, the instance is packing, and keeps only the optima for sure.
    Raises InputError for the row or variable, first in the file, that no simple rewriting makes fit.
    """
    rewriting.name_rows(model, source)
    rewriting.remove_constants(model)
    rewriting.remove_slacks(model)
    rewriting.round_bounds(model)
    judged = _judge(model)
    if judged.offences:  # a model that is packing as it stands keeps its rows as they are
        rewriting.substitute_fixed(model, keep_chosen=not source.optimum)
        rewriting.remove_unused(model)
        judged = _judge(model)
    _refuse(judged.offences, source)

    fixed = _at(model, ZERO)
    profits = _profits(model, source, fixed)
    losing = [name for name, profit in profits.items() if profit < 0]
    held = set(fixed)
    if source.optimum:
        _question_direction(model, source, profits, losing)
        model.tell(losing, "fixed at 0, since choosing them only worsens the objective")
        if losing:
            model.notices[-1] += ". Check a lottery that chooses one against this file, not a converted copy"
        held.update(losing)
    else:
        model.tell(losing, "valued at 0, since they worsen the objective and no optimum is asked for")
    model.tell(fixed, "fixed at 0 by their bounds")
    constraints, taken = judged.constraints, {row.name for row in model.rows}
    if held:
        weights = {v: ONE for v in model.variables if v in held}
        constraints.append(Constraint(fresh("fixed at 0", taken), weights, ZERO))
    if chosen := dict.fromkeys(_at(model, ONE), ONE):
        constraints.append(Constraint(fresh("fixed at 1", taken), chosen, len(chosen), len(chosen)))
    _pass_on_notices(model, source, judged.idle)
    agents = [Agent(v, {v: max(profits.get(v, ZERO), ZERO)}) for v in model.variables]
    return Instance(model.variables, constraints, agents, description=model.name)


def _at(model: Model, value: Fraction) -> dict[str, None]:
    """Return the variables whose bounds fix them at `value`, in order."""
    return {name: None for name, v in model.variables.items() if v.lower == v.upper == value}


def _refuse(offences: list[_Offence], source: Source) -> None:
    grave = [offence for offence in offences if not offence.is_minimum]
    if minded := grave if not source.optimum else offences:
        first = min(minded, key=lambda offence: offence.line)
        raise not_packing(source, first.cause + ("" if grave else f". {_WITH_MINIMUMS}"), first.line)


def _profits(model: Model, source: Source, fixed: dict[str, None]) -> dict[str, Fraction]:
    if source.maximize and model.maximise is False:
        model.notices.append("the file says to minimise, but --maximize overrules it")
    sign = 1 if model.maximise or source.maximize else -1
    return {name: sign * c for name, c in model.objective.items() if c and name not in fixed}


def _question_direction(
    model: Model, source: Source, profits: dict[str, Fraction], losing: list[str]
) -> None:
    """Refuse an objective that every term worsens. Warn if most do, and the file states no direction."""
    unstated = model.maximise is None and not source.maximize
    remedy = "To maximise, give --maximize, or write Maximize (LP) or OBJSENSE MAX (MPS)"
    if losing and len(losing) == len(profits):
        sense = "minimised, as the file states no direction," if unstated else "minimised"
        if source.maximize:
            sense, remedy = "maximised", "Try without --maximize"
        elif model.maximise:
            sense, remedy = "maximised", "To minimise, write Minimize (LP) or OBJSENSE MIN (MPS)"
        cause = (
            f"the objective is {sense} and every term worsens it, {quote(losing[0])} first, "
            f"so the best is to choose nothing. {remedy}"
        )
        if unstated:  # most likely lost, so no other reading of the file is to be tried
            raise source.error(f"not a packing problem: {cause}", model.objective_line)
        raise not_packing(source, cause, model.objective_line)
    if losing and unstated and (2 * len(losing) >= len(profits) or sum(profits.values()) <= 0):
        model.notices.append(
            f"the file states no direction, so it is minimised, though {len(losing):,} of the objective's "
            f"{len(profits):,} terms then only worsen it. {remedy}"
        )


def _pass_on_notices(model: Model, source: Source, idle: list[str]) -> None:
    for notice in model.notices:
        source.notice(notice)
    if idle:
        source.notice(f"rows left out, since every 0/1 point meets them: {quote_some(idle)}")
    if model.cuts:
        source.notice(f"the user cuts ({model.cuts:,}) are left out: by definition the rows imply them")
    if model.constant:
        source.notice(f"the objective's constant, {to_short(model.constant)}, is no part of welfare")


def _judge(model: Model) -> _Judgement:
    """Return the rows as constraints, and all that is not packing.

    Each side of a row is `a x <= b`. It is a capacity if a, b >= 0, idle if every 0/1 point meets it,
    and a minimum if a <= 0.
    """
    judged, fixed = _Judgement([], [], []), _at(model, ZERO)
    for row in model.rows:
        if fixed:
            row.terms = {name: a for name, a in row.terms.items() if name not in fixed}
        weights, capacity, minimum = None, None, ZERO
        for sign, terms, bound in _sides(row):
            if _is_packing(terms, bound):
                if capacity is None:  # both sides are packing only if the row has no terms
                    weights, capacity = terms, bound
            elif sum(a for a in terms.values() if a > 0) > bound:
                covers = _is_minimum(row, terms, bound)
                cause = f"row {quote(row.name)} {_fault(row, sign)}"
                judged.offences.append(_Offence(row.line, cause, covers))
                if covers:
                    weights, minimum = {name: -a for name, a in terms.items()}, -bound
        if weights is None:
            judged.idle.append(str(row.name))
        else:
            capacity = sum(weights.values(), ZERO) if capacity is None else capacity
            judged.constraints.append(Constraint(str(row.name), weights, capacity, minimum))
    judged.offences.extend(_variable_offences(model, fixed))
    return judged


def _sides(row: Row) -> Iterator[tuple[int, dict[str, Fraction], Fraction]]:
    if row.upper is not None:
        yield 1, row.terms, row.upper
    if row.lower is not None:
        yield -1, {name: -a for name, a in row.terms.items()}, -row.lower


def _is_packing(terms: dict[str, Fraction], capacity: Fraction) -> bool:
    return capacity.numerator >= 0 and all(a.numerator >= 0 for a in terms.values())


def _is_minimum(row: Row, terms: dict[str, Fraction], bound: Fraction) -> bool:
    """Whether the side `terms <= bound` of `row` asks for a least weight that can be had."""
    ordered = row.lower is None or row.upper is None or row.lower <= row.upper
    return ordered and all(a <= 0 for a in terms.values()) and sum(terms.values()) <= bound


def _fault(row: Row, sign: int) -> str:
    """Say why the upper (`sign` 1) or lower (-1) side of `row` is not packing."""
    if row.lower == row.upper:
        mixed = min(row.terms.values(), default=0) < 0 < max(row.terms.values(), default=0)
        total = sum(row.terms.values(), ZERO)
        reach = min(total, ZERO) <= (row.upper or ZERO) <= max(total, ZERO)
        return "is an equality" + (
            " with mixed signs" if mixed else "" if reach else " that can never be met"
        )
    bound = (row.upper if sign > 0 else row.lower) or ZERO
    wanted = f"{'at most' if sign > 0 else 'at least'} {to_short(bound)}"
    against = [name for name, a in row.terms.items() if sign * a < 0]
    if sum(sign * row.terms[name] for name in against) > sign * bound:
        return f"can never be met: it must be {wanted}"
    if all(sign * a <= 0 for a in row.terms.values()):
        return f"is a covering row: it must be {wanted}, so some variable has to be chosen"
    coefficient = to_short(row.terms[against[0]])
    return f"mixes signs: it must be {wanted}, and {quote(against[0])} has the coefficient {coefficient}"


def _variable_offences(model: Model, fixed: dict[str, None]) -> Iterator[_Offence]:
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
        elif v.upper is not None and v.lower > v.upper:
            yield _Offence(line, f"variable {quote(name)} has bounds that no whole number meets")
        elif v.lower > 0:
            cause = f"variable {quote(name)} cannot be 0: it is at least {to_short(v.lower)}"
            yield _Offence(line, cause, v.upper == 1)
        elif name in wide:
            yield _Offence(line, f"variable {quote(name)} is an integer that no bound or row keeps below 2")
