"""From a certificate, and perhaps claimed payments, to an audit."""

from __future__ import annotations

from fractions import Fraction

from refimpl.auditing.figures.agents import figures_of
from refimpl.auditing.figures.bill import claimed_bill, own_bill
from refimpl.auditing.figures.groups import groups_of
from refimpl.auditing.figures.market import market_of
from refimpl.auditing.figures.spread import spread_of
from refimpl.auditing.properties import soundness
from refimpl.auditing.properties.envy import envy_free
from refimpl.auditing.properties.equals import equal_treatment
from refimpl.auditing.properties.truthfulness import truthfulness
from refimpl.auditing.results import Audit
from refimpl.errors import InputError, quote
from refimpl.formats.lotteries.claims import ClaimsLike, claims_of
from refimpl.formats.native.verified import Claim, verified
from refimpl.mechanism.draw import digest_of
from refimpl.model.numbers import Number, non_negative


def audit(
    certificate: Claim, *, claimed: ClaimsLike | None = None, tolerance: Number = 0, min_group: int = 10
) -> Audit:
    """Verify `certificate`, and report what its lottery and payments mean for the agents.

    `claimed` holds another program's payments, to audit in place of the certificate's own: the path of a
    file, or a mapping from agents to expected payments. Each may be off by `tolerance`. Results by
    attribute come in groups of at least `min_group` agents.

    A property that fails raises nothing: see `Audit.require`. A false certificate raises RefutedError.
    """
    slack = non_negative(tolerance, "the tolerance")
    if slack and claimed is None:
        raise InputError("a tolerance is for claimed payments (--claimed), and none are given")
    if type(min_group) is not int or min_group < 2:
        raise InputError(
            f"the least size of a group must be a whole number from 2 up, not {quote(min_group)}"
        )
    checked = verified(certificate)
    claims = None if claimed is None else claims_of(claimed, checked, slack)
    market, bill = market_of(checked), None
    if claims is not None:
        bill = claimed_bill(checked, claims, slack)
    elif checked.payments is not None:
        bill = own_bill(checked, checked.payments, market)
    agents = figures_of(market, bill)
    properties = {
        "vcg-prices": soundness.vcg_prices(bill),
        "individual-rationality": soundness.individual_rationality(bill, agents, len(market.outcomes)),
        "no-subsidy": soundness.no_subsidy(bill, agents),
        "welfare": soundness.welfare(checked, agents),
        "equal-treatment": equal_treatment(market, agents, slack),
        "envy-free": envy_free(market, agents, slack),
    }
    return Audit(
        certificate=checked,
        digest=digest_of(checked),
        properties=properties,
        agents=agents,
        spread=spread_of(one.expected_value for one in agents.values()),
        chances=dict.fromkeys(sorted(checked.instance.variables), Fraction()) | checked.lottery.mean(),
        groups=groups_of(checked.instance.agents, agents, min_group),
        truthfulness=truthfulness(properties["vcg-prices"], slack),
    )
