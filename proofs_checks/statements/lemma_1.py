"""Lemma 1: a verifier A for non-negative weights extends to A' for all weights, with the same alpha."""

from proofs_checks.engine.claims import Claim, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, iff, positive
from proofs_checks.statements.coordinate import is_bit
from refimpl.paper.lemma_1 import extended_bit, positive_part


@obligation("Lemma 1", "the code computes the paper's xi(mu) and A'(mu), and A' is part of A")
def definitions(mu: Real, chosen: Real) -> Claim:
    assume(is_bit(chosen))
    kept = extended_bit(mu, chosen)
    return Claim(
        both(positive_part(mu) == positive(mu), is_bit(kept), iff(kept == 1, both(chosen == 1, mu >= 0))),
        twin=kept == chosen,
    )


@obligation("Lemma 1", "<mu, A'(mu)> = <xi, A(xi)>")
def identity(mu: Real, chosen: Real) -> Claim:
    return summed(
        [mu * extended_bit(mu, chosen), positive_part(mu) * chosen, mu * chosen],
        lambda extended, original, _: extended == original,
        twin=lambda extended, _, unchanged: extended == unchanged,
    )


@obligation("Lemma 1", "<xi, x> >= <mu, x> for every x >= 0")
def larger_optimum(mu: Real, x: Real) -> Claim:
    assume(x >= 0)
    return summed(
        [positive_part(mu) * x, mu * x],
        lambda larger, mu_x: larger >= mu_x,
        twin=lambda larger, mu_x: larger == mu_x,
    )


@obligation("Lemma 1", "so alpha <mu, A'(mu)> >= <mu, x> for every x in X")
def same_alpha(alpha: Real, extended: Real, original: Real, xi_x: Real, mu_x: Real) -> Claim:
    assume(alpha >= 1, extended == original, xi_x >= mu_x)
    assume(alpha * original >= xi_x)  # Definition 2
    return Claim(alpha * extended >= mu_x, twin=extended >= mu_x)
