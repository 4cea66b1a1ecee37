"""The CPLEX LP format, with the additions that Gurobi, SCIP, GLPK and HiGHS write."""

import re
from fractions import Fraction

from refimpl.errors import quote, quote_some
from refimpl.formats.instances.models.lp_sections import HEADER, sections
from refimpl.formats.instances.models.lp_tokens import NAME, NUMBER, SENSE, SIGNS, VALUE, Cursor, token
from refimpl.formats.instances.models.meaning import to_instance
from refimpl.formats.instances.models.model import ONE, ZERO, Model, Row, Variable, not_packing
from refimpl.formats.text.source import Source
from refimpl.model.instance import Instance

_DIRECTION = r"(?:max|min)(?:imi[sz]e|imum)?+"
_COMMENT = re.compile(r"\\.*")
_PROBLEM_NAME = re.compile(r"\\[^\S\n]*+Problem\sname[^\S\n]*+:(.*)", re.IGNORECASE)

_START = token(rf"(?i:({_DIRECTION}))(?: *:|(?![^\s+-]))")
_SUBJECT_TO = token(r"(?i:subject +to) *+\n")  # a model may have no objective
_SEVERAL_OBJECTIVES = token(r"(?i:multi-objectives)")
_LABEL = token(rf"({NAME}|[0-9][\w.]*+) *+:")
_TERM = token(rf"({SIGNS})(?:({NUMBER})(?:\s*+(?:\*\s*+)?({NAME}))?|({NAME}))")
_QUADRATIC = token(rf"{SIGNS}\[\s*+{SIGNS}(?:{NUMBER}\s*+)?({NAME}\s*+(?:\*\s*+{NAME}|\^\s*+[0-9]++))")
_PRODUCT = token(rf"(\*\s*+{NAME}|\^\s*+[0-9]++)")
_LEFT_SIDE = token(rf"({VALUE})\s*+({SENSE})(?!\s*+{VALUE} *+(?:\n|\Z))")
_RIGHT_SIDE = token(rf"({SENSE})\s*+({VALUE})")
_SENSE = token(SENSE)
_ARROW = token(r"(?:<?->|<-)")
_NAME = token(f"({NAME})")
_FREE = token(r"(?i:free)(?!\S)")
_SET = token(rf"(?:({NAME}) *+: *+)?[sS]([12]) *+::")
_MEMBER = token(rf"({NAME}) *+: *+{SIGNS}{NUMBER}")


def sniff(text: str) -> bool:
    """Whether `text` opens with an objective's keyword as a model does, or has one and a later section."""
    head = _COMMENT.sub("", text[:200_000]).replace("\t", " ")
    opening = rf"\s*+{_DIRECTION}(?: *+(?:\n|\Z)| *+:.*;| ++{NAME} *+:.*\+)"
    if re.match(opening, head, re.IGNORECASE) or _SUBJECT_TO.match(head.lstrip()):
        return True
    objective = re.search(rf"^ *+{_DIRECTION}(?![^\s+:-])", head, re.IGNORECASE | re.MULTILINE)
    if objective is None or "OBJSENS" in head[: objective.start()].upper():  # that is MPS
        return False
    return bool(HEADER.search(head, objective.end()))


def read(source: Source) -> Instance:
    """Return the instance that the model amounts to. Each variable is an agent."""
    named = _PROBLEM_NAME.search(source.text, 0, 10_000)
    model = Model(name=" ".join(named[1].split()) if named else "")
    binary: list[str] = []
    text = re.sub(r"[^\S\n ]", " ", _COMMENT.sub("", source.text))
    opening = Cursor(source, text, 1)
    if not opening.sees(_SUBJECT_TO) and not opening.sees(_START):
        raise opening.expected("Maximize or Minimize")
    for kind, cursor in sections(source, text, model.notices):
        if kind == "objective" and not cursor.done:
            _objective(cursor, model)
        elif kind == "other":
            raise not_packing(source, f"{_other(cursor)} is not linear", cursor.line)
        elif kind == "cuts":
            _cuts(cursor, model)
        while not cursor.done:  # each statement takes some text, or raises
            if kind == "rows":
                model.rows.append(_row(cursor, model))
            elif kind == "bounds":
                _bound(cursor, model)
            elif kind == "sos":
                model.rows.append(_special_ordered_set(cursor, model))
            else:
                name = cursor.written(cursor.need(_NAME, "the name of a variable"))
                variable = _variable(model, name, cursor.last_line)
                variable.semi |= kind == "semi"
                variable.integer |= kind != "semi"
                if kind == "binary":
                    binary.append(name)
    _bound_binaries(model, binary)
    if source.optimum and model.objective_line is None:
        raise not_packing(source, "the model has no objective", opening.line)
    return to_instance(model, source)


def _variable(model: Model, name: str, line: int) -> Variable:
    return model.variables.setdefault(name, Variable(line))


def _objective(cursor: Cursor, model: Model) -> None:
    model.objective_line = cursor.line
    model.maximise = cursor.need(_START, "Maximize or Minimize")[1].lower().startswith("max")
    if cursor.sees(_SEVERAL_OBJECTIVES):
        raise not_packing(cursor.source, "the model has several objectives", cursor.line)
    cursor.take(_LABEL)
    model.objective, model.constant = _sum(cursor, model, None)
    if not cursor.done:
        raise cursor.expected('+, - or "Subject To"')


