"""Theorem 2: padding gives a lottery whose mean dominates t/(1+eps). Weights are counted in 1/total."""

from types import SimpleNamespace

from proofs_checks.engine.claims import Claim, Identity, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, iff, positive
from proofs_checks.statements.coordinate import K, sparse
from refimpl.decomposition.numbered import divided, shortfall
from refimpl.decomposition.padding import dominates, padded_total
from refimpl.model.polytope import Vector
from refimpl.paper import theorem_2
from refimpl.paper.algorithm_1 import precision_slack
from refimpl.paper.theorem_2 import filler


def padding(t: Real, sigma: Real, only_shortfall: bool) -> Real:
    if not only_shortfall:
        return theorem_2.gap(t, sigma)
    assume(sigma >= 0)
    return shortfall(Vector(sparse(t), 1), Vector(sparse(sigma), 1)).numerators.get(K, 0)


@obligation("Theorem 2", "e^k gets the weight |t_k - sigma_k|")
def papers_gap(t: Real, sigma: Real) -> Claim:
    gap = padding(t, sigma, only_shortfall=False)
    return Claim(gap == positive(t - sigma) + positive(sigma - t), twin=gap == t - sigma)


@obligation("Theorem 2", "Hoelder: the square of the sum of the gaps is at most n |mu|^2")
def hoelder(t: Real, sigma: Real) -> Claim:
    return summed(
        [1, padding(t, sigma, only_shortfall=False), (t - sigma) ** 2],
        lambda n, spent, mm: both(n >= 0, mm >= 0, spent**2 <= n * mm),
        twin=lambda n, spent, mm: spent**2 <= mm,
    )


@obligation("Theorem 2", "so the gaps sum to at most eps, and the empty outcome's weight is not negative")
def within_budget(n: Real, mm: Real, spent: Real, epsilon: Real, total: Real) -> Claim:
    assume(epsilon > 0, total > 0, spent**2 <= n * mm, precision_slack(n, mm, epsilon) >= 0)
    rest = filler(epsilon * total, spent * total)
    return Claim(both(spent <= epsilon, rest >= 0), twin=rest > 0)


@obligation("Theorem 2", "the old weights, the gaps and the filler sum to the padded total")
def total_mass(total: Real, epsilon: Real, spent: Real) -> Identity:
    assume(total > 0, epsilon >= 0)
    budget = epsilon * total
    unit = padded_total(total, budget)
    return Identity([((total + spent + filler(budget, spent)) / unit, 1)], twin=(total + spent) / unit == 1)


def domination(t: Real, sigma: Real, total: Real, epsilon: Real, only_shortfall: bool) -> Claim:
    assume(total > 0, epsilon >= 0)
    mean = (sigma + padding(t, sigma, only_shortfall)) / padded_total(total, epsilon * total)
    return Claim(mean >= t / total / (1 + epsilon), twin=mean >= t / total)


@obligation("Theorem 2", "the mean dominates t/(1 + eps)")
def papers_domination(t: Real, sigma: Real, total: Real, epsilon: Real) -> Claim:
    return domination(t, sigma, total, epsilon, only_shortfall=False)


@obligation("Theorem 2", "the run-time check of domination tests just that")
def domination_test(share: Real, total: Real, t: Real, d: Real, p: Real, q: Real) -> Claim:
    assume(share >= 0, total > 0, d > 0, p > 0, q > 0)
    divisor: Real = SimpleNamespace(numerator=p, denominator=q)
    passes = dominates(Vector(sparse(share), total), divided(Vector(sparse(t), d), divisor))
    return Claim(iff(passes, share / total >= t / d / (p / q)), twin=iff(passes, share / total >= t / d))


@obligation("Shortfall", "e^k gets the weight (t_k - sigma_k)+")
def shortfall_gap(t: Real, sigma: Real) -> Claim:
    gap = padding(t, sigma, only_shortfall=True)
    return Claim(gap == positive(t - sigma), twin=gap == padding(t, sigma, only_shortfall=False))


@obligation("Shortfall", "Hoelder: the square of the sum of the shortfalls is at most n |mu|^2")
def shortfall_hoelder(t: Real, sigma: Real) -> Claim:
    gap = padding(t, sigma, only_shortfall=True)
    return summed(
        [1, gap, gap**2],
        lambda n, spent, mm: both(n >= 0, mm >= 0, spent**2 <= n * mm),
        twin=lambda n, spent, mm: spent**2 == n * mm,
    )


@obligation("Shortfall", "padding only the shortfall still dominates t/(1 + eps)")
def shortfall_domination(t: Real, sigma: Real, total: Real, epsilon: Real) -> Claim:
    return domination(t, sigma, total, epsilon, only_shortfall=True)
