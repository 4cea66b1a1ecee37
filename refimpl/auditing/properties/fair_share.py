"""Fair share, where goods are shared: k of n voters with one ballot expect k/n of their best or more.

This is after the unanimous fair share of Aziz, Lu, Suzuki, Vollen and Walsh ("Fair Lotteries for
Participatory Budgeting", 2024). Their lotteries may overspend by one project. Ours never do, so the best is
that of a feasible outcome. Then some lottery always passes: let a random voter decide.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from refimpl.auditing.figures.market import Market, Stake
from refimpl.auditing.figures.setting import BUDGET, setting_of
from refimpl.auditing.findings import AgentFigures, Finding
from refimpl.errors import quote_some
from refimpl.model.certificate import Certificate
from refimpl.model.wording import apart, counted

_STEPS = 5_000_000  # of further search, shared evenly among the ballots whose best is only bounded


class _Bloc(NamedTuple):
    """The `agents` with one `ballot`. Some feasible outcome is worth `best_alone` to each."""

    agents: list[str]
    ballot: list[str]
    expected_value: Fraction
    best_alone: Fraction
    fair_share: Fraction


def fair_share(
    certificate: Certificate, market: Market, agents: Mapping[str, AgentFigures], min_group: int
) -> Finding:
    if setting_of(certificate) != BUDGET:
        return Finding("does not apply", "Nothing is shared: no two agents value the same thing.")
    ballots: dict[Stake, list[str]] = defaultdict(list)
    for name, stake in market.stakes.items():
        ballots[stake].append(name)
    short, undecided = _shortfalls(market, agents, ballots)
    voters = counted(len(agents), "voter")
    if not short:
        if undecided:
            reason = f"The search for the best outcome of {counted(undecided, 'ballot')} reached its limit"
            return Finding("does not apply", f"No shortfall was found. {reason}, so nothing is decided.")
        return Finding(
            "holds",
            f"For each of {counted(len(ballots), 'different ballot')}, the k of {voters} who cast it expect "
            f"at least k/{len(agents):,} of the best that they could get alone.",
        )
    largest = max(short, key=lambda bloc: (len(bloc.agents), bloc.fair_share - bloc.expected_value))
    size, (gets, due) = len(largest.agents), apart(largest.expected_value, largest.fair_share)
    titles = certificate.instance.titles
    bounded = largest.best_alone < agents[largest.agents[0]].best_alone
    example = (
        f"The largest group is the {size:,} who chose "
        f"{quote_some([titles.get(name) or name for name in largest.ballot], 3)}: each expects {gets}, and "
        f"their fair share is {'at least ' * bounded}{due}."
        if size >= min_group
        else f"Fewer than {min_group:,} of them cast any one ballot, so none is shown."
    )
    affected = sum(len(bloc.agents) for bloc in short)
    return Finding(
        "fails",
        f"{'At least ' * bool(undecided)}{affected:,} of {voters} expect less than their fair share, which "
        f"for k of n with one ballot is k/n of the best that they could get alone. {example}",
        largest._asdict() | {"voters_short": affected},
    )


def _shortfalls(
    market: Market, agents: Mapping[str, AgentFigures], ballots: Mapping[Stake, list[str]]
) -> tuple[list[_Bloc], int]:
    """Return the blocs that are proved to fall short, and how many are left open.

    A shortfall is proved only by a lower bound on the best, and its absence only by an upper bound.
    """
    short, undecided = [], 0
    bounded = sum(not agents[names[0]].best_alone_is_exact for names in ballots.values())
    for stake, names in ballots.items():
        one, share = agents[names[0]], Fraction(len(names), len(agents))
        low = high = one.best_alone
        if one.expected_value >= share * high:
            continue
        if not one.best_alone_is_exact:
            low, high = (Fraction(end, market.unit) for end in market.best_alone(stake, _STEPS // bounded))
        if one.expected_value < share * low:
            short.append(
                _Bloc(names, [market.names[j] for j, _ in stake], one.expected_value, low, share * low)
            )
        elif one.expected_value < share * high:
            undecided += 1
    return short, undecided
