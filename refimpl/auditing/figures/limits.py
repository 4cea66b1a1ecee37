"""What the lottery makes of the rows that people know: a budget's money, and a panel's quotas."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from refimpl.auditing.figures.setting import BUDGET, PANEL, setting_of
from refimpl.auditing.findings import Limit
from refimpl.model.certificate import Certificate
from refimpl.model.instance import Constraint
from refimpl.model.numbers import total


def limits_of(certificate: Certificate, chances: Mapping[str, Fraction]) -> tuple[Limit, ...]:
    """A row is the quota of an attribute's value if it counts just the volunteers who have that value."""
    instance, setting = certificate.instance, setting_of(certificate)
    if setting not in (BUDGET, PANEL):
        return ()
    holders: dict[tuple[str, str], set[str]] = defaultdict(set)
    for agent in instance.agents if setting == PANEL else ():
        for trait in agent.attributes.items():
            holders[trait].update(agent.values)
    traits: dict[frozenset[str], list[tuple[str, str]]] = defaultdict(list)
    for trait, seats in sorted(holders.items()):
        if len(seats) < len(instance.agents):  # a row for everybody is the panel's size
            traits[frozenset(seats)].append(trait)

    def limit(row: Constraint) -> Limit:
        fitting = traits[frozenset(row.weights)] if set(row.weights.values()) == {1} else []
        attribute, value = max(
            fitting, key=lambda t: (t[0] in row.name, t[1] in row.name), default=(None, None)
        )
        return Limit(
            name=row.name,
            attribute=attribute,
            value=value,
            variables=len(row.weights),
            minimum=row.minimum,
            capacity=row.capacity,
            expected=total(weight * chances[name] for name, weight in row.weights.items()),
            least_chance=min(map(chances.__getitem__, row.weights), default=None),
            mean_chance=total(map(chances.__getitem__, row.weights)) / len(row.weights)
            if row.weights
            else None,
        )

    return tuple(map(limit, instance.constraints))
