"""A floor under everyone's chance of getting anything."""

from collections.abc import Mapping
from fractions import Fraction

from refimpl.auditing.figures.people import all_are_served
from refimpl.auditing.figures.setting import BUDGET, setting_of
from refimpl.auditing.findings import Finding
from refimpl.errors import quote
from refimpl.model.certificate import Certificate
from refimpl.model.wording import apart, counted


def above_floor(certificate: Certificate, people: Mapping[str, Fraction], floor: Fraction) -> Finding:
    if not people:
        return Finding("does not apply", "There is nobody to have a chance.")
    name, setting = min(people, key=people.__getitem__), setting_of(certificate)
    least, demanded = apart(people[name], floor)
    everyone = counted(len(people), setting.person)
    if people[name] >= floor:
        reason = f"Among {everyone} the least chance is {least}, and the floor is {demanded}."
        return Finding("holds", reason, fact=not floor or all_are_served(certificate))
    below = sum(chance < floor for chance in people.values())
    whose = "" if setting == BUDGET else f", for {quote(name)}"
    return Finding(
        "fails",
        f"Below the floor of {demanded}: {below:,} of {everyone}. The least chance is {least}{whose}.",
        {"name": name, "chance": people[name], "floor": floor, "below": below},
    )
