"""The clipped method searches from c = min(σ, t). Theorem 1's obligations then hold with c for σ."""

from proofs_checks.engine.claims import Claim, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, implies
from proofs_checks.statements.coordinate import K, in_unit_interval, outcome, sparse
from refimpl.decomposition.approximation import residual
from refimpl.decomposition.extension import positive_part, worth
from refimpl.decomposition.line_search import recurrence_slack
from refimpl.model.polytope import Vector


def shortfall(t: Real, sigma: Real) -> dict[int, Real]:
    return positive_part(residual(Vector(sparse(t), 1), Vector({K: sigma}, 1)))


@obligation("Clipping", "the shortfall is t - c, with c = min(sigma, t) in the cube; <mu, c> = <mu, sigma>")
def start(t: Real, sigma: Real) -> Claim:
    assume(in_unit_interval(t, sigma))
    mu, c = shortfall(t, sigma).get(K, 0), min(sigma, t)
    return Claim(both(mu == t - c, in_unit_interval(c), mu * c == mu * sigma), twin=mu == t - sigma)


@obligation("Clipping", "keeping only the variables that are short keeps <mu, x>, and x within t's support")
def trimmed(t: Real, sigma: Real, x: Real) -> Claim:
    assume(in_unit_interval(t, sigma))
    mu, answer = shortfall(t, sigma), outcome(x)
    kept = answer.intersection(mu)
    return Claim(
        both(worth(mu, kept) == mu.get(K, 0) * x, implies(t == 0, not mu and not kept)), twin=kept == answer
    )


@obligation("Clipping", "the true new shortfall is no longer than the residual of the step from c")
def no_longer(t: Real, sigma: Real, x: Real, delta: Real) -> Claim:
    assume(in_unit_interval(t, sigma, x, delta))
    c = t - shortfall(t, sigma).get(K, 0)
    true = shortfall(t, delta * sigma + (1 - delta) * x).get(K, 0)
    searched = t - (delta * c + (1 - delta) * x)
    return summed([true**2, searched**2], lambda mm, bound: mm <= bound, twin=lambda mm, bound: mm == bound)


@obligation("Clipping", "reweighting to a mean that reaches t wherever sigma > 0 adds to no shortfall")
def reweighting(t: Real, sigma: Real, new: Real) -> Claim:
    assume(in_unit_interval(t, sigma, new), implies(sigma > 0, new >= t))
    after = shortfall(t, new).get(K, 0)
    return Claim(after <= shortfall(t, sigma).get(K, 0), twin=after == 0)


@obligation("Clipping", "a shorter residual meets the recurrence too")
def monotone(n: Real, before: Real, searched: Real, true: Real) -> Claim:
    assume(n >= 1, before > 0, recurrence_slack(n, before, searched) >= 0)
    holds = recurrence_slack(n, before, true) >= 0
    return Claim(implies(true <= searched, holds), twin=implies(true <= before, holds))
