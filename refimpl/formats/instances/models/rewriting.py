"""Steps that leave a model's solutions as they are, and remove what modelling tools add to it."""

from collections import defaultdict
from fractions import Fraction
from math import ceil, floor

from refimpl.errors import quote
from refimpl.formats.instances.models.model import ONE, ZERO, Model, Row, Variable, fresh
from refimpl.formats.text.source import Source
from refimpl.model.numbers import to_short


def name_rows(model: Model, source: Source) -> None:
    """Call the k-th row "ck" if it has no name, as CPLEX does."""
    lines: dict[str | None, int] = {}
    for row in model.rows:
        if row.name is not None and row.name in lines:
            raise source.error(f"row {quote(row.name)} was already named on line {lines[row.name]}", row.line)
        lines[row.name] = row.line
    for k, row in enumerate(model.rows, 1):
        if row.name is None:
            row.name = fresh(f"c{k}", lines)


def remove_constants(model: Model) -> None:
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
        model.tell(unused, "left out as constants, being fixed and in no row")


def remove_slacks(model: Model) -> None:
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
    model.tell(slacks, "left out as slacks, with their equations read as inequalities")


def round_bounds(model: Model) -> None:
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
    model.tell(assumed, "read as 0/1, the MPS default for integers without bounds")


def substitute_fixed(model: Model, *, keep_chosen: bool) -> None:
    """Put in the value of each variable that its bounds, or an equation in it alone, leave no choice.

    An integer at 0 stays, with those bounds. With `keep_chosen`, one at 1 is left as it is.
    """
    rows: defaultdict[str, list[Row]] = defaultdict(list)
    for row in model.rows:
        row.terms = {name: a for name, a in row.terms.items() if a}
        for name in row.terms:
            rows[name].append(row)
    queue: list[tuple[str, Fraction, Row | None]] = [
        (name, v.lower, None)
        for name, v in model.variables.items()
        if v.lower is not None and v.lower == v.upper and not v.semi
    ]
    queue += filter(None, map(_solved, model.rows))
    values, spent = {}, set()
    for name, value, equation in queue:  # grows, but a row joins it only when one term is left
        v = model.variables[name]
        if name in values or not _admits(v, value) or (keep_chosen and v.integer and value == 1):
            continue
        values[name] = value
        spent.add(id(equation))
        for row in rows[name]:
            used = row.terms.pop(name) * (value != 0 if row.sos else value)
            row.lower, row.upper = (None if b is None else b - used for b in (row.lower, row.upper))
            queue += filter(None, [_solved(row)])
    model.rows = [row for row in model.rows if id(row) not in spent]
    gone = []
    for name, value in values.items():
        if not value and model.variables[name].integer:
            model.variables[name].lower = model.variables[name].upper = ZERO
        else:
            model.constant += model.objective.pop(name, ZERO) * value
            del model.variables[name]
            gone.append(f"{name} = {to_short(value)}")
    model.tell(gone, "left out as constants, with the rows keeping what these leave over")


def _solved(row: Row) -> tuple[str, Fraction, Row] | None:
    if len(row.terms) != 1 or row.upper is None or row.lower != row.upper:
        return None
    [(name, a)] = row.terms.items()
    return name, row.upper / a, row


def _admits(v: Variable, value: Fraction) -> bool:
    within = (v.lower is None or v.lower <= value) and (v.upper is None or value <= v.upper)
    return (within and not (v.integer and value.denominator > 1)) or (v.semi and not value)


def remove_unused(model: Model) -> None:
    """Drop the variables that are not 0/1 and that count nowhere."""
    used = {
        name
        for terms in (model.objective, *(row.terms for row in model.rows))
        for name in terms
        if terms[name]
    }
    unused = [
        name
        for name, v in model.variables.items()
        if name not in used
        and not (v.integer and v.lower in (0, 1) and v.upper in (0, 1))
        and (v.lower is None or v.upper is None or v.lower <= v.upper)
    ]
    for name in unused:
        del model.variables[name]
    model.tell(unused, "left out, being neither 0/1 nor used")
