"""What a lottery is for, as far as its structure and description show. The names of rows play no part."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from refimpl.model.certificate import Certificate


class Setting(NamedTuple):
    """What reports call a person, and a variable. If nothing is `valued`, the people are not the agents."""

    person: str
    variable: str
    valued: bool = True


BUDGET = Setting("voter", "project")  # an election, or some variable is valued twice; reports name no agent
PANEL = Setting("volunteer", "volunteer")  # given chances, and each agent values one variable, at 1
MARKET = Setting("agent", "option")  # any other with values
MATRIX = Setting("row", "cell", valued=False)
LIST = Setting("option", "option", valued=False)


def setting_of(certificate: Certificate) -> Setting:
    if "\nvalues: " in certificate.instance.description:  # an election says what its values are
        return BUDGET
    agents = certificate.instance.agents
    valued: set[str] = set()
    for agent in agents:
        if not valued.isdisjoint(agent.values):
            return BUDGET
        valued.update(agent.values)
    if certificate.relaxation is not None:
        return MARKET
    if not valued:
        return MATRIX if matrix_rows(certificate.instance.variables) else LIST
    return PANEL if all(list(agent.values.values()) == [1] for agent in agents) else MARKET


def matrix_rows(variables: Sequence[str]) -> dict[str, list[str]]:
    """Return the variables by row, if they are all the cells "row:column" of a matrix, and else nothing."""
    if not all(":" in name for name in variables):
        return {}
    for split in (str.split, str.rsplit):  # one of the labels may have colons of its own
        rows, columns = defaultdict(list), set()
        for name in variables:
            row, column = split(name, ":", 1)
            rows[row].append(name)
            columns.add(column)
        if len(rows) > 1 and len(rows) * len(columns) == len(variables):
            return rows
    return {}
