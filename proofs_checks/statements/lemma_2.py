"""Lemma 2: X holds the unit vector e^k, if some point of X is positive at k and alpha is finite."""

from proofs_checks.engine.claims import Claim, obligation
from proofs_checks.engine.symbols import Real, assume, both, implies
from proofs_checks.statements.coordinate import in_unit_interval, is_bit


@obligation("Lemma 2", "for the weights e^k, a verifier must choose k if a point of X is positive there")
def must_choose(alpha: Real, x: Real, chosen: Real) -> Claim:
    assume(alpha >= 1, in_unit_interval(x), is_bit(chosen))
    assume(alpha * chosen >= x)  # Definition 2
    return Claim(implies(x > 0, chosen == 1), twin=chosen == 1)


@obligation("Lemma 2", "if a feasible outcome has k, then e^k fits every row")
def fits_alone(weight: Real, others: Real, capacity: Real) -> Claim:
    assume(others >= 0, weight + others <= capacity)
    return Claim(weight <= capacity, twin=weight < capacity)


@obligation("Lemma 2", "an oversized variable can be positive in X, and then no alpha is a gap (on 1 row)")
def oversized(weight: Real, capacity: Real, chosen: Real, alpha: Real) -> Claim:
    assume(capacity > 0, weight > capacity, is_bit(chosen), weight * chosen <= capacity)
    x = capacity / weight
    return Claim(both(in_unit_interval(x), weight * x <= capacity, alpha * chosen < x), twin=x == 1)
