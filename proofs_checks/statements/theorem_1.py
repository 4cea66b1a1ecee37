"""Theorem 1: Algorithm 1 reaches the precision eps/sqrt(n) within ceil(n²/eps²) - 1 iterations."""

from proofs_checks.engine.claims import Claim, Identity, adds_up, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, either, iff, implies
from proofs_checks.statements.coordinate import in_unit_interval
from proofs_checks.statements.line_search import triangle
from refimpl.paper.algorithm_1 import enough_iterations, precision_slack
from refimpl.paper.line_search import best_delta, recurrence_slack, squared_residual


@obligation("Theorem 1", "the verifier's guarantee gives <mu, x - t> >= 0")
def guarantee(alpha: Real, mu_x: Real, mu_optimum: Real) -> Claim:
    assume(alpha >= 1, alpha * mu_x >= mu_optimum)  # Lemma 1 at x*, which need only lie in X
    return Claim(mu_x - mu_optimum / alpha >= 0, twin=mu_x - mu_optimum >= 0)


@obligation("Theorem 1", "separation: <mu, x> - <mu, sigma> = |mu|^2 + <mu, x - t>")
def separation(t: Real, sigma: Real, x: Real) -> Identity:
    mu = t - sigma
    return adds_up(lambda mm, mg: mm + mg, [mu * mu, mu * (x - t)], to=mu * x - mu * sigma, twin=mu * x)


@obligation("Theorem 1", "a step keeps the total mass 1, and the mean in the unit cube")
def convexity(delta: Real, sigma: Real, x: Real, mass: Real) -> Claim:
    assume(in_unit_interval(delta, sigma, x), mass == 1)
    after = delta * sigma + (1 - delta) * x
    return Claim(both(delta * mass + (1 - delta) == 1, in_unit_interval(after)), twin=after < 1)


@obligation("Theorem 1", "in the unit cube |mu|^2, |x - t|^2 and |x - sigma|^2 lie in [0, n]")
def cube(t: Real, sigma: Real, x: Real) -> Claim:
    assume(in_unit_interval(t, sigma, x))
    mu, g = t - sigma, x - t
    return summed(
        [1, mu * mu, mu * g, g * g],
        lambda n, mm, mg, gg: both(
            *(both(length >= 0, length <= n) for length in (mm, gg, mm + 2 * mg + gg))
        ),
        twin=lambda n, mm, mg, gg: mm + gg <= n,
    )


@obligation("Theorem 1", "the new residual is the altitude of the paper's right triangle")
def altitude(mm: Real, mg: Real, gg: Real) -> Identity:
    step = triangle(mm, mg, gg)
    at_z = mg / (mm + mg)  # the delta of z, the point of the segment with <μ, z - t> = 0
    zz, after = squared_residual(step, at_z), squared_residual(step, best_delta(step))
    return Identity([(at_z * mm - (1 - at_z) * mg, 0), (after, mm * zz / (mm + zz))], twin=after == zz)


@obligation("Theorem 1", "the code's test is the recurrence n/|mu'|^2 >= n/|mu|^2 + 1, or mu' = 0")
def recurrence_test(n: Real, before: Real, after: Real) -> Claim:
    assume(n >= 1, before > 0, after >= 0)
    passes = recurrence_slack(n, before, after) >= 0
    if after == 0:
        return Claim(passes, twin=False)
    return Claim(iff(passes, n / after >= n / before + 1), twin=iff(passes, after < before))


@obligation("Theorem 1", "the exact step meets the recurrence")
def recurrence(n: Real, mm: Real, mg: Real, gg: Real) -> Claim:
    step = triangle(mm, mg, gg)
    assume(n >= 1, gg <= n)
    after = squared_residual(step, best_delta(step))
    return Claim(recurrence_slack(n, mm, after) >= 0, twin=2 * after <= mm)


@obligation("Theorem 1", "any steps that meet the recurrence keep |mu|^2 <= n/(i + 1)")
def decay(n: Real, first: Real, i: Real, before: Real, after: Real) -> Claim:
    def bounded(mm: Real, iterations: Real) -> Real:
        return mm <= n / (iterations + 1)

    assume(n >= 1, i >= 0, first <= n, before > 0, recurrence_slack(n, before, after) >= 0)
    return Claim(
        both(bounded(first, 0), implies(bounded(before, i), bounded(after, i + 1))),
        twin=implies(bounded(before, i), bounded(after, i + 2)),
        method="Z3, induction",
    )


@obligation("Theorem 1", "so the stopping test holds once i reaches the code's bound")
def ends(n: Real, epsilon: Real, i: Real, mm: Real) -> Claim:
    assume(n >= 1, epsilon > 0, i >= 0, mm <= n / (i + 1))
    bound, ended = enough_iterations(n, epsilon), precision_slack(n, mm, epsilon) >= 0
    return Claim(either(i < bound, ended), twin=either(i < bound - 1, ended))


@obligation("No square roots", "the code's test is |mu| <= eps/sqrt(n)")
def precision(root: Real, length: Real, epsilon: Real) -> Claim:
    assume(root >= 1, length >= 0, epsilon > 0)
    passes = precision_slack(root**2, length**2, epsilon) >= 0
    return Claim(iff(passes, length <= epsilon / root), twin=iff(passes, length <= epsilon))


@obligation("No square roots", "the code's bound is the paper's n/p^2 - 1 at the precision p = eps/sqrt(n)")
def papers_bound(root: Real, epsilon: Real) -> Identity:
    assume(root >= 1, epsilon > 0)
    n = root**2
    bound = enough_iterations(n, epsilon)
    return Identity([(bound, n / (epsilon / root) ** 2 - 1)], twin=bound == n / epsilon**2 - 1)
