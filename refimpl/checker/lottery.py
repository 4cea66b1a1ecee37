"""The claim that the lottery is a distribution over feasible outcomes with mean x*/(alpha (1 + epsilon))."""

from collections import Counter
from fractions import Fraction
from itertools import chain

from .errors import Refuted, quote, quote_some
from .exact import contrast, show
from .model import Certificate, Instance, Lottery

_Holders = dict[str, list[int]]  # for each variable, the outcomes that choose it, counted from 0


def check_factors(certificate: Certificate) -> None:
    """alpha >= 1 and epsilon >= 0."""
    if certificate.alpha < 1:
        raise Refuted(f"alpha is {show(certificate.alpha)}, which is below 1")
    if certificate.epsilon < 0:
        raise Refuted(f"epsilon is {show(certificate.epsilon)}, which is below 0")


def check_lottery(certificate: Certificate, loss: Fraction) -> None:
    """The three claims below hold. `loss` is alpha (1 + epsilon)."""
    holders: _Holders = {j: [] for j in certificate.instance.variables}
    for k, outcome in enumerate(certificate.lottery.outcomes):
        for j in outcome:
            holders[j].append(k)
    _check_probabilities(certificate.lottery)
    _check_outcomes(certificate.instance, holders, len(certificate.lottery.outcomes))
    _check_mean(certificate, holders, loss)


def _check_probabilities(lottery: Lottery) -> None:
    """The probabilities are non-negative and sum to 1."""
    for k, weight in enumerate(lottery.weights):
        if weight < 0:
            raise Refuted(f"outcome {k + 1} has the negative probability {show(weight, lottery.total)}")
    mass = Fraction(sum(lottery.weights), lottery.total)
    if mass != 1:
        raise Refuted(f"the probabilities sum to {contrast(mass, Fraction(1))}")


def _check_outcomes(instance: Instance, holders: _Holders, count: int) -> None:
    """Every outcome, even one of probability 0, keeps every constraint."""
    for name, (weights, capacity, scale, minimum) in instance.rows.items():
        loads = _loads(weights, holders)
        if loads and max(loads.values()) > capacity:
            k, limit = min(k for k in loads if loads[k] > capacity), f"capacity is {show(capacity, scale)}"
        elif minimum and (len(loads) < count or min(loads.values()) < minimum):
            k = next(k for k in range(count) if loads.get(k, 0) < minimum)
            limit = f"minimum is {show(minimum, scale)}"
        else:
            continue
        culprits = quote_some(j for j in weights if k in holders[j]) or "none of its variables"
        raise Refuted(
            f"outcome {k + 1} breaks constraint {quote(name)}: with {culprits} "
            f"it uses {show(loads.get(k, 0), scale)}, and the {limit}"
        )


def _loads(weights: dict[str, int], holders: _Holders) -> dict[int, int]:
    """Return the load that each outcome puts on one row, where it is not 0."""
    if set(weights.values()) == {1}:
        return Counter(chain.from_iterable(map(holders.__getitem__, weights)))
    loads: dict[int, int] = {}
    for j, weight in weights.items():
        for k in holders[j]:
            loads[k] = loads.get(k, 0) + weight
    return loads


def _check_mean(certificate: Certificate, holders: _Holders, loss: Fraction) -> None:
    """Each variable j is chosen with the probability x*[j] / loss."""
    (_, weights, total), (x, one) = certificate.lottery, certificate.point
    p, q = (total / (one * loss)).as_integer_ratio()
    for j, outcomes in holders.items():
        weight = sum(map(weights.__getitem__, outcomes))
        if weight * q != x.get(j, 0) * p:
            chances = contrast(Fraction(weight, total), x.get(j, 0) / (one * loss))
            raise Refuted(
                f"the mean is not x*/(alpha(1+epsilon)): {quote(j)} is chosen with probability {chances}"
            )
