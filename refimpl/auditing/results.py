"""What an audit finds. docs/audit.md defines each figure and property."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from refimpl.auditing.properties import PROPERTIES
from refimpl.errors import InputError, RefutedError, quote

if TYPE_CHECKING:
    from refimpl.model.certificate import Certificate


@dataclass(frozen=True)
class Finding:
    """A verdict on one property, with its `reason` in words. A failure has a `witness` in exact numbers."""

    verdict: Literal["holds", "fails", "does not apply"]
    reason: str
    witness: Mapping[str, Any] | None = None


@dataclass(frozen=True)
class AgentFigures:
    """What the lottery means for one agent. A figure is None where it is unknown or undefined.

    `best_alone` is the agent's value for its favourite feasible outcome, or an upper bound on that if
    `best_alone_is_exact` is false. `share_of_best` is `expected_value` over it.
    """

    expected_value: Fraction
    chance_of_nothing: Fraction
    expected_payment: Fraction | None
    worst_payment: Fraction | None
    expected_utility: Fraction | None
    best_alone: Fraction
    best_alone_is_exact: bool
    share_of_best: Fraction | None


@dataclass(frozen=True)
class Group:
    """The means over `size` agents. `share_of_best` is their total expected value over their total best."""

    label: str
    size: int
    expected_value: Fraction
    chance_of_nothing: Fraction
    expected_payment: Fraction | None
    share_of_best: Fraction | None


@dataclass(frozen=True)
class Spread:
    """How expected value is spread over the agents. `gini` is None if nobody expects anything."""

    least: Fraction
    median: Fraction
    mean: Fraction
    most: Fraction
    gini: Fraction | None
    with_no_chance: int


@dataclass(frozen=True, repr=False)
class Audit:
    """The audit of a verified `certificate`.

    `properties` and `agents` go by name, `chances` by variable, and `groups` by attribute. An attribute
    has no groups if they would be too small to show. `truthfulness` says what that word covers here.
    """

    certificate: Certificate
    digest: str
    properties: Mapping[str, Finding]
    agents: Mapping[str, AgentFigures]
    spread: Spread | None
    chances: Mapping[str, Fraction]
    groups: Mapping[str, tuple[Group, ...]]
    truthfulness: tuple[str, ...]

    def require(self, *names: str) -> None:
        """Raise RefutedError if a named property fails, or else InputError if one does not apply."""
        if not names:
            raise InputError(f"name at least one property to require, of {', '.join(PROPERTIES)}")
        for name in names:
            if name not in PROPERTIES:
                raise InputError(f"there is no property {quote(name)}: choose from {', '.join(PROPERTIES)}")
        for name in names:
            if self.properties[name].verdict == "fails":
                raise RefutedError(f"{name} fails. {self.properties[name].reason}")
        for name in names:
            if self.properties[name].verdict != "holds":
                raise InputError(f"{name} is required, but does not apply. {self.properties[name].reason}")

    def to_html(self) -> str:
        """Return the report as one self-contained page."""
        from refimpl.auditing.page import page

        return page(self)

    def to_csv(self) -> str:
        """Return a row of figures for each agent, as decimals that a spreadsheet reads."""
        from refimpl.auditing.sheet import sheet

        return sheet(self.agents)

    def __repr__(self) -> str:
        return f"<Audit: {', '.join(f'{name} {f.verdict}' for name, f in self.properties.items())}>"
