"""Every check in turn, and a plain statement of what they have and have not shown."""

from fractions import Fraction
from typing import NamedTuple

from .alpha import check_alpha
from .errors import CheckError, quote_some
from .exact import show
from .instances import parse_instance
from .lottery import check_factors, check_lottery
from .model import Certificate
from .parsing import parse_certificate
from .parts import Part
from .payments import check_payments
from .ranges import parts_of
from .relaxation import check_relaxation, welfare_of
from .sameness import check_same


class _Figures(NamedTuple):
    value: Fraction
    alpha: Fraction
    epsilon: Fraction
    expected_welfare: Fraction
    outcomes: int
    proves: tuple[str, ...]
    does_not_prove: tuple[str, ...]


class Report(_Figures):
    """What a verified certificate shows. `value` is its point's welfare, and `outcomes` its lottery's length.

    `bound` is the LP optimum over X, or None where the point was given. It is no member of the tuple.
    """

    bound: Fraction | None = None

    def __repr__(self) -> str:  # the default one fails on numbers of over 4,300 digits
        return f"<Report: value {show(self.value)}, expected welfare {show(self.expected_welfare)}>"


def verify(document: object, instance: object = None) -> Report:
    """Return a report if every claim of the certificate `document` holds, or raise a CheckError.

    If a native `instance` document is given, the certificate must be about that same problem.
    """
    certificate = parse_certificate(document)
    if instance is not None:
        try:
            given = parse_instance(instance)
        except CheckError as error:
            raise error.within("the given instance") from None
        check_same(certificate.instance, given)
    check_factors(certificate)
    loss = certificate.alpha * (1 + certificate.epsilon)
    problem, relaxation = certificate.instance, certificate.relaxation
    parts, over_x = [Part(problem.rows, problem.oversized)], relaxation
    if certificate.range is not None:
        try:
            check_relaxation(problem, parts, over_x := certificate.range.bound)
        except CheckError as error:
            raise error.within("the bound over X") from None
        parts = parts_of(problem, certificate.range)
    if relaxation is None:
        parts[0].check(certificate.point)
    else:
        bounds = check_relaxation(problem, parts, relaxation)
    check_lottery(certificate, loss)
    if relaxation is not None and certificate.payments is not None:
        check_payments(problem, relaxation, bounds, certificate.payments, loss)
    if certificate.alpha_proof is not None:
        check_alpha(problem, certificate.alpha_proof, certificate.alpha)
    value = welfare_of(problem, certificate.point)
    report = Report(
        value,
        certificate.alpha,
        certificate.epsilon,
        value / loss,
        len(certificate.lottery.outcomes),
        *_statements(certificate, compared=instance is not None),
    )
    report.bound = None if over_x is None else over_x.value
    return report


def _statements(certificate: Certificate, compared: bool) -> tuple[tuple[str, ...], tuple[str, ...]]:
    given, inner = certificate.relaxation is None, certificate.range
    if given:
        proved = ["The given point keeps every constraint."]
    elif inner:
        proved = [
            f"The point x* is optimal over these constraints' inner range ({', '.join(inner.parts)}).",
            f"The LP optimum over all of X is {show(inner.bound.value)}: no outcome is worth more.",
        ]
    else:
        proved = [
            "The point x* is feasible and optimal for the LP relaxation, with oversized variables fixed at 0."
        ]
    proved.append("The probabilities are non-negative and sum to 1, and every outcome is feasible.")
    proved.append(f"The lottery's mean is exactly {'point' if given else 'x*'}/(alpha(1+epsilon)).")
    unproved = ["That the point is optimal, fair or the one you meant: optimality is not claimed."] * given
    if compared:
        proved.append("The certificate is about the given instance.")
    else:
        unproved.append("That the instance inside it is yours: none was given to compare.")
    if certificate.payments is not None:
        where = " over that range" if inner else ""
        proved.append(
            f"Every agent's price is its fractional VCG price{where}, and its expected payment follows."
        )
    else:
        unproved.append("Anything about payments: it holds none.")
    if certificate.alpha_proof is not None:
        proved.append("Alpha bounds the integrality gap of this polytope, whatever the values.")
    elif inner:
        unproved.append("That the range's other points have lotteries too.")
    elif not given:
        unproved.append("That this alpha would also serve for other values.")
    if given:
        unproved.append("That a draw was honest.")
    else:
        unproved.append("That alpha and epsilon were chosen without looking at the values.")
        unproved.append("That ties among optimal points were broken fairly, or that a draw was honest.")
    if certificate.ignored:
        unproved.append(f"Anything in these unknown fields: {quote_some(certificate.ignored)}.")
    return tuple(proved), tuple(unproved)
