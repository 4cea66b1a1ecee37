"""The audit as a program gets it: the findings, with a gate on them and their reports."""

from dataclasses import dataclass

from refimpl.auditing.findings import Findings
from refimpl.auditing.reports.page import page
from refimpl.auditing.reports.sheet import sheet
from refimpl.errors import InputError, RefutedError, quote


@dataclass(frozen=True, repr=False)
class Audit(Findings):
    """The audit of a verified `certificate`. docs/audit.md defines each field."""

    def require(self, *names: str) -> None:
        """Raise RefutedError if a named property fails, or else InputError if one does not apply."""
        if not names:
            raise InputError(f"name at least one property to require, of {', '.join(self.properties)}")
        for name in names:
            if name not in self.properties:
                raise InputError(
                    f"there is no property {quote(name)}: choose from {', '.join(self.properties)}"
                )
        for name in names:
            if self.properties[name].verdict == "fails":
                raise RefutedError(f"{name} fails. {self.properties[name].reason}")
        for name in names:
            if self.properties[name].verdict != "holds":
                raise InputError(f"{name} is required, but does not apply. {self.properties[name].reason}")

    def to_html(self) -> str:
        """Return the report as one self-contained page."""
        return page(self)

    def to_csv(self) -> str:
        """Return a row of figures for each agent, as decimals that a spreadsheet reads."""
        return sheet(self)

    def __repr__(self) -> str:
        return f"<Audit: {', '.join(f'{name} {f.verdict}' for name, f in self.properties.items())}>"
