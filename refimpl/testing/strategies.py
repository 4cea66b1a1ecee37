"""Hypothesis strategies for instances, points and epsilons. Their numbers suit programs in doubles too."""

from fractions import Fraction

from refimpl.errors import InputError, quote
from refimpl.judging.conformance.generation import random_instance, random_point
from refimpl.judging.conformance.problem import require_family
from refimpl.judging.conformance.randomness import Draw
from refimpl.model.instance import Instance, require_instance
from refimpl.model.numbers import Number, exact, to_short

try:
    from hypothesis import strategies as st
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "refimpl.testing.strategies needs Hypothesis: install refimpl with its extra [testing], "
        "or run `pip install hypothesis`. The rest of refimpl.testing works without it",
        name=error.name,
    ) from None

__all__ = ["epsilons", "instances", "points"]


def instances(
    family: str = "general", *, max_variables: int = 8, oversized: bool = True
) -> st.SearchStrategy[Instance]:
    """Instances of `family`, as for `hard_cases`, with 1 to `max_variables` variables x0, x1 and so on.

    Weights and capacities are whole numbers. Ties, exact fits and agents with several variables are
    common. Without `oversized`, every variable fits alone, as the paper assumes.
    A matrix has up to `max_variables` rows and columns, and its variables are "1:1", "1:2" and so on.
    """
    require_family(family)
    if type(max_variables) is not int or max_variables < 1:
        raise InputError(f"max_variables must be a whole number from 1, not {quote(max_variables)}")
    return _instance(family, max_variables, oversized)


def points(instance: Instance) -> st.SearchStrategy[dict[str, Fraction]]:
    """Points of the polytope of `instance`, with an entry for each variable: vertices, boundary, inside.

    Where there are minimums, each is the mean of some feasible outcomes.
    """
    return _point(require_instance(instance))


def epsilons(least: Number = "1/20", most: Number = 2) -> st.SearchStrategy[Fraction]:
    """Fractions from `least` to `most`, which shrink towards `most`. Algorithm 1 may need n²/ε² steps."""
    low, high = exact(least, "the least epsilon"), exact(most, "the largest epsilon")
    if not 0 < low <= high:
        raise InputError(f"epsilons need 0 < least <= most, not {to_short(low)} and {to_short(high)}")
    halvings = int(high / low).bit_length()
    return st.builds(
        lambda k, eighths: max(low, high * Fraction(8 - eighths, 8 << k)),
        st.integers(0, halvings),
        st.integers(0, 3),
    )


@st.composite
def _instance(draw: st.DrawFn, family: str, max_variables: int, oversized: bool) -> Instance:
    return random_instance(_integers(draw), family, max_variables, oversized)


@st.composite
def _point(draw: st.DrawFn, instance: Instance) -> dict[str, Fraction]:
    return random_point(_integers(draw), instance)


def _integers(draw: st.DrawFn) -> Draw:
    return lambda low, high: draw(st.integers(low, high))
