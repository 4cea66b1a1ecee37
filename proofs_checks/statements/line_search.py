"""The step of Algorithm 1. With μ = t - σ and g = x - t, it depends on <μ, μ>, <μ, g> and <g, g> alone."""

from proofs_checks.engine.claims import Claim, Identity, adds_up, obligation
from proofs_checks.engine.symbols import Real, assume, both, iff
from proofs_checks.statements.coordinate import K, outcome, sparse
from refimpl.decomposition.approximation import residual
from refimpl.decomposition.extension import advantage
from refimpl.decomposition.line_search import (
    Move,
    Triangle,
    apply_move,
    best_delta,
    delta_for,
    squared_distance,
    squared_residual,
    total_after,
    weight_for,
)
from refimpl.model.polytope import Vector


def triangle(mm: Real, mg: Real, gg: Real) -> Triangle:
    """Assume what holds at each step: μ is not 0, the verifier's guarantee, and Cauchy-Schwarz."""
    assume(mm > 0, mg >= 0, gg >= 0, mg**2 <= mm * gg)
    return Triangle(mm, mg, gg)


@obligation("Line search", "the code's integers stand for mu = t - sigma and <mu, x - t>")
def numerators(t: Real, d: Real, share: Real, total: Real, x: Real) -> Claim:
    assume(d > 0, total > 0)
    target, mu = Vector(sparse(t), d), t / d - share / total
    numerator = residual(target, Vector({K: share}, total))[K]
    mg = advantage(Vector(sparse(numerator), d * total), outcome(x), target) / (d * total * d)
    return Claim(both(numerator / (d * total) == mu, mg == mu * (x - t / d)), twin=mg == mu * x)


@obligation("Line search", "the code's gg is |x - t|^2 for a 0/1 point x")
def distance(t: Real, d: Real, x: Real) -> Identity:
    assume(d > 0)
    bit = len(outcome(x))
    return adds_up(
        lambda size, xt, tt: squared_distance(size, xt, tt, d) / d**2,
        [bit, bit * t, t * t],
        to=(bit - t / d) ** 2,
        twin=(bit + t / d) ** 2,
    )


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


@obligation("Line search", "a move on the weights is lambda <- delta lambda + (1 - delta) tau(x)")
def update(share: Real, total: Real, scale: Real, weight: Real, x: Real) -> Claim:
    assume(total > 0, scale >= 0, weight > 0)  # the scale 0 is the case delta = 0
    weights, move, delta = sparse(share), Move(scale, weight), delta_for(total * scale, weight)
    apply_move(weights, outcome(x), move)
    after = weights.get(K, 0) / total_after(total, move)
    return Claim(after == delta * share / total + (1 - delta) * x, twin=after == delta * share / total)