def _sum(cursor: Cursor, model: Model, row: Row | None) -> tuple[dict[str, Fraction], Fraction]:
    """Read the terms of `row`, or of the objective. Return the coefficients, added up, and the constant."""
    terms: dict[str, Fraction] = {}
    constant, name, first = ZERO, "", True
    while (first or cursor.text.startswith(("+", "-"), cursor.position)) and (term := cursor.take(_TERM)):
        signs, digits, first = term[1], term[2], False
        name = cursor.written(term, 3 if digits else 4)
        a = cursor.source.number(digits, "a coefficient", cursor.last_line) if digits else ONE
        if "-" in signs and signs.count("-") % 2:
            a = -a
        if not name:
            if digits.lstrip("0123456789.") in model.variables:
                cause = f"{quote(digits)} may be a number or a term: put a space before the variable"
                raise cursor.source.error(cause, cursor.last_line)
            constant += a
        elif name in terms:
            terms[name] += a
        else:
            terms[name] = a
            if name not in model.variables:
                _variable(model, name, cursor.last_line + term[0].rstrip().count("\n"))
    if not cursor.text.startswith(("<", ">", "="), cursor.position):
        _refuse_quadratic(cursor, name, _owner(row) if row else "the objective")
    return terms, constant


def _refuse_quadratic(cursor: Cursor, last_name: str | None, owner: str) -> None:
    if bracket := cursor.sees(_QUADRATIC):
        term, line = bracket[1], cursor.line + cursor.text.count("\n", cursor.position, bracket.start(1))
    elif last_name and (product := cursor.sees(_PRODUCT)):
        term, line = f"{last_name} {product[1]}", cursor.line
    else:
        return
    raise not_packing(cursor.source, f"{owner} has the quadratic term {quote(' '.join(term.split()))}", line)


def _owner(row: Row) -> str:
    return "a row" if row.name is None else f"row {quote(row.name)}"


def _row(cursor: Cursor, model: Model) -> Row:
    """Read `[name:] [number sense] terms sense number`."""
    line = cursor.line
    label = cursor.take(_LABEL)
    row = Row(cursor.written(label) if label else None, line, {})
    if left := cursor.take(_LEFT_SIDE):
        _limit(cursor, row, left[2], left[1], mirrored=True)
    row.terms, constant = _sum(cursor, model, row)
    right = cursor.take(_RIGHT_SIDE)
    if right is None:
        wanted = "a number on the right of" if cursor.take(_SENSE) else "+, -, <=, >= or = in"
        raise cursor.expected(f"{wanted} {_owner(row)}")
    if left:
        _require_range(cursor, left[2], right[1])
    if "\n" not in cursor.text[right.end(2) : right.end()] and not cursor.done and not cursor.sees(_LABEL):
        if cursor.sees(_ARROW):
            raise not_packing(cursor.source, f"{_owner(row)} is an indicator constraint", line)
        raise cursor.expected(f"a new line after the right side of {_owner(row)}")
    _limit(cursor, row, right[1], right[2])
    if constant:
        row.lower, row.upper = (None if b is None else b - constant for b in (row.lower, row.upper))
    return row


def _require_range(cursor: Cursor, left: str, right: str) -> None:
    if not any(sense in left and sense in right for sense in "<>"):
        raise cursor.source.error("the two senses of a range must both be <= or both be >=", cursor.last_line)


def _limit(cursor: Cursor, subject: Row | Variable, sense: str, text: str, *, mirrored: bool = False) -> None:
    """Apply `subject sense text`, or `text sense subject` if `mirrored`."""
    sign, value = cursor.value(text, "a bound")
    above, below = ">" not in sense, "<" not in sense
    if mirrored:
        above, below = below, above
    if value is None and (below if sign > 0 else above):
        raise cursor.source.error(f"no number can meet the bound {quote(text)}", cursor.last_line)
    if above:
        subject.upper = value
    if below:
        subject.lower = value


def _cuts(cursor: Cursor, model: Model) -> None:
    while not cursor.done:  # each row takes some text, or raises
        _row(cursor, Model())
        model.cuts += 1


def _other(cursor: Cursor) -> str:
    label = cursor.sees(_LABEL)
    return f"the general constraint, function or scenario {quote(label[1]) if label else 'here'}"


def _bound(cursor: Cursor, model: Model) -> None:
    """Read `[number sense] name [sense number]` or `name free`. A later bound replaces an earlier one."""
    line = cursor.line
    left = cursor.take(_LEFT_SIDE)
    name = cursor.written(cursor.need(_NAME, 'a bound such as "0 <= x <= 1"'))
    variable = _variable(model, name, line)
    variable.bound_line = line
    if left:
        _limit(cursor, variable, left[2], left[1], mirrored=True)
    if right := cursor.take(_RIGHT_SIDE):
        if left:
            _require_range(cursor, left[2], right[1])
        _limit(cursor, variable, right[1], right[2])
    elif not left:
        cursor.need(_FREE, f'a sense and a number, or "free", after {quote(name)}')
        variable.lower = variable.upper = None


def _bound_binaries(model: Model, names: list[str]) -> None:
    wider = []
    for name in names:
        v = model.variables[name]
        if v.upper is not None and v.upper >= 2:
            wider.append(name)
        v.lower = ZERO if v.lower is None else max(v.lower, ZERO)
        v.upper = ONE if v.upper is None else min(v.upper, ONE)
    if wider:
        model.notices.append(f"binary variables read as 0/1 despite wider bounds: {quote_some(wider)}")


def _special_ordered_set(cursor: Cursor, model: Model) -> Row:
    """Read `[name:] S1:: variable:weight ...`, which allows one of its variables."""
    line = cursor.line
    opening = cursor.need(_SET, 'a set such as "s: S1:: x:1 y:2"')
    row = Row(cursor.written(opening) or None, line, {}, upper=ONE, sos=True)
    if opening[2] == "2":
        raise not_packing(cursor.source, f"{_owner(row)} is a special ordered set of type 2", line)
    while member := cursor.take(_MEMBER):
        _variable(model, cursor.written(member), cursor.last_line)
        row.terms[cursor.written(member)] = ONE
    return row
