"""What the records of an MPS file mean together: bounds, ranges, the objective and its direction."""

import re
from fractions import Fraction

from refimpl.errors import quote, quote_some
from refimpl.formats.instances.models.model import ONE, ZERO, Model, Row, not_packing
from refimpl.formats.text.source import Source

_PULP_SENSE = re.compile(r"\s*+\*SENSE: ?(Max|Min)imize", re.IGNORECASE)


class Draft:
    """A model being read. Rows get their bounds last, when sides and ranges are known."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.model = Model()
        self.rows: dict[str, Row] = {}
        self.kinds: dict[str, str] = {}  # N, L, G, E, or "cut"
        self.vectors: dict[str, dict[str, Fraction]] = {"RHS": {}, "RANGES": {}}
        self.settings: dict[str, tuple[str, int]] = {}
        self.floored: set[str] = set()  # the columns with a stated lower bound

    def narrow(self, name: str, kind: str, value: Fraction | None, line: int) -> None:
        """Make a bound hold beside the earlier ones. Only the default lower bound, 0, gives way."""
        v = self.model.variables[name]
        v.bound_line = line
        v.integer |= kind in ("BV", "UI", "LI", "SI")
        v.semi |= kind in ("SC", "SI")
        if kind in ("LO", "LI", "FX", "MI", "FR", "BV"):
            lower = None if kind in ("MI", "FR") else ZERO if kind == "BV" else value
            stated = [lower, v.lower if name in self.floored else None]
            v.lower = max((bound for bound in stated if bound is not None), default=None)
            self.floored.add(name)
        if kind in ("UP", "UI", "FX", "SC", "SI", "BV"):
            stated = [ONE if kind == "BV" else value, v.upper]
            v.upper = min((bound for bound in stated if bound is not None), default=None)

    def finish(self) -> None:
        self._objective()
        self._rows()

    def _objective(self) -> None:
        model = self.model
        sense, line = self.settings.get("OBJSENSE", ("MIN", 0))
        if not re.fullmatch(r"(MAX|MIN)(IMI[SZ]E|IMUM)?", sense.upper()):
            raise self.source.error(f"OBJSENSE must be MAX or MIN, not {quote(sense)}", line)
        if line:
            model.maximise = sense.upper().startswith("MAX")
        elif comment := _PULP_SENSE.match(self.source.text):
            model.maximise = comment[1].lower() == "max"
            if model.maximise:
                model.notices.append('the objective is maximised, as the comment "*SENSE:Maximize" says')
        free = [name for name, kind in self.kinds.items() if kind == "N"]
        if not free and "OBJNAME" not in self.settings:
            if self.source.optimum:
                cause = "ROWS has no objective: no row is of kind N"
                raise not_packing(self.source, cause, self._first_row_line())
            return
        name, line = self.settings.get("OBJNAME") or (free[0], 0)
        if name not in free:
            raise self.source.error(f"OBJNAME names {quote(name)}, which is not a row of kind N", line)
        model.objective, model.objective_line = self.rows[name].terms, self.rows[name].line
        model.constant = -self.vectors["RHS"].get(name, ZERO)
        if others := [other for other in free if other != name]:
            model.notices.append(f"the objective is {quote(name)}; N rows left out: {quote_some(others)}")

    def _first_row_line(self) -> int:
        return next((row.line for row in self.rows.values()), 1)

    def _rows(self) -> None:
        """A range R makes a row of side b [b - |R|, b] if it is L, or E with R < 0, and else [b, b + |R|]."""
        rows = []
        for name, kind in self.kinds.items():
            if kind in ("L", "G", "E"):
                row, b = self.rows[name], self.vectors["RHS"].get(name, ZERO)
                row.lower, row.upper = None if kind == "L" else b, None if kind == "G" else b
                if (width := self.vectors["RANGES"].get(name)) is not None:
                    down = kind == "L" or (kind == "E" and width < 0)
                    row.lower, row.upper = (b - abs(width), b) if down else (b, b + abs(width))
                rows.append(row)
        self.model.rows[:0] = rows
        self.model.cuts = sum(kind == "cut" for kind in self.kinds.values())
