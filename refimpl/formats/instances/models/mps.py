"""The MPS format, fixed and free."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction

from refimpl.errors import InputError, quote, quote_some
from refimpl.formats.instances.models import mps_records
from refimpl.formats.instances.models.meaning import to_instance
from refimpl.formats.instances.models.model import ONE, Model, Row, Variable, not_packing
from refimpl.formats.instances.models.mps_draft import Draft
from refimpl.formats.instances.models.mps_records import NOT_LINEAR, ROW_SECTIONS, Section
from refimpl.formats.text.source import Source
from refimpl.model.instance import Instance

_Fields = Callable[[Section], Iterator[tuple[int, list[str]]]]

_OPENING = re.compile(r"(?:\s*+\*.*+\n)*+\s*+(?:NAME(?: {5,}\S++)?+|ROWS|OBJSENSE.*)[ \t]*+(?:\n|\Z)")
_ROWS = re.compile(r"^[ \t]*+ROWS[ \t]*+\n(?:\s*?\*.*+\n)*+\s*+[NLGE][ \t]", re.IGNORECASE | re.MULTILINE)
_SPACES = "; a name may hold spaces only if it fits the 8 columns of fixed MPS"
_VALUED_BOUNDS = ("UP", "LO", "FX", "UI", "LI")
_PLAIN_BOUNDS = ("FR", "MI", "PL", "BV", "SC", "SI")  # a value may follow


def sniff(text: str) -> bool:
    """Whether `text` opens with a section of MPS, or has the section ROWS."""
    head = text[:200_000]
    return bool(_OPENING.match(head) or _ROWS.search(head))


def read(source: Source) -> Instance:
    """Return the instance that the model amounts to. Each variable is an agent.

    Fields are split at white space. If that fails and the records keep to the columns of fixed MPS,
    the names hold spaces or are blank, and the file is read by columns.
    """
    sections = mps_records.sections(source)
    try:
        model = _Parser(source).parse(sections, mps_records.free_fields)
    except InputError as free_error:
        if not all(mps_records.fits_columns(s) for s in sections if s.keyword in ("ROWS", "COLUMNS")):
            raise
        try:
            model = _Parser(source).parse(sections, mps_records.fixed_fields)
        except InputError as fixed_error:
            raise max(free_error, fixed_error, key=lambda error: error.line or 0) from None
    return to_instance(model, source)


class _Parser:
    """Checks each record, and enters it in a draft."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.draft = Draft(source)
        self.model = self.draft.model
        self.sets: dict[str, dict[str, None]] = {}  # for each section, the names of its sets in order
        self.marked = False
        self.undeclared: list[str] = []

    def parse(self, sections: list[Section], fields: _Fields) -> Model:
        for section in sections:
            if section.keyword == "NAME" and not section.records:
                self.model.name = section.argument
            elif section.keyword.startswith(("NAME", "OBJ")):
                self._setting(section)
            else:
                for line, words in fields(section):
                    self._record(section, words, line)
        self.draft.finish()
        self._question_undeclared()
        for keyword, names in self.sets.items():
            first, *others = names
            if others:
                self.model.notices.append(
                    f"only the first set in {keyword}, {quote(first)}, is used, and not {quote_some(others)}"
                )
        return self.model

    def _question_undeclared(self) -> None:
        """A column that only BOUNDS names is unused, or a misspelling if another column lacks its bound."""
        variables = self.model.variables
        if self.undeclared and any(v.integer and v.bound_line is None for v in variables.values()):
            name = self.undeclared[0]
            raise self.source.error(f"column {quote(name)} is not declared in COLUMNS", variables[name].line)
        self.model.tell(self.undeclared, "that only BOUNDS names, so they count nowhere")

    def _setting(self, section: Section) -> None:
        values = [(section.line, section.argument)] if section.argument else []
        values += [(line, text.strip()) for line, text in section.records]
        keyword = "OBJSENSE" if section.keyword == "OBJSENS" else section.keyword
        if len(values) != 1 or keyword in self.draft.settings:
            raise self.source.error(
                f"{keyword} must have one value", values[-1][0] if values else section.line
            )
        self.draft.settings[keyword] = values[0][1], values[0][0]

    def _record(self, section: Section, words: list[str], line: int) -> None:
        keyword = section.keyword
        if keyword in NOT_LINEAR:
            term = " * ".join(words[:2]) if keyword[0] == "Q" else " ".join(words)
            owner = f" ({keyword} {quote(section.argument)})" if section.argument else ""
            raise not_packing(self.source, f"{NOT_LINEAR[keyword]} {quote(term)}{owner}", line)
        if len(words) < 2 and keyword != "SOS":
            raise self.source.error(f"{quote(''.join(words))} is neither a known section nor a record", line)
        if keyword == "COLUMNS":
            self._column(words, line)
        elif keyword in ROW_SECTIONS:
            self._row(keyword, words, line)
        elif keyword == "BOUNDS":
            self._bound(words, line)
        elif keyword == "SOS":
            self._special_ordered_set(words, line)
        else:
            self._vector(keyword, words, line)

    def _row(self, keyword: str, words: list[str], line: int) -> None:
        kind, name, *rest = words
        if kind.upper() not in ("N", "L", "G", "E") or (rest and rest[0][0] != "$"):
            cause = f"expected N, L, G or E and a name, not {quote(' '.join(words))}"
            raise self.source.error(f"{cause}{_SPACES if rest else ''}", line)
        if name in self.draft.rows:
            raise self.source.error(
                f"row {quote(name)} was already named on line {self.draft.rows[name].line}", line
            )
        self.draft.rows[name] = Row(name, line, {})
        self.draft.kinds[name] = "cut" if keyword == "USERCUTS" else kind.upper()

    def _column(self, words: list[str], line: int) -> None:
        if words[-2].strip("'\"").upper() == "MARKER" and words[-2] not in self.draft.rows:
            marker = words[-1].strip("'\"").upper()
            if marker not in ("INTORG", "INTEND"):
                raise self.source.error(f"the marker {quote(marker)} is not INTORG or INTEND", line)
            self.marked = marker == "INTORG"
            return
        name, *pairs = self._without_comment(words)
        if name not in self.model.variables:
            self.model.variables[name] = Variable(line, integer=self.marked, marked=self.marked)
        if self.model.variables[name].marked != self.marked:
            raise self.source.error(f"column {quote(name)} is both inside and outside integer markers", line)
        for row, value in self._pairs(pairs, line):
            terms = self.draft.rows[row].terms
            if name in terms:
                raise self.source.error(f"column {quote(name)} has a second entry in row {quote(row)}", line)
            terms[name] = value

    def _vector(self, keyword: str, words: list[str], line: int) -> None:
        words = self._without_comment(words)
        name = words.pop(0) if len(words) % 2 else ""
        pairs = list(self._pairs(words, line))
        for row, value in pairs if self._is_first_set(keyword, name) else ():
            if row in self.draft.vectors[keyword]:
                raise self.source.error(f"row {quote(row)} has a second entry in {keyword}", line)
            self.draft.vectors[keyword][row] = value

    def _without_comment(self, words: list[str]) -> list[str]:
        comments = (k for k, word in enumerate(words) if k and word[0] == "$" and word not in self.draft.rows)
        return words[: next(comments, None)]

    def _pairs(self, words: list[str], line: int) -> Iterator[tuple[str, Fraction]]:
        if len(words) % 2:
            cause = f"expected pairs of a row and a number, not {quote(' '.join(words))}"
            raise self.source.error(f"{cause}{_SPACES if len(words) > 2 else ''}", line)
        for row, text in zip(words[::2], words[1::2], strict=True):
            if row not in self.draft.rows:
                raise self.source.error(f"row {quote(row)} is not declared in ROWS", line)
            yield row, self._number(text, line)

    def _number(self, text: str, line: int) -> Fraction:
        if not text.isdigit():
            text = re.sub(r"(?<=[0-9.])[dD](?=[+-]?[0-9]+\Z)", "e", text)  # Fortran's exponent
        return self.source.number(text, "the value", line)

    def _is_first_set(self, keyword: str, name: str) -> bool:
        """A record that names no set belongs to the first."""
        if not name:
            return True
        names = self.sets.setdefault(keyword, {})
        names[name] = None
        return name == next(iter(names))

    def _variable(self, name: str, line: int) -> Variable:
        if name not in self.model.variables:
            raise self.source.error(f"column {quote(name)} is not declared in COLUMNS", line)
        return self.model.variables[name]

    def _bound(self, words: list[str], line: int) -> None:
        """Read `kind [set] column [value]`."""
        kind, rest = words[0].upper(), words[1:]
        if len(rest) > 3 and rest[3][0] == "$":
            del rest[3:]
        if kind not in _VALUED_BOUNDS + _PLAIN_BOUNDS:
            kinds = ", ".join(_VALUED_BOUNDS + _PLAIN_BOUNDS)
            raise self.source.error(f"a bound's kind is one of {kinds}, not {quote(words[0])}", line)
        columns = self.model.variables
        valued = kind in _VALUED_BOUNDS or len(rest) == 3
        valued |= len(rest) == 2 and rest[0] in columns and rest[1] not in columns
        text = rest.pop() if valued else "inf"
        if len(rest) not in (1, 2) or (text in columns and rest[-1] not in columns):
            raise self.source.error(f"expected a set, a column and a value after {kind}", line)
        if rest[-1] not in columns and (len(rest) == 2 or "BOUNDS" not in self.sets):
            columns[rest[-1]] = Variable(line)  # OR-Tools leaves an unused variable out of COLUMNS
            self.undeclared.append(rest[-1])
        self._variable(rest[-1], line)
        infinite = text.lstrip("+-").lower() in ("inf", "infinity")
        value = None if infinite else self._number(text, line)
        if infinite and (kind == "FX" or text.startswith("-") != (kind in ("LO", "LI", "MI"))) and valued:
            raise self.source.error(f"no number can meet the bound {kind} {quote(text)}", line)
        if self._is_first_set("BOUNDS", "".join(rest[:-1])):
            self.draft.narrow(rest[-1], kind, value, line)

    def _special_ordered_set(self, words: list[str], line: int) -> None:
        """Read `S1 [SOS] [name]`, which opens a set, or a member `[set] column weight`."""
        sets = self.model.rows  # the other rows join them at the end
        if len(words) == 1 and ":" in words[0]:
            words = [word for word in words[0].rsplit(":", 1) if word] or words
        is_member = bool(sets) and len(words) > 1 and words[-2] in self.model.variables
        if words[0].upper() in ("S1", "S2") and not (is_member and words[1].upper() != "SOS"):
            name = next((word for word in words[1:] if word.upper() != "SOS"), f"set{len(sets) + 1}")
            if words[0][1] == "2":
                raise not_packing(self.source, f"{quote(name)} is a special ordered set of type 2", line)
            sets.append(Row(name, line, {}, upper=ONE, sos=True))
        elif sets and len(words) in (2, 3):
            self._variable(words[-2], line)
            self._number(words[-1], line)
            sets[-1].terms[words[-2]] = ONE
        else:
            raise self.source.error("expected S1 and a name, or below that a column and a weight", line)
