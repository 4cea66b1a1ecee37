"""An instance and its lottery as the audit counts them, with nothing left of how the rows were written."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import TypeAlias

from refimpl.auditing.figures.facets import Row, facets, in_lowest_terms
from refimpl.auditing.figures.region import OutOfLooksError, Region
from refimpl.auditing.figures.search import Best, best_set
from refimpl.mechanism.relaxation import in_units
from refimpl.model.certificate import Certificate
from refimpl.model.instance import Constraint, Instance
from refimpl.model.numbers import over_common_denominator
from refimpl.model.polytope import Polytope, polytope_of

Stake: TypeAlias = tuple[tuple[int, int], ...]  # one agent's values, as (variable, value times the unit)


@dataclass(frozen=True)
class Market:
    """Variable j is `names[j]`. Outcome k has chance `weights[k]` / `total`.

    `polytope` has the capacities that no others imply, unless the search for them was not `settled`.
    There is a `region` if there are minimums.
    `stakes` has every agent, in the order of names. `fans[j]` lists the agents that value variable j,
    and `chosen_in[j]` the outcomes that choose it.
    """

    names: list[str]
    polytope: Polytope
    region: Region | None
    settled: bool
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

    def everything(self, agent: str) -> Fraction:
        """Return the sum of the agent's values."""
        return Fraction(sum([value for _, value in self.stakes[agent]]), self.unit)

    def best_alone(self, stake: Stake, steps: int) -> Best:
        """Bound the stake's value for its favourite feasible outcome, in units."""
        columns = self.polytope.columns
        best = best_set([(value, columns[j]) for j, value in stake], self.polytope.capacities, steps)
        if (
            self.region
        ):  # the search ignores minimums, so only the lottery's outcomes are known to be feasible
            return Best(max(self.values_by_outcome(stake).values(), default=0), best.high)
        return best


def market_of(certificate: Certificate) -> Market:
    """Keep the variables that fit. Where welfare is maximised, those that nobody values play no part."""
    instance = certificate.instance
    kept = set(instance.variables).difference(instance.oversized)
    if certificate.relaxation is not None:
        kept &= {name for agent in instance.agents for name in agent.values}
    outcomes = sorted(certificate.lottery, key=sorted)
    names, polytope, region, settled = _shape(instance, kept, outcomes)
    position = {name: j for j, name in enumerate(names)}
    kept = set(names)
    unit = lcm(*{value.denominator for agent in instance.agents for value in agent.values.values()})
    stakes = {
        agent.name: tuple(
            sorted([(position[v], in_units(c, unit)) for v, c in agent.values.items() if v in kept])
        )
        for agent in sorted(instance.agents, key=lambda agent: agent.name)
    }
    fans: list[list[str]] = [[] for _ in kept]
    for agent, stake in stakes.items():
        for j, _ in stake:
            fans[j].append(agent)
    weights, total = over_common_denominator(certificate.lottery[outcome] for outcome in outcomes)
    chosen_in: list[list[int]] = [[] for _ in kept]
    for k, outcome in enumerate(outcomes):
        for name in outcome & kept:
            chosen_in[position[name]].append(k)
    return Market(names, polytope, region, settled, unit, stakes, fans, outcomes, weights, total, chosen_in)


def _shape(
    instance: Instance, kept: set[str], outcomes: list[frozenset[str]]
) -> tuple[list[str], Polytope, Region | None, bool]:
    """Return the first four fields of the market.

    Minimums can shut a variable out, which an idle capacity would show as oversized. So it goes either way.
    """
    looks = 0
    while True:  # each round but the last drops a variable
        constraints = [
            Constraint(row.name, {v: a for v, a in row.weights.items() if v in kept}, row.capacity)
            for row in instance.constraints
        ]
        space = polytope_of(Instance(kept, constraints, []))
        polytope, settled = facets(space.polytope)
        minimums = sorted({_minimum_of(row, space.position) for row in instance.constraints if row.minimum})
        if not minimums:
            return space.names, polytope, None, settled
        region = Region(polytope, minimums, ([space.position[v] for v in y & kept] for y in outcomes))
        region.looks = looks
        try:
            misfits = {space.names[j] for j in region.misfits()}
        except OutOfLooksError:
            return space.names, polytope, region, False
        if not misfits:
            return space.names, polytope, region, settled
        kept, looks = kept - misfits, region.looks


def _minimum_of(row: Constraint, position: dict[str, int]) -> Row:
    weights = {position[name]: weight for name, weight in row.weights.items() if name in position}
    (minimum, *integers), _ = over_common_denominator([row.minimum, *weights.values()])
    return in_lowest_terms(dict(zip(weights, integers, strict=True)), minimum)
