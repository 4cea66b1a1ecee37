"""Envy in expectation, where goods are private.

Only the polytope's facets count, so nothing depends on how it was written. A facet is a good if two
agents' variables use it, and otherwise one agent's own limit. In an outcome an agent holds the amounts of
goods that its chosen variables use. Another agent values that holding at the best set of its own variables
that needs no more of any good, and keeps to its own limits. It envies if the mean of that value, less
the holder's expected payment, is above its own expected utility.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from fractions import Fraction
from heapq import nsmallest
from math import floor
from typing import NamedTuple, TypeAlias

from refimpl.auditing.figures.market import Market
from refimpl.auditing.figures.search import Option, best_set
from refimpl.auditing.findings import AgentFigures, Finding
from refimpl.auditing.properties.tolerance import Tolerance
from refimpl.errors import quote
from refimpl.model.wording import apart

_Holding: TypeAlias = tuple[tuple[int, int], ...]  # (good, amount)
_Uses: TypeAlias = list[tuple[int, _Holding, list[Option]]]  # a weight, a holding, and what fits in it

_LOOKS = 5_000_000  # at a variable, to fit it into a holding; after so many, the search gives up
_STEPS = 10_000  # of the search in one holding, where the first bounds leave the answer open


class _Envy(NamedTuple):
    agent: str
    envies: str
    own_utility: Fraction
    utility_in_their_place: Fraction


class _Goods:
    """The rows as goods and own limits, with an index from goods to the variables that fit."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.columns = market.polytope.columns
        self.limits = {
            i: market.polytope.capacities[i]
            for i, row in enumerate(market.polytope.rows)
            if len({name for j in row for name in market.fans[j]}) == 1
        }
        self.needs = [{i: a for i, a in column.items() if i not in self.limits} for column in self.columns]
        self.looks = 0
        demand = Counter(i for needs in self.needs for i in needs)
        self.by_rarest_need: dict[int, list[tuple[int, int, int, str]]] = defaultdict(list)
        for name, stake in market.stakes.items():
            for j, value in stake:
                if self.needs[j]:
                    i = min(self.needs[j], key=demand.__getitem__)
                    self.by_rarest_need[i].append((self.needs[j][i], j, value, name))
        for listed in self.by_rarest_need.values():
            listed.sort()

    def are_assigned(self) -> bool:
        """Whether agents choose among goods, one to a variable. Else minimums may make any good idle."""
        choose = any(len(stake) > 1 for stake in self.market.stakes.values())
        return choose and all(len(needs) == 1 for needs in self.needs)

    def holdings(self, holder: str) -> Counter[_Holding]:
        """Return what `holder` may get, each with the weight of its outcomes."""
        amounts: dict[int, Counter[int]] = defaultdict(Counter)
        for j, _ in self.market.stakes[holder]:
            for k in self.market.chosen_in[j]:
                amounts[k].update(self.needs[j])
        holdings: Counter[_Holding] = Counter()
        for k, held in amounts.items():
            holdings[tuple(sorted(held.items()))] += self.market.weights[k]
        return holdings

    def uses(self, holder: str, may_envy: Callable[[str], bool]) -> dict[str, _Uses]:
        """Return what each other agent that `may_envy` could do with the holdings of `holder`."""
        uses: dict[str, _Uses] = defaultdict(list)
        for holding, weight in self.holdings(holder).items():
            held, fitting = dict(holding), defaultdict(list)
            for good, amount in holding:
                listed = self.by_rarest_need[good]
                end = bisect_right(listed, (amount + 1,))
                candidates = [entry for entry in listed[:end] if may_envy(entry[3])]
                self.looks += end // 16 + len(candidates)
                for _, j, value, name in candidates:
                    if name != holder and all(a <= held.get(i, 0) for i, a in self.needs[j].items()):
                        fitting[name].append((value, self.columns[j]))
            for name, options in fitting.items():
                uses[name].append((weight, holding, options))
        return uses

    def best_value(self, uses: _Uses, steps: int) -> tuple[int, int]:
        """Return bounds on the weighted sum of the holdings' values."""
        low = high = 0
        for weight, holding, options in uses:
            if len(options) == 1:
                least = most = options[0][0]
            else:
                limits = {i: self.limits[i] for _, column in options for i in column if i in self.limits}
                least, most = best_set(options, limits | dict(holding), steps)
                self.looks += 3 * len(options) + (steps if least < most else min(steps, len(options) ** 2))
            low, high = low + weight * least, high + weight * most
        return low, high


