"""The step of Algorithm 1. With μ = t - σ and g = x - t, it depends on <μ, μ>, <μ, g> and <g, g> alone."""

from proofs_checks.engine.claims import Claim, Identity, adds_up, obligation
from proofs_checks.engine.symbols import Real, assume, both, iff
from refimpl.paper.line_search import (
    Triangle,
    best_delta,
    delta_for,
    squared_residual,
    weight_for,
)


def triangle(mm: Real, mg: Real, gg: Real) -> Triangle:
    """Assume what holds at each step: μ is not 0, the verifier's guarantee, and Cauchy-Schwarz."""
    assume(mm > 0, mg >= 0, gg >= 0, mg**2 <= mm * gg)
    return Triangle(mm, mg, gg)


@obligation("Line search", "three inner products give |t - (delta sigma + (1 - delta) x)|^2")
def three_products(t: Real, sigma: Real, x: Real, delta: Real) -> Identity:
    mu, g = t - sigma, x - t
    return adds_up(
        lambda *sums: squared_residual(Triangle(*sums), delta),
        [mu * mu, mu * g, g * g],
        to=(t - (delta * sigma + (1 - delta) * x)) ** 2,
        twin=(t - (delta * x + (1 - delta) * sigma)) ** 2,
    )


@obligation("Line search", "the closed form is the argmin: any delta adds |x - sigma|^2 (delta - best)^2")
def argmin(mm: Real, mg: Real, gg: Real, delta: Real) -> Identity:
    step = triangle(mm, mg, gg)
    excess = squared_residual(step, delta) - squared_residual(step, best_delta(step))
    off = delta - best_delta(step)
    return Identity([(excess, (mm + 2 * mg + gg) * off**2)], twin=excess == (mm + gg) * off**2)


@obligation("Line search", "the argmin lies in [0, 1), and is 0 exactly when x is the target")
def in_range(mm: Real, mg: Real, gg: Real) -> Claim:
    delta = best_delta(triangle(mm, mg, gg))
    return Claim(both(delta >= 0, delta < 1, iff(delta == 0, gg == 0)), twin=delta > 0)


@obligation("Line search", "the weight that is computed for delta gives back delta, at any scale")
def weight_and_delta(total: Real, delta: Real, scale: Real) -> Identity:
    assume(total > 0, delta > 0, delta < 1, scale > 0)
    weight = weight_for(total, delta)
    return Identity(
        [(delta_for(total * scale, weight * scale), delta)], twin=delta_for(total * scale, weight) == delta
    )
