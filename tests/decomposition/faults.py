"""For each run-time check of the decomposition, faults that it guards against.

Run as a module, this prints which check each fault set off. It has no `assert`, so it works under -O.
"""

import json
from collections.abc import Callable
from contextlib import contextmanager, nullcontext
from typing import NamedTuple
from unittest.mock import patch

from flint import fmpq

import refimpl
from refimpl.decomposition import by_the_paper, clipped, lossless, padding, pipeline, weakening
from refimpl.decomposition.numbered import EMPTY, NumberedLottery
from refimpl.decomposition.verifier import NumberedVerifier
from refimpl.model.polytope import Vector
from refimpl.paper import algorithm_1, algorithm_2, lemma_1, line_search, theorem_2
from refimpl.paper.line_search import Move, StepRule
from refimpl.paper.notation import QVector


def top(count, alpha):
    """Return the verifier that chooses the `count` heaviest variables."""
    calls = iter(range(5000))  # a missing check ends in StopIteration, not in a hang

    def choose(weights):
        next(calls)
        return sorted(range(len(weights)), key=weights.__getitem__, reverse=True)[:count]

    return refimpl.Verifier(choose, alpha)


def triangle(method="clipped", verifier=None, epsilon="1/10", polytope=None):
    verifier = verifier or top(1, 2)
    return lambda: refimpl.decompose(["1/2"] * 3, verifier, epsilon, method=method, polytope=polytope)


def answering(*answer):
    return refimpl.Verifier(lambda weights: answer, 2)


def two_of_three():
    return refimpl.decompose(["2/3"] * 3, top(2, 1), method="lossless")


def extend():
    return refimpl.extend(answering(0, 1), [1, -1, 0])


def pad(only_shortfall=True):
    return refimpl.pad({(0,): "1/2", (): "1/2"}, ["1/2", "1/4"], "1/2", only_shortfall=only_shortfall)


def pad_by_the_paper():
    return pad(only_shortfall=False)


def weaken_by_the_paper():
    return algorithm_2.algorithm_2([(frozenset([0, 1, 2]), fmpq(1))], QVector({0: 4, 1: 1, 2: 4}, 4), 3)


def weaken():
    return refimpl.weaken({(0, 1, 2): 1}, [1, "1/4", 1])


def spoiled(owner, name, spoil):
    """Pass the results of a function through `spoil`."""
    function = getattr(owner, name)
    return patch.object(owner, name, lambda *arguments: spoil(function(*arguments)))


@contextmanager
def stepping(move):
    rule = StepRule(lambda *_: move, 1024)
    with patch.dict(by_the_paper.RULES, rounded=rule), patch.object(clipped, "ROUNDED", rule):
        yield


def less_each(amount):
    return lambda gaps: Vector({k: max(0, gap - amount) for k, gap in gaps.numerators.items()}, 1)


def stale_columns():
    """After peeling, the verifier's outcome is the first one again, and nobody checks its worth."""
    answers = iter([{0, 1}, {2}, {0, 1}])
    return patch.object(NumberedVerifier, "beyond", lambda *_: (frozenset(next(answers)), 0))


class Fault(NamedTuple):
    statement: str
    description: str
    run: Callable[[], object]
    injection: Callable[[], object] = nullcontext