def envy_free(market: Market, agents: Mapping[str, AgentFigures], tolerance: Tolerance) -> Finding:
    for name, fans in zip(market.names, market.fans, strict=True):
        if len(fans) > 1:
            return Finding(
                "does not apply",
                "What is chosen is shared, so nobody has a lot of its own: "
                f"{len(fans):,} agents value {quote(name)}.",
            )
    if len(agents) < 2:
        return Finding("does not apply", "There are fewer than two agents.")
    goods = _Goods(market)
    if market.region and not goods.are_assigned():
        return Finding("does not apply", "Quotas decide who could take whose place: see equal-treatment.")
    if not market.settled:
        return Finding("does not apply", "The search for idle rows reached its limit, so nothing is decided.")
    envies, compared, complete = _envies(goods, agents, tolerance)
    priced = any(one.expected_payment is not None for one in agents.values())
    note = "" if priced else " No payments are known, so none were counted."
    if envies:
        worst = max(envies, key=lambda envy: envy.utility_in_their_place - envy.own_utility)
        theirs, own = apart(worst.utility_in_their_place, worst.own_utility)
        envious = len({envy.agent for envy in envies})
        return Finding(
            "fails",
            f"{quote(worst.agent)} prefers the lot{' and bill' * priced} of {quote(worst.envies)}: "
            f"on average that is worth at least {theirs} to it, and its own is worth {own}. "
            f"Envy is felt by {'at least ' * (not complete)}{envious:,} of {len(agents):,} agents.{note}",
            worst._asdict(),
        )
    if not complete:
        return Finding(
            "does not apply",
            "No envy was found, but the search for it reached its limit, so nothing is decided.",
        )
    if strays := [j for j, fans in enumerate(market.fans) if market.chosen_in[j] and not fans]:
        return Finding(
            "does not apply",
            f"No envy was found, but nobody values {quote(market.names[strays[0]])}, which may be chosen. "
            "So it is not known whose lot that is, and nothing is decided.",
        )
    if not compared:
        return Finding("does not apply", "No agent has any use for what another may get.")
    return Finding(
        "holds",
        f"On average nobody prefers another's lot{' and bill' * priced} to its own{tolerance}, "
        f"though some could use what another may get.{note}",
    )


def _envies(
    goods: _Goods, agents: Mapping[str, AgentFigures], tolerance: Tolerance
) -> tuple[list[_Envy], bool, bool]:
    """Return each agent's greatest envy, whether any can use another's lot, and whether all is settled."""
    market, scale = goods.market, goods.market.total * goods.market.unit
    pays = {name: one.expected_payment or Fraction() for name, one in agents.items()}
    keeps = {name: one.expected_value - pays[name] for name, one in agents.items()}
    bill = {name: payment * scale for name, payment in pays.items()}
    slack = {name: tolerance.money + tolerance.chance * market.everything(name) for name in agents}
    to_beat = {name: (utility + slack[name]) * scale for name, utility in keeps.items()}
    least_bill, least_to_beat = ({name: floor(x) for name, x in exact.items()} for exact in (bill, to_beat))
    everything = {name: sum(value for _, value in stake) for name, stake in market.stakes.items()}
    envied: dict[str, str] = {}

    def tempts(name: str, holder: str, value: int) -> bool:
        """The test in integers is necessary for the exact one, and settles most pairs."""
        return value - least_bill[holder] > least_to_beat[name] and value - bill[holder] > to_beat[name]

    def offer(name: str, holder: str, value: int) -> None:
        if tempts(name, holder, value):
            to_beat[name], envied[name] = value - bill[holder], holder
            least_to_beat[name] = floor(to_beat[name])

    def suspects(holder: str) -> Callable[[str], bool]:
        """Rule out those who would not envy even if each of the holder's wins gave them all they want."""
        wins = sum(market.weights[k] for k in market.values_by_outcome(market.stakes[holder]))
        cost = least_bill[holder]
        return lambda name: wins * everything[name] - cost > least_to_beat[name]

    cheapest = nsmallest(2, agents, key=bill.__getitem__)
    for name in agents:  # even a useless lot is enviable to an agent that loses by its own
        offer(name, cheapest[cheapest[0] == name], 0)
    compared, complete = False, True
    for holder in agents:
        if goods.looks > _LOOKS:
            complete = False
            break
        for name, uses in goods.uses(holder, suspects(holder) if compared else lambda _: True).items():
            compared = True
            low, high = goods.best_value(uses, 0)
            offer(name, holder, low)
            if name not in envied and tempts(name, holder, high):
                if goods.looks <= _LOOKS:
                    low, high = goods.best_value(uses, _STEPS)
                    offer(name, holder, low)
                complete &= name in envied or not tempts(name, holder, high)
    envies = [_Envy(name, envied[name], keeps[name], to_beat[name] / scale) for name in sorted(envied)]
    return envies, compared, complete
