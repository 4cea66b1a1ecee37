"""Section 2: vectors, integer points, and convex combinations of integer points."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from math import lcm
from typing import Any, TypeAlias

from flint import fmpq

Scalar: TypeAlias = Any  # an int or an fmpq at run time, a symbol in a proof
Outcome: TypeAlias = frozenset[int]  # an integer point y, as the k with y_k = 1
Combination: TypeAlias = list[tuple[Outcome, fmpq]]  # λ, as the terms (y, λ_y) of Σ λ_y τ(y)

EMPTY: Outcome = frozenset()  # the origin


@dataclass(eq=False, slots=True)
class QVector:
    """A sparse vector of fmpq, with v[k], u + v, u - v, c * v, and u @ v for the inner product.

    The entries share a positive denominator, which saves a gcd for each of them in each operation.
    """

    numerators: dict[int, int]
    denominator: int = 1

    def __getitem__(self, k: int) -> fmpq:
        return fmpq(self.numerators.get(k, 0), self.denominator)

    def __add__(self, other: QVector, sign: int = 1) -> QVector:
        common = lcm(self.denominator, other.denominator)
        a, b = common // self.denominator, sign * common // other.denominator
        entries = _times(a, self.numerators)
        for k, entry in other.numerators.items():
            entries[k] = entries.get(k, 0) + b * entry
        return QVector(entries, common)

    def __sub__(self, other: QVector) -> QVector:
        return self.__add__(other, -1)

    def __rmul__(self, c: fmpq) -> QVector:
        unit = c / self.denominator
        return QVector(_times(int(unit.p), self.numerators), int(unit.q))

    def __matmul__(self, other: QVector) -> fmpq:
        u, v = self.numerators, other.numerators
        return fmpq(sum([u[k] * v[k] for k in v if k in u]), self.denominator * other.denominator)


def _times(factor: int, entries: dict[int, int]) -> dict[int, int]:
    return dict(entries) if factor == 1 else {k: factor * entry for k, entry in entries.items()}


def point(y: Outcome) -> QVector:
    return QVector(dict.fromkeys(y, 1))


def sigma(lam: Combination) -> QVector:
    """Return σ(λ) = Σ λ_y y."""
    mean: dict[int, fmpq] = defaultdict(fmpq)
    for y, weight in lam:
        for k in y:
            mean[k] += weight
    common = lcm(*[int(entry.q) for entry in mean.values()])
    return QVector({k: int(entry * common) for k, entry in mean.items()}, common)


def collected(terms: Iterable[tuple[Outcome, fmpq]]) -> Combination:
    """Return the same sum with one term for each y, in order of first appearance, and none of weight 0."""
    lam: dict[Outcome, fmpq] = defaultdict(fmpq)
    for y, weight in terms:
        lam[y] += weight
    return [(y, weight) for y, weight in lam.items() if weight]


def is_convex(lam: Combination) -> bool:
    return all(weight > 0 for _, weight in lam) and sum(weight for _, weight in lam) == 1