FAULTS = [
    Fault("Definition 2, answer", "an unknown variable", triangle(verifier=answering(7))),
    Fault(
        "Definition 2, feasibility",
        "two that conflict",
        triangle(verifier=answering(0, 1), polytope=lambda y: len(y) < 2),
    ),
    Fault("Definition 2, guarantee", "a false alpha", triangle(verifier=top(1, 1))),
    Fault(
        "Lemma 1, identity",
        "a negative variable stays",
        extend,
        lambda: spoiled(lemma_1, "extended_bit", lambda _: 1),
    ),
    Fault(
        "Lemma 1, identity",
        "a positive variable goes",
        extend,
        lambda: spoiled(lemma_1, "extended_bit", lambda _: 0),
    ),
    Fault(
        "Lemma 1, identity",
        "the verifier is shown a negative weight",
        extend,
        lambda: patch.object(lemma_1, "positive_part", int),
    ),
    Fault(
        "Theorem 1, separation",
        "the new point is lost",
        triangle(),
        lambda: spoiled(NumberedVerifier, "beyond", lambda _: (EMPTY, 0)),
    ),
    Fault(
        "Theorem 1, room for rounding",
        "the line search stands still",
        triangle(),
        lambda: spoiled(line_search, "best_delta", lambda delta: delta / delta),
    ),
    Fault(
        "Theorem 1, room for rounding",
        "the weight is rounded to 0",
        triangle(),
        lambda: spoiled(line_search, "nearest", lambda _: 0),
    ),
    Fault(
        "Theorem 1, recurrence", "the step is too short", triangle("rounded"), lambda: stepping(Move(1, 1))
    ),
    Fault(
        "Theorem 1, recurrence", "the step is too long", triangle("rounded"), lambda: stepping(Move(1, 10**6))
    ),
    Fault(
        "Theorem 1, iteration bound",
        "the loop misses its end",
        triangle("rounded", epsilon=2),
        lambda: spoiled(algorithm_1, "precision_slack", lambda _: -1),
    ),
    Fault("Lemma 2", "a variable never fits", lambda: refimpl.decompose([1, "1/1000"], answering(0))),
    Fault(
        "Theorem 2, L1 bound",
        "Algorithm 1 stops early",
        triangle("rounded"),
        lambda: spoiled(algorithm_1, "precision_slack", lambda _: 0),
    ),
    Fault(
        "Theorem 2, total mass",
        "too little of the empty outcome",
        pad,
        lambda: spoiled(padding, "filler", lambda _: 0),
    ),
    Fault(
        "Theorem 2, total mass",
        "too much of the empty outcome",
        pad,
        lambda: spoiled(padding, "filler", lambda weight: weight + 1),
    ),
    Fault("Theorem 2, domination", "no padding", pad, lambda: spoiled(padding, "shortfall", less_each(100))),
    Fault(
        "Theorem 3, step bound",
        "a step moves nothing",
        weaken,
        lambda: spoiled(weakening, "moved", lambda _: 0),
    ),
    Fault(
        "Theorem 3, support growth",
        "the surplus moves in two parts",
        weaken,
        lambda: spoiled(weakening, "moved", lambda amount: min(amount, 2)),
    ),
    Fault(
        "Theorem 3, exactness",
        "the whole outcome is weakened",
        weaken,
        lambda: spoiled(weakening, "moved", lambda _: 4),
    ),
    Fault(
        "Theorem 3, exactness",
        "an empty outcome too many",
        weaken,
        lambda: spoiled(
            weakening,
            "aligned",
            lambda pair: (NumberedLottery(pair[0].weights | {EMPTY: 1}, pair[0].total), pair[1]),
        ),
    ),
    Fault(
        "Definition 1, feasibility", "the polytope is not a packing", triangle(polytope=lambda y: len(y) == 1)
    ),
    Fault(
        "Definition 1, feasibility",
        "only the last outcome is refused",
        lambda: refimpl.decompose([1, "1/2"], top(2, 1), method="lossless", polytope=lambda y: 1 in y),
    ),
    Fault(
        "Theorem 2, domination",
        "a little too little padding",
        lambda: refimpl.pad({(): 1}, ["7/8"], 1),
        lambda: spoiled(padding, "shortfall", less_each(1)),
    ),
    Fault("Definition 2, guarantee", "a false alpha, in the paper", triangle("rounded", top(1, 1))),
    Fault(
        "Lemma 2",
        "a variable never fits, in the paper",
        lambda: refimpl.decompose([1, "1/1000"], answering(0), method="rounded"),
    ),
    Fault(
        "Theorem 1, separation",
        "A' loses the new point",
        triangle("rounded"),
        lambda: spoiled(by_the_paper, "extended", lambda _: EMPTY),
    ),
    Fault("Theorem 1, recurrence", "the clipped step is too short", triangle(), lambda: stepping(Move(1, 1))),
    Fault(
        "Theorem 1, iteration bound",
        "the clipped bound is too low",
        triangle(),
        lambda: spoiled(clipped, "iteration_bound", lambda _: 1),
    ),
    Fault(
        "Theorem 2, L1 bound",
        "the shortfall is overstated",
        pad,
        lambda: spoiled(padding, "shortfall", less_each(-100)),
    ),
    Fault(
        "Theorem 2, total mass",
        "no origin",
        pad_by_the_paper,
        lambda: spoiled(theorem_2, "filler", lambda _: 0),
    ),
    Fault(
        "Theorem 2, domination", "no e^k", pad_by_the_paper, lambda: spoiled(theorem_2, "gap", lambda _: 0)
    ),
    Fault(
        "Theorem 3, step bound",
        "y keeps its weight",
        weaken_by_the_paper,
        lambda: spoiled(algorithm_2, "moved", lambda _: 0),
    ),
    Fault(
        "Theorem 3, support growth",
        "y is split twice",
        weaken_by_the_paper,
        lambda: spoiled(algorithm_2, "moved", lambda amount: min(amount, fmpq(1, 2))),
    ),
    Fault(
        "Theorem 3, exactness",
        "y loses all its weight",
        weaken_by_the_paper,
        lambda: spoiled(algorithm_2, "moved", lambda _: fmpq(1)),
    ),
    Fault(
        "Lossless, peeling",
        "nothing is subtracted",
        two_of_three,
        lambda: patch.object(lossless, "peeled", lambda remainder, _: (1, remainder)),
    ),
    Fault("Lossless, new column", "an old outcome comes back", two_of_three, stale_columns),
    Fault(
        "Lossless, total mass",
        "no columns are generated",
        two_of_three,
        lambda: patch.object(
            lossless,
            "_generate_columns",
            lambda *_: NumberedLottery({frozenset([0, 1]): 2, frozenset([2]): 2}, 3),
        ),
    ),
    Fault(
        "Lossless, support",
        "the weights are not basic",
        lambda: refimpl.decompose(["1/2"] * 2, top(2, 1), method="lossless"),
        lambda: spoiled(
            pipeline,
            "dominate",
            lambda _: (NumberedLottery(dict.fromkeys(map(frozenset, [(), (0,), (1,), (0, 1)]), 1), 4), 1),
        ),
    ),
]


def fired(fault):
    """Return the statement of the check that `fault` sets off, or None."""
    try:
        with fault.injection():
            fault.run()
    except refimpl.InvariantError as error:
        return error.statement
    return None


if __name__ == "__main__":
    print(json.dumps({"asserts": __debug__, "fired": [fired(fault) for fault in FAULTS]}))
