"""Sections 3 and 4 in turn: a convex combination whose mean is exactly x*/(α(1+ε))."""

from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq

from refimpl.paper.algorithm_1 import Iteration, algorithm_1
from refimpl.paper.algorithm_2 import algorithm_2
from refimpl.paper.line_search import StepRule
from refimpl.paper.notation import Combination, Outcome, QVector
from refimpl.paper.theorem_2 import theorem_2


class Stages(NamedTuple):
    near: Combination  # λ
    dominating: Combination  # λ'
    exact: Combination  # λ''
    iterations: int  # of Algorithm 1
    weakenings: int  # of Algorithm 2


def decompose(
    t: QVector,
    A_prime: Callable[[QVector], Outcome],
    n: int,
    epsilon: fmpq,
    rule: StepRule,
    observe: Callable[[Iteration], object] | None = None,
) -> Stages:
    """Decompose t/(1+ε), where t = x*/α has the coordinates 0, ..., n-1."""
    near, iterations = algorithm_1(t, A_prime, n, epsilon, rule, observe)
    dominating = theorem_2(near, t, n, epsilon)
    exact, weakenings = algorithm_2(dominating, 1 / (1 + epsilon) * t, n)
    return Stages(near, dominating, exact, iterations, weakenings)
