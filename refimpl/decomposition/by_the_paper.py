"""Run refimpl.paper on numbered points, verifiers and lotteries: the methods literal and rounded."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from flint import fmpq

from refimpl.decomposition.numbered import Decomposition, NumberedLottery, NumberedStep, Observer
from refimpl.decomposition.verifier import NumberedVerifier
from refimpl.model.numbers import from_fmpq, over_common_denominator, to_fmpq
from refimpl.model.polytope import Vector
from refimpl.paper import pipeline
from refimpl.paper.algorithm_1 import Iteration, algorithm_1, iteration_bound
from refimpl.paper.algorithm_2 import step_bound
from refimpl.paper.lemma_1 import extended
from refimpl.paper.line_search import LITERAL, ROUNDED
from refimpl.paper.notation import Combination, Outcome, QVector, point
from refimpl.paper.theorem_2 import theorem_2

RULES = {"literal": LITERAL, "rounded": ROUNDED}


def decompose(
    target: Vector, verifier: NumberedVerifier, epsilon: Fraction, method: str, observe: Observer | None
) -> Decomposition:
    n, eps = len(verifier.names), to_fmpq(epsilon)
    A_prime = _extension(verifier, target)
    stages = pipeline.decompose(QVector(*target), A_prime, n, eps, RULES[method], _relay(observe))
    verifier.require_alone(target, [y for y, _ in stages.near])
    used = frozenset().union(*[y for y, _ in stages.dominating])  # no other variable takes a step
    return Decomposition(
        _lottery(stages.exact),
        stages.iterations,
        iteration_bound(n, eps),
        stages.weakenings,
        int(step_bound(fmpq(len(used)), len(stages.dominating))),
    )


def extend(verifier: NumberedVerifier, mu: Vector) -> Outcome:
    return extended(lambda xi: verifier.ask(_vector(xi)), QVector(*mu))


def approximate(
    target: Vector, verifier: NumberedVerifier, epsilon: Fraction, method: str, observe: Observer | None
) -> NumberedLottery:
    n, A_prime = len(verifier.names), _extension(verifier, target)
    near, _ = algorithm_1(QVector(*target), A_prime, n, to_fmpq(epsilon), RULES[method], _relay(observe))
    return _lottery(near)


def pad(lottery: NumberedLottery, target: Vector, n: int, epsilon: Fraction) -> NumberedLottery:
    lam = [(y, fmpq(weight, lottery.total)) for y, weight in lottery.weights.items()]
    return _lottery(theorem_2(lam, QVector(*target), n, to_fmpq(epsilon)))


def _extension(verifier: NumberedVerifier, target: Vector) -> Callable[[QVector], Outcome]:
    """Return A'. An answer that Theorem 1 cannot use is blamed on the verifier, with a witness."""
    t = QVector(*target)

    def A_prime(mu: QVector) -> Outcome:
        def A(xi: QVector) -> Outcome:
            chosen = verifier.ask(_vector(xi))
            if xi @ point(chosen) < mu @ t:
                raise verifier.miss(_vector(xi), chosen, target)
            return chosen

        return extended(A, mu)

    return A_prime


def _vector(v: QVector) -> Vector:
    return Vector(v.numerators, v.denominator)


def _lottery(lam: Combination) -> NumberedLottery:
    weights, total = over_common_denominator(from_fmpq(weight) for _, weight in lam)
    return NumberedLottery({y: weight for (y, _), weight in zip(lam, weights, strict=True)}, total)


def _relay(observe: Observer | None) -> Callable[[Iteration], None] | None:
    if observe is None:
        return None

    def relay(iteration: Iteration) -> None:
        i, x, delta, mu, total = iteration
        observe(NumberedStep(i, x, from_fmpq(delta), _vector(mu), total))

    return relay
