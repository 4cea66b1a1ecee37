"""What a built-in verifier is, and the greedy pass that most of them share."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from refimpl.model.polytope import Polytope

Weights: TypeAlias = Mapping[int, int]  # the positive weights only; ties go to the earlier entry


class BuiltinVerifier(NamedTuple):
    name: str
    alpha: Fraction
    choose: Callable[[Weights], list[int]]


def first_fit(polytope: Polytope, order: Iterable[int]) -> list[int]:
    """Go through `order`, and take each variable that still fits."""
    columns, chosen = polytope.columns, []
    if polytope.is_set_packing:
        full: set[int] = set()
        for j in order:
            if full.isdisjoint(columns[j]):
                full.update(columns[j])
                chosen.append(j)
        return chosen
    room = list(polytope.capacities)
    for j in order:
        for i, weight in columns[j].items():
            if weight > room[i]:
                break
        else:
            for i, weight in columns[j].items():
                room[i] -= weight
            chosen.append(j)
    return chosen


def heaviest_first(weights: Weights) -> list[int]:
    return sorted(weights, key=weights.__getitem__, reverse=True)


def densest_first(weights: Weights, sizes: Mapping[int, int] | list[int]) -> list[int]:
    """Sort exactly by weight over size. Variables of size 0 come first."""
    # Distinct densities differ by at least 1 / (size * size'), so these floors keep order and equality.
    shift = 2 * max([sizes[j] for j in weights], default=0).bit_length()
    densities = {j: (weight << shift) // sizes[j] for j, weight in weights.items() if sizes[j]}
    return [j for j in weights if not sizes[j]] + heaviest_first(densities)


def value(weights: Weights, chosen: Iterable[int]) -> int:
    return sum(map(weights.__getitem__, chosen))


def best(weights: Weights, *candidates: list[int]) -> list[int]:
    return max(candidates, key=lambda chosen: value(weights, chosen))
