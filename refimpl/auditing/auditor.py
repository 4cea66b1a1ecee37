"""From a certificate, and perhaps claimed payments, to an audit."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from refimpl.auditing.figures.agents import figures_of
from refimpl.auditing.figures.bill import claimed_bill, own_bill
from refimpl.auditing.figures.caveats import caveats_of
from refimpl.auditing.figures.groups import groups_of
from refimpl.auditing.figures.limits import limits_of
from refimpl.auditing.figures.market import market_of
from refimpl.auditing.figures.people import chances_of_people
from refimpl.auditing.figures.spread import spread_of
from refimpl.auditing.properties import soundness
from refimpl.auditing.properties.envy import envy_free
from refimpl.auditing.properties.equals import equal_treatment
from refimpl.auditing.properties.fair_share import fair_share
from refimpl.auditing.properties.floor import above_floor
from refimpl.auditing.properties.tolerance import Tolerance
from refimpl.auditing.properties.truthfulness import truthfulness
from refimpl.auditing.results import Audit
from refimpl.errors import InputError, quote
from refimpl.formats.lotteries.claims import ClaimsLike, claims_of
from refimpl.formats.native.verified import Claim, verified
from refimpl.mechanism.draw import digest_of
from refimpl.model.instance import Instance
from refimpl.model.numbers import Number, non_negative, to_short


def audit(
    certificate: Claim,
    *,
    claimed: ClaimsLike | None = None,
    tolerance: Number = 0,
    min_group: int = 10,
    instance: Instance | None = None,
    chance_tolerance: Number = 0,
    floor: Number | None = None,
    decimal_mark: str | None = None,
) -> Audit:
    """Verify `certificate`, and report what its lottery and payments mean for the agents.

    `claimed` holds another program's payments, to audit in place of the certificate's own: the path of a
    file, or a mapping from agents to expected payments. Each may be off by `tolerance`, and `decimal_mark`
    settles a sheet's 1.200. Chances that should be equal may differ by `chance_tolerance`. `floor` adds the
    property "floor": that nobody's chance is less. No group of under `min_group` agents is shown.

    A property that fails raises nothing: see `Audit.require`. A certificate that is false, or is about
    another problem than `instance`, raises RefutedError.
    """
    slack = Tolerance(
        non_negative(tolerance, "the tolerance"), _chance(chance_tolerance, "the chance tolerance")
    )
    least = None if floor is None else _chance(floor, "the floor")
    if slack.money and claimed is None:
        raise InputError(
            "a tolerance is for claimed payments (--claimed), and none are given; for chances there is "
            "--chance-tolerance"
        )
    if type(min_group) is not int or min_group < 2:
        raise InputError(
            f"the least size of a group must be a whole number from 2 up, not {quote(min_group)}"
        )
    checked = verified(certificate, instance)
    claims = None if claimed is None else claims_of(claimed, checked, slack.chance, decimal_mark)
    if instance is not None and instance.description:  # nothing vouches for the certificate's description
        checked = replace(checked, instance=instance)
    market, bill = market_of(checked), None
    if claims is not None:
        bill = claimed_bill(checked, claims, slack.money)
    elif checked.payments is not None:
        bill = own_bill(checked, checked.payments, market)
    agents = figures_of(market, bill)
    chances = dict.fromkeys(sorted(checked.instance.variables), Fraction()) | checked.lottery.mean()
    people = chances_of_people(checked, agents)
    properties = {
        "vcg-prices": soundness.vcg_prices(bill),
        "individual-rationality": soundness.individual_rationality(bill, agents, len(market.outcomes)),
        "no-subsidy": soundness.no_subsidy(bill, agents),
        "welfare": soundness.welfare(checked, agents),
        "equal-treatment": equal_treatment(checked, market, agents, slack, claimed=claims is not None),
        "envy-free": envy_free(market, agents, slack),
        "fair-share": fair_share(checked, market, agents, min_group),
    }
    if least is not None:
        properties["floor"] = above_floor(checked, people, least)
    return Audit(
        certificate=checked,
        digest=digest_of(checked),
        properties=properties,
        agents=agents,
        spread=spread_of(one.expected_value for one in agents.values()),
        chances=chances,
        groups=groups_of(checked.instance.agents, agents, min_group),
        truthfulness=truthfulness(checked, properties["vcg-prices"], slack.money),
        people=people,
        limits=limits_of(checked, chances),
        caveats=tuple(caveats_of(checked, compared=instance is not None, priced=bill is not None)),
    )


def _chance(number: Number, what: str) -> Fraction:
    """Read a probability. The text "5%" is 1/20."""
    if isinstance(number, str) and number.endswith("%"):
        chance = non_negative(number[:-1], what) / 100
    else:
        chance = non_negative(number, what)
    if chance > 1:
        raise InputError(f"{what} is {to_short(chance)}, but a chance is at most 1: write 0.05 or 5%")
    return chance
