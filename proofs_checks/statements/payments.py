"""From an optimal x*, an exact mean and VCG prices to truthfulness in expectation and individual rationality.

`gain` is v_i(x*), `others` the other agents' value at x*, and `without` the LP optimum without v_i.
"""

from types import SimpleNamespace
from unittest.mock import patch

from proofs_checks.engine.claims import Claim, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, iff, implies, positive, ratio
from proofs_checks.statements.coordinate import in_unit_interval
from refimpl.mechanism import payments
from refimpl.model.polytope import Polytope, Vector
from refimpl.model.vcg import charge, expected_payment, vcg_price, worth


@obligation("Payments", "values are not negative, so no point is worth more without an agent")
def monotone(own: Real, others: Real, x: Real) -> Claim:
    assume(own >= 0, x >= 0)
    point = {} if x == 0 else {"k": x}
    return summed(
        [worth({"k": others}, point), worth({"k": own + others}, point), own * x],
        lambda without, welfare, gain: both(gain >= 0, without == welfare - gain),
        twin=lambda without, welfare, gain: without == welfare,
    )


@obligation("Payments", "the price lies between 0 and v_i(x*)")
def price_range(gain: Real, others: Real, without: Real) -> Claim:
    assume(
        others <= without, without <= gain + others
    )  # x* is feasible without the agent, and optimal with it
    price = vcg_price(without, gain + others, gain)
    return Claim(both(price >= 0, price <= gain), twin=price < gain)


@obligation("Payments", "individual rationality: in each outcome the charge lies between 0 and its value")
def rational(price: Real, gain: Real, value: Real) -> Claim:
    assume(price >= 0, price <= gain, value >= 0)
    paid = charge(price, value, gain)
    return Claim(both(paid >= 0, paid <= value), twin=paid <= price)


@obligation("Payments", "the mean of the charges is the charge for the mean value")
def linear(price: Real, gain: Real, chance: Real, value: Real) -> Claim:
    assume(price >= 0, price <= gain)
    return summed(
        [chance * charge(price, value, gain), chance * value],
        lambda paid, mean: paid == charge(price, mean, gain),
        twin=lambda paid, mean: paid == price * mean,
    )


@obligation("Payments", "with the exact mean x*/(alpha (1 + eps)), that is the stated expected payment")
def expected(price: Real, gain: Real, alpha: Real, epsilon: Real) -> Claim:
    assume(price >= 0, price <= gain, alpha >= 1, epsilon >= 0)
    paid = charge(price, gain / (alpha * (1 + epsilon)), gain)
    return Claim(paid == expected_payment(price, alpha, epsilon), twin=paid == price / alpha)


@obligation("Payments", "with x* optimal and the mean exact, no report raises the expected utility")
def truthful(
    alpha: Real,
    epsilon: Real,
    without: Real,
    gain: Real,
    others: Real,
    gain_lying: Real,
    others_lying: Real,
    reported: Real,
) -> Claim:
    # A lie moves the optimum to a point x' of the same X, and changes neither alpha nor `without`.
    # At x' the agent's true value is `gain_lying`, and its reported value is `reported`.
    def utility(true: Real, reported: Real, others: Real) -> Real:
        price = vcg_price(without, reported + others, reported)
        return true / (alpha * (1 + epsilon)) - expected_payment(price, alpha, epsilon)

    assume(alpha >= 1, epsilon >= 0, gain + others >= gain_lying + others_lying)  # x* is optimal
    honest, lying = utility(gain, gain, others), utility(gain_lying, reported, others_lying)
    return Claim(honest >= lying, twin=gain >= gain_lying)  # the twin has no payments


@obligation("Shared pairs", "removing the values v >= 0 lowers the least sum(z) by the sum of min(z, v)")
def correction(cost: Real, v: Real) -> Claim:
    assume(v >= 0)
    z = positive(cost)
    return summed(
        [positive(cost - v), z, min(z, v), v],
        lambda without, whole, corrections, _: without == whole - corrections,
        twin=lambda without, whole, _, values: without == whole - values,
    )


@obligation(
    "Shared pairs", "the solver reuses a pair exactly when its value meets its bound (on 1 row, 2 variables)"
)
def reuse(c0: Real, c1: Real, v0: Real, v1: Real, x0: Real, x1: Real, y: Real) -> Claim:
    assume(v0 >= 0, v1 >= 0, y >= 0, in_unit_interval(x0, x1))
    program: Real = SimpleNamespace(polytope=Polytope(2, [{0: 2, 1: 3}], [4]), values=[c0, c1])
    with patch.object(payments, "Fraction", ratio):
        pair = payments._Pair(program, Vector({0: 5 * x0, 1: 5 * x1}, 5), Vector({0: 7 * y}, 7))
        answer = pair.answer(((0, v0), (1, v1)))
    value = (c0 - v0) * x0 + (c1 - v1) * x1
    bound = 4 * y + positive(c0 - v0 - 2 * y) + positive(c1 - v1 - 3 * y)
    reused = answer is not None
    return Claim(
        both(iff(reused, value == bound), answer is None or answer.optimum == value),
        twin=implies(reused, value == c0 * x0 + c1 * x1),
    )
