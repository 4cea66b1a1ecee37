"""One arbitrary coordinate K, in the forms that shipped code takes.

The shipped functions on vectors treat each coordinate on its own, or sum over the coordinates. So they
are run on vectors that have only K, and an induction carries the result to every dimension.
"""

from proofs_checks.engine.symbols import Real, Truth, assume, both, either
from refimpl.paper.notation import EMPTY, Outcome

K = 0


def in_unit_interval(*numbers: Real) -> Truth:
    return both(*(both(number >= 0, number <= 1) for number in numbers))


def is_bit(number: Real) -> Truth:
    return either(number == 0, number == 1)


def sparse(entry: Real) -> dict[int, Real]:
    """Return the numerators of a vector, with no entry for 0. Both cases are explored."""
    return {} if entry == 0 else {K: entry}


def outcome(bit: Real) -> Outcome:
    """Assume that `bit` is 0 or 1, and return the outcome that has it at K. Both cases are explored."""
    assume(is_bit(bit))
    return frozenset([K]) if bit == 1 else EMPTY
