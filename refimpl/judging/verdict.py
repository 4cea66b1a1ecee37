"""The results of judging a lottery, and of judging draws."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from refimpl.model.certificate import Certificate
from refimpl.model.numbers import to_short


@dataclass(frozen=True, repr=False, kw_only=True)
class Verdict:
    """What `certify` found. It is false if refuted, so `assert certify(...)` means what it says.

    The five errors are exact, at least 0, and free of units; docs/certify.md defines them. They
    describe the lottery as it was given, also after a repair.
    """

    status: Literal["exact", "within tolerance", "refuted"]
    witness: str | None  # why it is refuted
    mass_error: Fraction
    negative_mass: Fraction
    outside: Fraction
    gap: Fraction
    local_gap: Fraction
    infeasible: tuple[frozenset[str], ...]
    needed_tolerance: Fraction | None  # the least that passes; None if none does
    certificate: Certificate | None = None  # if exact or repaired
    repair_distance: Fraction | None = None  # the total variation distance to the certificate's lottery
    snap_distance: Fraction | None = None  # how far a repair had to move a stated point, in any entry

    def __bool__(self) -> bool:
        return self.status != "refuted"

    def __repr__(self) -> str:
        if self.witness:
            return f"<Verdict: {self.status}: {self.witness}>"
        error = f", largest error {to_short(self.needed_tolerance, 3)}" if self.needed_tolerance else ""
        repair = f", repaired at distance {to_short(self.repair_distance, 3)}" if self.repair_distance else ""
        return f"<Verdict: {self.status}{error}{repair}>"


@dataclass(frozen=True, repr=False, kw_only=True)
class DrawsVerdict:
    """What `certify_draws` found. It is false if refuted. "consistent" is evidence, and no proof."""

    status: Literal["consistent", "refuted"]
    witness: str | None  # why it is refuted
    draws: int
    level: Fraction  # a right sampler is refuted with at most this chance
    counts: Mapping[str, int]  # how often each variable came up
    infeasible_draws: int
    biased: tuple[str, ...]  # the variables whose count refutes their chance, the furthest off first
    missable_bias: Fraction | None  # if consistent: the largest error in a chance that is not ruled out

    def __bool__(self) -> bool:
        return self.status != "refuted"

    def __repr__(self) -> str:
        missed = f"a bias of up to {to_short(self.missable_bias or 0)} could have been missed"
        return f"<DrawsVerdict: {self.status}: {self.witness or missed}>"
