"""What a program claims: for which instance and point, on which terms. Arguments are validated here, once."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from refimpl.errors import InputError
from refimpl.formats.instances.reading import read_instance_or_point
from refimpl.formats.points.reading import read_point
from refimpl.model.instance import Instance, require_instance
from refimpl.model.numbers import Number, non_negative, to_short
from refimpl.model.point import DEFAULT_SNAP, point_of


class Terms(NamedTuple):
    """What is claimed, and how closely it must hold."""

    alpha: Fraction
    epsilon: Fraction
    tolerance: Fraction

    @property
    def scale(self) -> Fraction:
        return self.alpha * (1 + self.epsilon)


def terms_of(alpha: Number | None, epsilon: Number | None, tolerance: Number) -> Terms:
    """Return the exact terms. Unless given, alpha is 1 and epsilon is 0."""
    terms = Terms(
        non_negative(1 if alpha is None else alpha, "alpha"),
        non_negative(0 if epsilon is None else epsilon, "epsilon"),
        non_negative(tolerance, "the tolerance"),
    )
    if terms.alpha < 1:
        raise InputError(
            f"alpha is {to_short(terms.alpha, 20)}, and must be at least 1: the mean is x*/alpha"
        )
    if terms.tolerance >= 1:
        raise InputError(
            f"the tolerance is {to_short(terms.tolerance)}, and must be below 1, as 1e-9 is: "
            "at 1, a lottery that never chooses anything would pass"
        )
    return terms


def claim_of(
    instance: Any, point: Any, terms: Terms, snap: Fraction = DEFAULT_SNAP, any_point: bool = False
) -> tuple[Instance, Mapping[str, Fraction] | None]:
    """Return the instance, and the stated point in its names, if there is one. Either may be a path.

    A point in place of the instance implies one, and is its own point unless `point` is another.
    """
    if isinstance(instance, str | os.PathLike):
        instance = read_instance_or_point(instance, optimum=point is None and not any_point)
    if isinstance(instance, Iterable):
        own = point_of(instance)
        instance, point = own.implied_instance(snap, terms.tolerance), own if point is None else point
        own.note_near_miss(instance)
    instance = require_instance(instance)
    if point is None or (isinstance(point, Mapping) and not point):
        return instance, point
    given = read_point(point) if isinstance(point, str | os.PathLike) else point_of(point)
    return instance, given.on(instance)
