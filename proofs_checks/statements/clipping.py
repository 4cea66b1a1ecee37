"""The clipped method searches from c = min(σ, t). Theorem 1's obligations then hold with c for σ."""

from proofs_checks.engine.claims import Claim, Identity, adds_up, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, iff, implies, positive
from proofs_checks.statements.coordinate import K, in_unit_interval, is_bit, outcome, sparse
from refimpl.decomposition import numbered
from refimpl.decomposition.clipped import apply_move, relief, squared_distance
from refimpl.decomposition.verifier import advantage, inner, weight_of
from refimpl.model.polytope import Vector
from refimpl.paper.line_search import Move, delta_for, recurrence_slack, total_after


def shortfall(t: Real, sigma: Real) -> dict[int, Real]:
    return numbered.shortfall(Vector(sparse(t), 1), Vector(sparse(sigma), 1)).numerators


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
        both(weight_of(mu, kept) == mu.get(K, 0) * x, implies(t == 0, not mu and not kept)),
        twin=kept == answer,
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


@obligation("Clipping", "the code's integers stand for mu = (t - sigma)+ and <mu, x - t>")
def numerators(t: Real, d: Real, share: Real, total: Real, x: Real) -> Claim:
    assume(d > 0, total > 0, share >= 0)
    target, mu = Vector(sparse(t), d), positive(t / d - share / total)
    short = numbered.shortfall(target, Vector(sparse(share), total))
    mg = advantage(short, outcome(x), target) / (short.denominator * d)
    entry = short.numerators.get(K, 0) / short.denominator
    return Claim(
        both(entry == mu, iff(K in short.numerators, mu > 0), mg == mu * (x - t / d)), twin=mg == mu * x
    )


@obligation("Clipping", "the code's gg is |x - t|^2 for a 0/1 point x")
def distance(t: Real, d: Real, x: Real) -> Identity:
    assume(d > 0)
    bit = len(outcome(x))
    return adds_up(
        lambda size, xt, tt: squared_distance(size, xt, tt, d) / d**2,
        [bit, bit * t, t * t],
        to=(bit - t / d) ** 2,
        twin=(bit + t / d) ** 2,
    )


@obligation("Clipping", "a move on the weights is lambda <- delta lambda + (1 - delta) tau(x)")
def update(share: Real, total: Real, scale: Real, weight: Real, x: Real) -> Claim:
    assume(total > 0, scale >= 0, weight > 0)  # the scale 0 is the case delta = 0
    weights, move, delta = sparse(share), Move(scale, weight), delta_for(total * scale, weight)
    apply_move(weights, outcome(x), move)
    after = weights.get(K, 0) / total_after(total, move)
    return Claim(after == delta * share / total + (1 - delta) * x, twin=after == delta * share / total)


@obligation("Clipping", "the code's inner product of sparse vectors is the sum of the products")
def products(u: Real, v: Real) -> Claim:
    return Claim(inner(Vector(sparse(u), 1), Vector(sparse(v), 1)) == u * v, twin=u * v == 0)


@obligation(
    "Clipping", "weight from the empty outcome lowers mu_k^2 by the code's relief, to 0 if it is mu_k"
)
def from_empty(t: Real, sigma: Real, gain: Real) -> Claim:
    assume(in_unit_interval(t, sigma, gain))
    before, after = (shortfall(t, mean).get(K, 0) for mean in (sigma, sigma + gain))
    return Claim(
        both(after * after == before * before - relief(before, gain), implies(gain >= before, after == 0)),
        twin=after == 0,
    )


@obligation("Clipping", "<mu, t> >= |mu|^2, and <mu, x>^2 is at most s times the sum of mu_k^2 over x")
def relieved(t: Real, mu: Real, x: Real) -> Claim:
    assume(mu >= 0, mu <= t, is_bit(x))
    return summed(
        [1, mu * x, mu * mu * x, mu * t - mu * mu],
        lambda s, mx, over_x, excess: both(s >= 0, over_x >= 0, mx**2 <= s * over_x, excess >= 0),
        twin=lambda s, mx, over_x, excess: mx**2 <= over_x,
    )


@obligation("Clipping", "so a step that ends the shortfall of x's variables meets the recurrence")
def enough_relief(s: Real, mm: Real, mt: Real, mx: Real, over_x: Real) -> Claim:
    assume(s >= 1, mm > 0, mt >= mm, mx**2 <= s * over_x)
    assume(mx >= mt)  # the verifier's guarantee
    return Claim(recurrence_slack(s, mm, mm - over_x) >= 0, twin=2 * over_x >= mm)
