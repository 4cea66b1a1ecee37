"""What an audit finds. docs/audit.md defines each figure and property."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from refimpl.model.certificate import Certificate


@dataclass(frozen=True)
class Finding:
    """A verdict on one property, with its `reason` in words. A failure has a `witness` in exact numbers.

    A `fact` holds on every verified certificate for this instance. It is checked, but is no test passed.
    """

    verdict: Literal["holds", "fails", "does not apply"]
    reason: str
    witness: Mapping[str, Any] | None = None
    fact: bool = False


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


@dataclass(frozen=True)
class Limit:
    """A row of a budget or a panel, with its `expected` load and the chances of its `variables`.

    A quota has the `attribute` and the `value` of the volunteers that it counts.
    """

    name: str
    attribute: str | None
    value: str | None
    variables: int
    minimum: Fraction
    capacity: Fraction
    expected: Fraction
    least_chance: Fraction | None
    mean_chance: Fraction | None


@dataclass(frozen=True, repr=False)
class Findings:
    """All that is found about a verified `certificate`.

    `properties` and `agents` go by name, `chances` by variable, and `groups` by attribute. An attribute
    has no groups if they would be too small to show. `truthfulness` says what that word covers here.
    `people` has each one's chance of anything, and `caveats` what to keep in mind when reading the rest.
    """

    certificate: Certificate
    digest: str
    properties: Mapping[str, Finding]
    agents: Mapping[str, AgentFigures]
    spread: Spread | None
    chances: Mapping[str, Fraction]
    groups: Mapping[str, tuple[Group, ...]]
    truthfulness: tuple[str, ...]
    people: Mapping[str, Fraction] = field(default_factory=dict)
    limits: tuple[Limit, ...] = ()
    caveats: tuple[str, ...] = ()
