"""How far two agents' figures may differ unnoticed. Money and chance each have their own measure."""

from fractions import Fraction
from typing import NamedTuple

from refimpl.model.numbers import to_short
from refimpl.model.wording import within


class Tolerance(NamedTuple):
    """A claimed payment may be off by `money`, and an expected value by `chance` times all its values."""

    money: Fraction
    chance: Fraction

    def __str__(self) -> str:
        return within(self.money) + f", within a chance of {to_short(self.chance)}" * bool(self.chance)
