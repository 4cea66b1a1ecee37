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


@dataclass(frozen=True, eq=False)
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
        u, v = self.numerators, other.numerators
        return QVector({k: a * u.get(k, 0) + b * v.get(k, 0) for k in u | v}, common)

    def __sub__(self, other: QVector) -> QVector:
        return self.__add__(other, -1)

    def __rmul__(self, c: fmpq) -> QVector:
        p, q = int((c / self.denominator).p), int((c / self.denominator).q)
        return QVector({k: p * entry for k, entry in self.numerators.items()}, q)

    def __matmul__(self, other: QVector) -> fmpq:
        u, v = self.numerators, other.numerators
        return fmpq(sum([u[k] * v[k] for k in v if k in u]), self.denominator * other.denominator)


def point(y: Outcome) -> QVector:
    return QVector(dict.fromkeys(y, 1))


def sigma(lam: Combination) -> QVector:
    """Return σ(λ) = Σ λ_y y."""
    return sum((weight * point(y) for y, weight in lam), point(EMPTY))


def collected(terms: Iterable[tuple[Outcome, fmpq]]) -> Combination:
    """Return the same sum with one term for each y, in order of first appearance, and none of weight 0."""
    lam: dict[Outcome, fmpq] = defaultdict(fmpq)
    for y, weight in terms:
        lam[y] += weight
    return [(y, weight) for y, weight in lam.items() if weight]


def is_convex(lam: Combination) -> bool:
    return all(weight > 0 for _, weight in lam) and sum(weight for _, weight in lam) == 1
