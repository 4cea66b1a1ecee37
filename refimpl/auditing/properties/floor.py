"""A floor under everyone's chance of getting anything."""

from collections.abc import Mapping
from fractions import Fraction

from refimpl.auditing.figures.setting import BUDGET, Setting
from refimpl.auditing.findings import Finding
from refimpl.errors import quote
from refimpl.model.wording import apart, counted


def above_floor(people: Mapping[str, Fraction], floor: Fraction, setting: Setting) -> Finding:
    if not people:
        return Finding("does not apply", "There is nobody to have a chance.")
    name = min(people, key=people.__getitem__)
    least, demanded = apart(people[name], floor)
    everyone = counted(len(people), setting.person)
    if people[name] >= floor:
        return Finding("holds", f"Among {everyone} the least chance is {least}, and the floor is {demanded}.")
    below = sum(chance < floor for chance in people.values())
    whose = "" if setting == BUDGET else f", for {quote(name)}"
    return Finding(
        "fails",
        f"Below the floor of {demanded}: {below:,} of {everyone}. The least chance is {least}{whose}.",
        {"name": name, "chance": people[name], "floor": floor, "below": below},
    )
