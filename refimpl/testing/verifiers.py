"""The assertion for a verifier: search for weights on which it misses its alpha (Definition 2)."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from refimpl.decomposition.adapter import Verifier, numbered_form
from refimpl.errors import InputError, VerifierError, printable, quote, quote_some
from refimpl.judging.conformance.randomness import Draw, seeded
from refimpl.lp.maximize import best_vertex
from refimpl.model.instance import Instance, require_instance, welfare
from refimpl.model.numbers import Number, non_negative, over_common_denominator, to_short
from refimpl.model.polytope import NamedPolytope, Polytope, Vector, polytope_of
from refimpl.testing.lotteries import listing, sketch

_Weights = dict[int, int]  # positive, and numbered as in the polytope

_PATTERNS = 20  # of each kind; a large instance has too many to try all
_SHRINK_ATTEMPTS = 200


class _Trial(NamedTuple):
    """`ratio` is the LP optimum over the worth of the answer; a `fault` says why the answer will not do."""

    weights: _Weights
    ratio: Fraction
    fault: str | None


def assert_verifier(
    instance: Instance,
    verifier: Verifier,
    *,
    trials: int = 200,
    seed: str | int = 0,
    tolerance: Number = 0,
) -> Fraction:
    """Assert that `verifier` stays feasible and within its alpha of the exact LP, on all weights tried.

    The weights are the instance's values, patterns that mislead greedy rules, and `trials` random ones,
    half of which climb from the worst so far. They are whole numbers, and 0 for oversized variables.
    `tolerance` lets the ratio of LP to answer reach alpha (1 + tolerance), for a verifier in floats.

    Returns the worst ratio seen. That bounds the true alpha from below: a pass is no proof. Raises
    AssertionError with small weights that show the fault.
    """
    __tracebackhide__ = True
    space = polytope_of(require_instance(instance))
    if type(trials) is not int or trials < 0:
        raise InputError(f"trials must be a whole number from 0, not {quote(trials)}")
    attempt = _attempter(instance, space, verifier, 1 + non_negative(tolerance, "the tolerance"))
    draw, n = seeded(str(seed)), space.polytope.size
    worst = attempt({})

    def candidates() -> Iterator[_Weights]:
        for k in range(trials if n else 0):
            yield _random(draw, n) if 2 * k < trials else _neighbour(draw, n, worst.weights)

    for weights in chain([_values(instance, space)], _patterns(space.polytope), candidates()):
        if worst.fault:
            break
        trial = attempt(weights)
        if trial.fault or trial.ratio >= worst.ratio:
            worst = trial
    if worst.fault is None:
        return worst.ratio
    worst = _shrunk(worst, attempt)
    named = {space.names[j]: Fraction(weight) for j, weight in sorted(worst.weights.items())}
    lines = [worst.fault or "", *(sketch(instance, "weights", named) or [f"weights: {listing(named)}"])]
    raise AssertionError("\n  ".join(map(printable, lines)))


def _attempter(
    instance: Instance, space: NamedPolytope, verifier: Verifier, slack: Fraction
) -> Callable[[_Weights], _Trial]:
    numbered, _ = numbered_form(dict.fromkeys(instance.variables, 0), verifier, None)
    place = {name: k for k, name in enumerate(instance.variables)}

    def attempt(weights: _Weights) -> _Trial:
        try:
            answer = numbered.choose(Vector({place[space.names[j]]: w for j, w in weights.items()}, 1))
        except VerifierError as error:
            return _Trial(weights, Fraction(), error.cause)
        chosen = sorted(instance.variables[k] for k in answer)
        if oversized := [name for name in chosen if name not in space.position]:
            fault = f"the verifier chose {quote_some(oversized)}, which cannot be chosen even alone"
            return _Trial(weights, Fraction(), fault)
        outcome = [space.position[name] for name in chosen]
        if objection := space.objection(outcome):
            return _Trial(weights, Fraction(), f"the verifier chose {quote_some(chosen)}, which {objection}")
        x, q = best_vertex(space.polytope, weights, hint=True)
        optimum = Fraction(sum(weights[j] * amount for j, amount in x.items()), q)
        worth = sum(weights.get(j, 0) for j in outcome)
        if optimum <= worth * verifier.alpha * slack:
            return _Trial(weights, optimum / worth if worth else Fraction(1), None)
        remedy = f"alpha must be at least {to_short(optimum / worth)}" if worth else "no alpha would do"
        fault = (
            f"the verifier misses its alpha of {to_short(verifier.alpha)}: it chose {quote_some(chosen)}, "
            f"worth {to_short(worth)}, where the LP optimum is {to_short(optimum)}; so {remedy}"
        )
        return _Trial(weights, Fraction(), fault)

    return attempt


def _values(instance: Instance, space: NamedPolytope) -> _Weights:
    totals = welfare(instance)
    values, _ = over_common_denominator(totals.get(name, Fraction()) for name in space.names)
    return {j: value for j, value in enumerate(values) if value}


def _patterns(polytope: Polytope) -> Iterator[_Weights]:
    """Equal weights and equal densities, each also with one variable just ahead, so that greedy takes it."""
    n = polytope.size
    for base in [dict.fromkeys(range(n), 1), *polytope.rows[:_PATTERNS]]:
        yield dict(base)
    for j in range(min(n, _PATTERNS)):
        yield {j: 1}
        rows = [polytope.rows[i] for i in polytope.columns[j]]
        rivals = dict.fromkeys(chain([j], *rows), 1)
        for base in [rivals, *rows[:2]]:
            yield {k: 100 * weight + (k == j) for k, weight in base.items()}
        for row in rows[:2]:
            for k in sorted(row, key=row.__getitem__)[-2:]:
                yield {k: 100 * row[k], j: 100 * row[j] + 1}


def _random(draw: Draw, n: int) -> _Weights:
    top, share = 10 ** draw(0, 3), draw(1, 4)
    return {j: draw(1, top) for j in range(n) if draw(1, 4) <= share}


def _neighbour(draw: Draw, n: int, weights: _Weights) -> _Weights:
    top = max(weights.values(), default=1)
    scale = max(1, 1000 // top)
    changed = {j: weight * scale for j, weight in weights.items()}
    j, reach = draw(0, n - 1), max(1, top * scale >> draw(0, 6))
    changed[j] = changed.get(j, 0) + draw(-reach, reach)
    return {k: weight for k, weight in changed.items() if weight > 0}


def _shrunk(failure: _Trial, attempt: Callable[[_Weights], _Trial]) -> _Trial:
    """Each accepted change lowers the sum of the weights, and the attempts are counted."""
    attempts = 0
    while True:
        for weights in _plainer(failure.weights):
            if (attempts := attempts + 1) > _SHRINK_ATTEMPTS:
                return failure
            if (trial := attempt(weights)).fault:
                failure = trial
                break
        else:
            return failure


def _plainer(weights: _Weights) -> Iterator[_Weights]:
    items = list(weights.items())
    length = len(items) // 2
    while length:
        for start in range(0, len(items), length):
            yield dict(items[:start] + items[start + length :])
        length //= 2
    top = max(weights.values(), default=0)
    for new_top in (1, 2, 3, 10, 100):
        if new_top < top:
            yield {j: max(1, weight * new_top // top) for j, weight in items}
