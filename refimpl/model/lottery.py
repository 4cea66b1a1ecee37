"""A lottery: the paper's convex combination λ, with its mean σ(λ)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, TypeVar

from refimpl.errors import InputError, quote, quote_some
from refimpl.model.numbers import Number, non_negative, over_common_denominator, to_short

Name = TypeVar("Name", bound=Hashable)


class Lottery(Mapping[frozenset[Name], Fraction]):
    """An immutable map from outcomes to positive probabilities that sum to exactly 1.

    An outcome is the frozenset of its chosen variables. Repeated outcomes are merged, and those of
    probability 0 are dropped. Iteration keeps the order of first appearance.
    """

    def __init__(self, outcomes: Mapping[Any, Number] | Iterable[tuple[Iterable[Name], Number]]) -> None:
        self._chances: dict[frozenset[Name], Fraction] = {}
        for outcome, number in _entries(outcomes):
            if chance := non_negative(number, "a probability"):
                earlier = self._chances.get(outcome)
                self._chances[outcome] = chance if earlier is None else earlier + chance
        weights, total = over_common_denominator(self._chances.values())
        if excess := Fraction(sum(weights) - total, total):
            raise InputError(f"the probabilities must sum to exactly 1, and are off by {to_short(excess)}")

    def __getitem__(self, outcome: frozenset[Name]) -> Fraction:
        return self._chances[outcome]

    def __iter__(self) -> Iterator[frozenset[Name]]:
        return iter(self._chances)

    def __len__(self) -> int:
        return len(self._chances)

    def __repr__(self) -> str:
        shown = [f"{to_short(p)}: {quote_some(sorted(y, key=str))}" for y, p in list(self.items())[:4]]
        return f"<Lottery of {len(self):,} outcomes; {'; '.join(shown)}{'; ...' * (len(self) > 4)}>"

    def mean(self) -> dict[Name, Fraction]:
        """Return each variable's chance of being chosen. A missing name means 0."""
        weights, total = over_common_denominator(self.values())
        sums: dict[Name, int] = defaultdict(int)
        for outcome, weight in zip(self, weights, strict=True):
            for name in outcome:
                sums[name] += weight
        return {name: Fraction(sums[name], total) for name in sorted(sums, key=str)}


def _entries(outcomes: Any) -> Iterator[tuple[frozenset[Any], object]]:
    if not isinstance(outcomes, Iterable):
        raise InputError(f"a lottery must map outcomes to probabilities, not be {type(outcomes).__name__}")
    for entry in outcomes.items() if isinstance(outcomes, Mapping) else outcomes:
        try:
            chosen, number = entry
            outcome = frozenset(chosen)
        except (TypeError, ValueError):
            raise InputError(
                f"expected a collection of names and its probability, not {quote(entry)}"
            ) from None
        if isinstance(chosen, str):
            raise InputError(f"an outcome must be a collection of names, not the text {quote(chosen)}")
        yield outcome, number
