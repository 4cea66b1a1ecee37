"""The checker's own code accepts exactly what the mathematics asks for.

Its functions run here unchanged, on symbols: for all values, but on one small shape each, which the
title names. The denominators are distinct primes, so a misplaced one cannot cancel. Only
`Fraction` and the wording of messages are replaced.
"""

from collections.abc import Callable
from contextlib import ExitStack
from fractions import Fraction
from types import SimpleNamespace
from unittest.mock import patch

from proofs_checks.engine.claims import Claim, obligation
from proofs_checks.engine.symbols import Real, assume, both, iff, implies, positive, ratio
from proofs_checks.statements.coordinate import in_unit_interval
from refimpl.checker import duality, local_ratio, parts, payments, relaxation
from refimpl.checker.errors import Refuted
from refimpl.checker.exact import Vector
from refimpl.checker.model import Agent, Instance, Pair, Payment, Relaxation, Row
from refimpl.model.vcg import expected_payment, vcg_price


def run(check: Callable[..., Real], *arguments: Real) -> tuple[bool, Real]:
    """Return whether `check` accepts, and its result."""
    stand_ins = {"Fraction": ratio, "show": lambda *_: "", "contrast": lambda *_: ""}
    with ExitStack() as stack:
        for module in (parts, duality, relaxation, payments, local_ratio):
            stack.enter_context(patch.dict(vars(module), stand_ins))
        try:
            return True, check(*arguments)
        except Refuted:
            return False, None


def over(denominator: int, **entries: Real) -> Vector:
    return Vector({name: entry * denominator for name, entry in entries.items()}, denominator)


def row(scale: int, capacity: Real, **weights: Real) -> Row:
    return Row(over(scale, **weights).numerators, capacity * scale, scale)


def instance(rows: dict[str, Row], welfare: Vector, agents: dict[str, Agent] | None = None) -> Instance:
    """The variables j and k fit, and "big" is oversized."""
    return Instance(dict.fromkeys(["j", "k", "big"]), rows, agents or {}, {}, frozenset(["big"]), welfare)


def whole(problem: Instance) -> parts.Part:
    return parts.Part(problem.rows, problem.oversized)


def priced(problem: Instance, y: Vector) -> duality.Bound:
    return duality.priced([duality.unpriced(whole(problem), problem)], y)[0]


@obligation("Checker", "it accepts a point exactly when it lies in X (on 2 rows, 2 variables)")
def feasibility(xj: Real, xk: Real, a: Real, b: Real, c: Real, first: Real, second: Real) -> Claim:
    problem = instance({"p": row(2, first, j=a, k=b, big=9), "q": row(3, second, k=c)}, over(1))
    accepted, _ = run(whole(problem).check, over(5, j=xj, k=xk))
    inside = both(in_unit_interval(xj, xk), a * xj + b * xk <= first, c * xk <= second)
    return Claim(iff(accepted, inside), twin=implies(accepted, c * xk < second))


@obligation("Checker", "it accepts y and z exactly when weak duality does, with that bound (the same)")
def duals(
    cj: Real,
    ck: Real,
    a: Real,
    b: Real,
    c: Real,
    first: Real,
    second: Real,
    yp: Real,
    yq: Real,
    zj: Real,
    zk: Real,
) -> Claim:
    rows = {"p": row(2, first, j=a, k=b, big=9), "q": row(3, second, k=c)}
    problem = instance(rows, over(5, j=cj, k=ck, big=100))
    y, z = over(7, p=yp, q=yq), over(11, j=zj, k=zk)
    accepted, bound = run(lambda: relaxation.stated_bound(problem, priced(problem, y), z))
    serve = both(yp >= 0, yq >= 0, zj >= 0, zk >= 0, a * yp + zj >= cj, b * yp + c * yq + zk >= ck)
    return Claim(
        both(iff(accepted, serve), not accepted or bound == first * yp + second * yq + zj + zk),
        twin=implies(accepted, a * yp >= cj),
    )


@obligation("Checker", "it accepts a price exactly when a pair proves it, by the shipped formulas (1 row)")
def prices(
    cj: Real,
    ck: Real,
    v: Real,
    xj: Real,
    xk: Real,
    y: Real,
    optimum: Real,
    star: Real,
    price: Real,
    mean: Real,
) -> Claim:
    assume(cj >= 0, ck >= 0, v >= 0, y >= 0, in_unit_interval(xj, xk), 2 * xj + 3 * xk <= 4)
    assume(in_unit_interval(star))  # the relaxation has been checked
    problem = instance({"p": row(2, 4, j=2, k=3)}, over(15, j=cj, k=ck), {"A": Agent(over(3, j=v), {})})
    value: Real = SimpleNamespace(as_integer_ratio=lambda: (optimum * 7, 7))
    own = Relaxation(value, Pair(over(11, j=star), over(1)), None)
    alpha, epsilon = Fraction(3, 2), Fraction(1, 4)
    stated = Payment((mean * 13, 13), (price * 17, 17), Pair(over(19, j=xj, k=xk), over(23, p=y)))
    accepted, _ = run(
        payments.check_payments,
        problem,
        own,
        [priced(problem, over(1))],
        {"A": stated},
        alpha * (1 + epsilon),
    )
    without = (cj - v) * xj + ck * xk
    proved = without == 4 * y + positive(cj - v - 2 * y) + positive(ck - 3 * y)
    right = both(
        price == vcg_price(without, optimum, v * star), mean == expected_payment(price, alpha, epsilon)
    )
    return Claim(iff(accepted, both(proved, right)), twin=iff(accepted, right))


@obligation("Checker", "a cover that it accepts bounds x(N(j)) on X (on 3 cliques, 4 variables)")
def covers(yp: Real, yq: Real, yr: Real, xj: Real, xk: Real, xl: Real, xm: Real) -> Claim:
    assume(in_unit_interval(xj, xk, xl, xm), xj + xk <= 1, xk + xl + xm <= 1, xl + xj <= 1)
    cliques = {"p": {"j", "k"}, "q": {"k", "l", "m"}, "r": {"l", "j"}}
    accepted, bound = run(local_ratio._cover_bound, "j", over(5, p=yp, q=yq, r=yr), {"j", "k", "l"}, cliques)
    if not accepted:
        return Claim(positive(-yp) + positive(-yq) + positive(-yr) > 0, twin=True)
    stated = yp + yq + yr + positive(1 - yp - yr) + positive(1 - yp - yq) + positive(1 - yq - yr)
    return Claim(both(bound == stated, xj + xk + xl <= bound), twin=xj + xk + xl < bound)
