"""Weak duality for max <c, x> over A x <= b, 0 <= x <= 1, with oversized variables fixed at 0."""

from proofs_checks.engine.claims import Claim, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, either, iff, implies, positive
from proofs_checks.statements.coordinate import in_unit_interval


@obligation(
    "Weak duality", "over the variables: <c, x> <= <A^T y, x> + sum(z), if A^T y + z >= c wherever x > 0"
)
def variables(c: Real, x: Real, priced: Real, z: Real) -> Claim:
    assume(in_unit_interval(x), z >= 0, either(priced + z >= c, x == 0))
    return summed(
        [c * x, priced * x, z], lambda cx, yax, zs: cx <= yax + zs, twin=lambda cx, yax, zs: cx <= yax
    )


@obligation("Weak duality", "over the rows: <y, A x> <= <b, y>")
def rows(y: Real, load: Real, capacity: Real) -> Claim:
    assume(y >= 0, load <= capacity)
    return summed([y * load, y * capacity], lambda yax, by: yax <= by, twin=lambda yax, by: yax == by)


@obligation("Weak duality", "so a point of X whose value is <b, y> + sum(z) is optimal")
def optimal(value: Real, cx: Real, yax: Real, by: Real, zs: Real) -> Claim:
    assume(cx <= yax + zs, yax <= by, value == by + zs)
    return Claim(cx <= value, twin=cx < value)


@obligation("Weak duality", "z = max(0, c - A^T y) is the least multiplier of x <= 1 that serves")
def least_multiplier(c: Real, priced: Real, z: Real) -> Claim:
    serves = both(z >= 0, priced + z >= c)
    return Claim(iff(serves, z >= positive(c - priced)), twin=iff(serves, z >= c - priced))


@obligation("Optimal face", "a point meets the dual bound exactly when it is complementary at each variable")
def complementary_variables(cost: Real, x: Real) -> Claim:
    assume(in_unit_interval(x))
    loss = positive(cost) - cost * x  # this variable's part of the bound less the value; `cost` is c - A^T y
    at_its_bound = both(implies(cost > 0, x == 1), implies(cost < 0, x == 0))
    return Claim(both(loss >= 0, iff(loss == 0, at_its_bound)), twin=iff(loss == 0, either(x == 0, x == 1)))


@obligation("Optimal face", "and at each row: the row is full, or its dual is 0")
def complementary_rows(y: Real, load: Real, capacity: Real) -> Claim:
    assume(y >= 0, load <= capacity)
    loss = y * (capacity - load)
    return Claim(
        both(loss >= 0, iff(loss == 0, either(y == 0, load == capacity))), twin=iff(loss == 0, y == 0)
    )
