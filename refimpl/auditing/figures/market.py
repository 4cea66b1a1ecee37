"""An instance and its lottery as the audit counts them: only variables that fit and that someone values."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import TypeAlias

from refimpl.mechanism.relaxation import in_units
from refimpl.model.certificate import Certificate
from refimpl.model.instance import Constraint, Instance
from refimpl.model.numbers import over_common_denominator
from refimpl.model.polytope import NamedPolytope, polytope_of

Stake: TypeAlias = tuple[tuple[int, int], ...]  # one agent's values, as (variable, value times the unit)


@dataclass(frozen=True)
class Market:
    """Variables are numbered as in `space`. Outcome k has chance `weights[k]` / `total`.

    `stakes` has every agent, in the order of names. `fans[j]` lists the agents that value variable j,
    and `chosen_in[j]` the outcomes that choose it. `constraints` has all rows, those that never bind too.
    """

    space: NamedPolytope
    constraints: list[Constraint]
    unit: int
    stakes: dict[str, Stake]
    fans: list[list[str]]
    outcomes: list[frozenset[str]]
    weights: list[int]
    total: int
    chosen_in: list[list[int]]

    def values_by_outcome(self, stake: Stake) -> dict[int, int]:
        """Return the stake's value in each outcome where it has any."""
        values: dict[int, int] = defaultdict(int)
        for j, value in stake:
            for k in self.chosen_in[j]:
                values[k] += value
        return values

    def mean(self, weighted_sum: int) -> Fraction:
        """Return the expected value, given the sum over outcomes of weight times value in units."""
        return Fraction(weighted_sum, self.total * self.unit)


def market_of(certificate: Certificate) -> Market:
    instance = certificate.instance
    valued = {name for agent in instance.agents for name in agent.values}.difference(instance.oversized)
    constraints = [
        Constraint(row.name, {v: a for v, a in row.weights.items() if v in valued}, row.capacity)
        for row in instance.constraints
    ]
    space = polytope_of(Instance(valued, constraints, []))
    position = space.position
    unit = lcm(*{value.denominator for agent in instance.agents for value in agent.values.values()})
    stakes = {
        agent.name: tuple(
            sorted([(position[v], in_units(c, unit)) for v, c in agent.values.items() if v in valued])
        )
        for agent in sorted(instance.agents, key=lambda agent: agent.name)
    }
    fans: list[list[str]] = [[] for _ in valued]
    for agent, stake in stakes.items():
        for j, _ in stake:
            fans[j].append(agent)
    outcomes = sorted(certificate.lottery, key=sorted)
    weights, total = over_common_denominator(certificate.lottery[outcome] for outcome in outcomes)
    chosen_in: list[list[int]] = [[] for _ in valued]
    for k, outcome in enumerate(outcomes):
        for name in outcome & valued:
            chosen_in[position[name]].append(k)
    return Market(space, constraints, unit, stakes, fans, outcomes, weights, total, chosen_in)
