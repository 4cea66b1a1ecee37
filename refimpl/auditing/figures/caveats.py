"""What to keep in mind when reading an audit: what the instance's file says, and what nothing verified."""

from collections.abc import Iterator

from refimpl.auditing.figures.setting import BUDGET, MARKET, setting_of
from refimpl.errors import printable, quote
from refimpl.model.certificate import Certificate
from refimpl.model.instance import Instance
from refimpl.model.wording import NOT_COMPARED, rival_bids_caveat

_LONGEST = 1_000  # characters of a note


def notes(instance: Instance, key: str) -> list[str]:
    """Return the texts of the lines "key: text" that follow the title in the description."""
    lines = (line.partition(": ") for line in instance.description.split("\n")[1:])
    return [_tidy(text) for found, _, text in lines if found == key and text.strip()]


def caveats_of(certificate: Certificate, *, compared: bool, priced: bool) -> Iterator[str]:
    if not compared:
        yield NOT_COMPARED
    for warning in notes(certificate.instance, "warning"):
        yield f"The file warns: {warning}"
    if certificate.relaxation is None:
        yield "The lottery realises chances that were given. Nothing shows that they are the best or fairest."
    if setting_of(certificate) in (BUDGET, MARKET):
        yield _units(certificate)
    if priced and (rivals := rival_bids_caveat(certificate)):
        yield rivals
    if certificate.relaxation is not None and isinstance(seed := certificate.run.get("tie_seed"), str):
        yield f"The tie seed, which picks among equally good results, is given as {quote(seed)} (unverified)."


def _units(certificate: Certificate) -> str:
    instance = certificate.instance
    if setting_of(certificate) != BUDGET:
        return "Values and payments are in the unit of the bids or values in the instance."
    approvals = all(value == 1 for agent in instance.agents for value in agent.values.values())
    unit, *_ = *notes(instance, "values"), "approvals" if approvals else "the points of the ballots"
    currency, *_ = *notes(instance, "currency"), "the money of the budget"
    return f"Values and payments are in {unit}, not in money. Costs are in {currency}."


def _tidy(text: str) -> str:
    return printable(" ".join(text[:_LONGEST].split())) + "..." * (len(text) > _LONGEST)
