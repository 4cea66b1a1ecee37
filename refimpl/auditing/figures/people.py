"""The people whose chances matter: agents that want something, or else a matrix's rows, or the variables."""

from collections.abc import Collection, Mapping
from fractions import Fraction

from refimpl.auditing.figures.setting import MATRIX, matrix_rows, setting_of
from refimpl.auditing.findings import AgentFigures
from refimpl.model.certificate import Certificate
from refimpl.model.lottery import Lottery


def chances_of_people(certificate: Certificate, agents: Mapping[str, AgentFigures]) -> dict[str, Fraction]:
    """Return each person's chance of getting anything."""
    wishes = _wishes(certificate)
    if setting_of(certificate).valued:
        return {name: 1 - agents[name].chance_of_nothing for name in sorted(wishes)}
    owner = _owners(wishes)
    served = Lottery(({owner[name] for name in y}, chance) for y, chance in certificate.lottery.items())
    return dict.fromkeys(sorted(wishes), Fraction()) | served.mean()


def all_are_served(certificate: Certificate) -> bool:
    """Whether each person has a minimum of their own, so that no outcome can leave them out."""
    wishes = _wishes(certificate)
    owner = _owners(wishes)
    served = {
        frozenset(map(owner.get, row.weights)) for row in certificate.instance.constraints if row.minimum
    }
    return all(frozenset([person]) in served for person in wishes)


def _wishes(certificate: Certificate) -> Mapping[str, Collection[str]]:
    setting, instance = setting_of(certificate), certificate.instance
    if setting.valued:
        return {agent.name: agent.values for agent in instance.agents if agent.values}
    return matrix_rows(instance.variables) if setting == MATRIX else {v: [v] for v in instance.variables}


def _owners(wishes: Mapping[str, Collection[str]]) -> dict[str, str]:
    return {name: person for person, names in wishes.items() for name in names}
