"""What "truthful" covers, in words that fit the audited lottery."""

from fractions import Fraction

from refimpl.auditing.findings import Finding
from refimpl.model.certificate import Certificate
from refimpl.model.wording import bundles_caveat

_CONDITIONS = (
    "Agents are risk-neutral: they care only for expected value less expected payment. In a single draw, "
    "a lie may still turn out better.",
    "Values are private: each agent knows its own, and acts alone and under one name. A group may gain by "
    "lying together.",
    "The limits, alpha and epsilon were fixed before any values were seen. One certificate cannot show when "
    "they were fixed.",
    "The payments are really charged. Without them, as in most participatory budgets, overstating one's "
    "values can pay.",
)
_ALPHA_FIXED = (
    "Alpha was really announced beforehand, as the certificate says but does not prove. Then withholding a "
    "bid is the same as bidding 0."
)


def truthfulness(certificate: Certificate, prices: Finding, tolerance: Fraction) -> tuple[str, ...]:
    """Return the conclusion that the verdict on `prices` allows, and then its conditions."""
    if certificate.relaxation is None:
        return (
            "The chances were given, not computed from values, so nothing here shows that honesty is best.",
        )
    prices_meant = "these prices, were they exact" if tolerance else "these prices"
    conclusion = {
        "holds": f"With {prices_meant}, no agent gains on average by misreporting its values, provided that:",
        "fails": "These payments are not VCG, so nothing here shows that honesty is best. With VCG payments "
        "no agent would gain on average by lying, provided that:",
        "does not apply": "No payments were examined, so nothing here shows that honesty is best. With VCG "
        "payments no agent would gain on average by lying, provided that:",
    }
    return (conclusion[prices.verdict], *_CONDITIONS, bundles_caveat(certificate) or _ALPHA_FIXED)
