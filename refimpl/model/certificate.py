"""A lottery together with everything that proves it right."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from refimpl.errors import InputError, quote, quote_some
from refimpl.model.instance import Instance, welfare
from refimpl.model.lottery import Lottery
from refimpl.model.vcg import charge, worth


@dataclass(frozen=True)
class Relaxation:
    """The LP optimum x*, with the multipliers of the rows and of x <= 1. A missing name means 0."""

    value: Fraction
    point: Mapping[str, Fraction]
    duals: Mapping[str, Fraction]
    bound_duals: Mapping[str, Fraction]


@dataclass(frozen=True)
class Range:
    """An inner range: the union of the named `parts`, of which "scaled" is X / `alpha`.

    `bound` is the optimum over all of X, which no feasible outcome exceeds.
    """

    parts: tuple[str, ...]
    alpha: Fraction | None
    bound: Relaxation


def require_range(name: object) -> None:
    if name not in ("scaled", "inner"):
        raise InputError(f"the range must be scaled or inner, not {quote(name)}")


class Changed(Mapping[str, Fraction]):
    """The sparse map `base` with the entries in `changes` replaced. A 0 there removes one."""

    def __init__(self, base: Mapping[str, Fraction], changes: Mapping[str, Fraction]) -> None:
        self.base, self.changes = base, changes

    def __getitem__(self, name: str) -> Fraction:
        if number := (self.changes if name in self.changes else self.base)[name]:
            return number
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return (name for name, number in {**self.base, **self.changes}.items() if number)

    def __len__(self) -> int:
        return sum(1 for _ in self)


@dataclass(frozen=True)
class PriceProof:
    """An optimal point and row multipliers for the LP without one agent's values."""

    point: Mapping[str, Fraction]
    duals: Mapping[str, Fraction]


@dataclass(frozen=True)
class Payment:
    """An agent's fractional VCG `price`, and what it pays in expectation: price / (alpha (1 + epsilon)).

    Agents may share one `proof`. None means that the relaxation itself proves the price.
    """

    price: Fraction
    expected: Fraction
    proof: PriceProof | None = field(repr=False)


@dataclass(frozen=True)
class AlphaProof:
    """Why alpha serves for all values. Only local ratio needs more than the name of its `kind`.

    It has an order, and for each variable that needs one, the dual that bounds its neighbours.
    """

    order: tuple[str, ...] = ()
    covers: Mapping[str, Mapping[str, Fraction]] = field(default_factory=dict)
    kind: str = "local-ratio"


@dataclass(frozen=True, repr=False)
class Certificate:
    """The claim that the mean of `lottery` is exactly `relaxation.point` / (alpha (1 + epsilon)).

    That point is optimal over X, or over `range` if there is one. A certificate for a given `point`
    has no relaxation, and claims that the mean is `point` / (alpha (1 + epsilon)).
    `refimpl.check` verifies it. `run` says how the lottery was found, and proves nothing.
    """

    instance: Instance
    alpha: Fraction
    epsilon: Fraction
    relaxation: Relaxation | None
    lottery: Lottery[str]
    payments: Mapping[str, Payment] | None = None
    alpha_proof: AlphaProof | None = None
    run: Mapping[str, Any] = field(default_factory=dict)
    point: Mapping[str, Fraction] | None = None
    range: Range | None = None

    @property
    def expected_welfare(self) -> Fraction:
        value = self.relaxation.value if self.relaxation else worth(welfare(self.instance), self.point or {})
        return value / (self.alpha * (1 + self.epsilon))

    @property
    def bound(self) -> Fraction | None:
        """The LP optimum over X, which no feasible outcome exceeds. A given point comes with none."""
        proof = self.range.bound if self.range else self.relaxation
        return proof.value if proof else None

    def charges(self, outcome: Iterable[str]) -> dict[str, Fraction]:
        """Return what each agent pays if `outcome` is drawn. A missing name means 0."""
        if self.payments is None or self.relaxation is None:
            raise InputError("the certificate holds no payments: solve with payments=True (--payments)")
        chosen = dict.fromkeys(outcome, 1)
        if unknown := sorted(set(chosen).difference(self.instance.variables), key=str):
            raise InputError(f"the instance has no variable {quote_some(unknown)}")
        return {
            agent.name: charge(price, value, worth(agent.values, self.relaxation.point))
            for agent in self.instance.agents
            if (price := self.payments[agent.name].price) and (value := worth(agent.values, chosen))
        }

    def __repr__(self) -> str:
        return f"<Certificate: {len(self.lottery):,} outcomes for {self.instance!r}>"
