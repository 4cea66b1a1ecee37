"""Lemma 1: a verifier A for non-negative weights extends to A' for all weights, with the same alpha."""

from proofs_checks.engine.claims import Claim, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, iff, positive
from proofs_checks.statements.coordinate import K, outcome, sparse
from refimpl.decomposition.extension import inner, positive_part, without_negatives, worth
from refimpl.model.polytope import Vector


@obligation("Lemma 1", "the code computes the paper's xi(mu) and A'(mu), and A' is part of A")
def definitions(mu: Real, chosen: Real) -> Claim:
    xi, kept = positive_part({K: mu}), K in without_negatives(outcome(chosen), sparse(mu))
    return Claim(
        both(xi.get(K, 0) == positive(mu), iff(K in xi, mu > 0), iff(kept, both(chosen == 1, mu >= 0))),
        twin=iff(kept, chosen == 1),
    )


@obligation("Lemma 1", "<mu, A'(mu)> = <xi, A(xi)>")
def identity(mu: Real, chosen: Real) -> Claim:
    weights, answer = sparse(mu), outcome(chosen)
    return summed(
        [
            worth(weights, without_negatives(answer, weights)),
            worth(positive_part(weights), answer),
            mu * chosen,
        ],
        lambda extended, original, _: extended == original,
        twin=lambda extended, _, unchanged: extended == unchanged,
    )


@obligation("Lemma 1", "<xi, x> >= <mu, x> for every x >= 0")
def larger_optimum(mu: Real, x: Real) -> Claim:
    assume(x >= 0)
    xi_x = inner(Vector(positive_part(sparse(mu)), 1), Vector(sparse(x), 1))
    return summed(
        [xi_x, mu * x], lambda larger, mu_x: larger >= mu_x, twin=lambda larger, mu_x: larger == mu_x
    )


@obligation("Lemma 1", "so alpha <mu, A'(mu)> >= <mu, x> for every x in X")
def same_alpha(alpha: Real, extended: Real, original: Real, xi_x: Real, mu_x: Real) -> Claim:
    assume(alpha >= 1, extended == original, xi_x >= mu_x)
    assume(alpha * original >= xi_x)  # Definition 2
    return Claim(alpha * extended >= mu_x, twin=extended >= mu_x)
