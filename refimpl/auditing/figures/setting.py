"""What a lottery is for, as far as its structure shows. The names of rows play no part."""

from typing import NamedTuple

from refimpl.model.certificate import Certificate


class Setting(NamedTuple):
    """What reports call an agent, a variable, and one of those whose chance of anything they give."""

    agent: str
    variable: str
    person: str


BUDGET = Setting("voter", "project", "voter")  # some variable is valued twice; reports name no agent
PANEL = Setting(
    "volunteer", "volunteer", "volunteer"
)  # given chances, and each agent values one variable, at 1
CHANCES = Setting("agent", "option", "option")  # given chances, and nobody values anything
MARKET = Setting("agent", "option", "agent")  # all others


def setting_of(certificate: Certificate) -> Setting:
    agents = certificate.instance.agents
    valued = [name for agent in agents for name in agent.values]
    if len(set(valued)) < len(valued):
        return BUDGET
    if certificate.relaxation is not None:
        return MARKET
    if not valued:
        return CHANCES
    return PANEL if all(list(agent.values.values()) == [1] for agent in agents) else MARKET
