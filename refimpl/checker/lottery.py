"""The claim that the lottery is a distribution over feasible outcomes with mean x*/(alpha (1 + epsilon))."""

from fractions import Fraction
from itertools import pairwise

from .errors import Refuted, quote, quote_some
from .exact import contrast, show
from .model import Certificate, Instance, Lottery
from .parts import columns_of

_Steps = list[tuple[frozenset[str], frozenset[str]]]  # what each outcome adds to the last, and removes


def check_factors(certificate: Certificate) -> None:
    """alpha >= 1 and epsilon >= 0."""
    if certificate.alpha < 1:
        raise Refuted(f"alpha is {show(certificate.alpha)}, which is below 1")
    if certificate.epsilon < 0:
        raise Refuted(f"epsilon is {show(certificate.epsilon)}, which is below 0")


def check_lottery(certificate: Certificate, loss: Fraction) -> None:
    """The three claims below hold. `loss` is alpha (1 + epsilon)."""
    steps = _steps(certificate.lottery.outcomes)
    _check_probabilities(certificate.lottery)
    _check_outcomes(certificate.instance, certificate.lottery.outcomes, steps)
    _check_mean(certificate, steps, loss)


def _steps(outcomes: list[frozenset[str]]) -> _Steps:
    """Neighbouring outcomes often differ little, so sums are carried from each to the next."""
    return [(now - before, before - now) for before, now in pairwise([frozenset(), *outcomes])]


def _check_probabilities(lottery: Lottery) -> None:
    """The probabilities are non-negative and sum to 1."""
    for k, weight in enumerate(lottery.weights):
        if weight < 0:
            raise Refuted(f"outcome {k + 1} has the negative probability {show(weight, lottery.total)}")
    mass = Fraction(sum(lottery.weights), lottery.total)
    if mass != 1:
        raise Refuted(f"the probabilities sum to {contrast(mass, Fraction(1))}")


def _check_outcomes(instance: Instance, outcomes: list[frozenset[str]], steps: _Steps) -> None:
    """Every outcome, even one of probability 0, keeps every constraint."""
    names, rows = list(instance.rows), list(instance.rows.values())
    columns = columns_of(rows, set[str]().union(*(added for added, _ in steps)))
    minimums, capacities = [row.minimum for row in rows], [row.capacity for row in rows]
    loads, suspects = [0] * len(rows), set(range(len(rows)))
    for k, (added, removed) in enumerate(steps):
        # A load that ends too low is so after its last fall, and one that ends too high after its last rise.
        for j in removed:
            for i, weight in columns[j].items():
                loads[i] = load = loads[i] - weight
                if load < minimums[i]:
                    suspects.add(i)
        for j in added:
            for i, weight in columns[j].items():
                loads[i] = load = loads[i] + weight
                if load > capacities[i]:
                    suspects.add(i)
        if broken := [i for i in suspects if not minimums[i] <= loads[i] <= capacities[i]]:
            weights, capacity, scale, minimum = rows[i := min(broken)]
            side, limit = ("capacity", capacity) if loads[i] > capacity else ("minimum", minimum)
            culprits = quote_some(j for j in weights if j in outcomes[k]) or "none of its variables"
            raise Refuted(
                f"outcome {k + 1} breaks constraint {quote(names[i])}: with {culprits} "
                f"it uses {show(loads[i], scale)}, and the {side} is {show(limit, scale)}"
            )
        suspects.clear()


def _check_mean(certificate: Certificate, steps: _Steps, loss: Fraction) -> None:
    """Each variable j is chosen with the probability x*[j] / loss."""
    (_, weights, total), (x, one) = certificate.lottery, certificate.point
    masses, to_come = dict.fromkeys(certificate.instance.variables, 0), total
    for (added, removed), weight in zip(steps, weights, strict=True):
        for j in added:  # it gains the weight of this outcome and of all later ones, until it is removed
            masses[j] += to_come
        for j in removed:
            masses[j] -= to_come
        to_come -= weight
    p, q = (total / (one * loss)).as_integer_ratio()
    for j, mass in masses.items():
        if mass * q != x.get(j, 0) * p:
            chances = contrast(Fraction(mass, total), x.get(j, 0) / (one * loss))
            point = "point" if certificate.relaxation is None else "x*"
            raise Refuted(
                f"the mean is not {point}/(alpha(1+epsilon)): {quote(j)} is chosen with probability {chances}"
            )
