"""The programs that Coq proves right and the Python take the same steps, and give the same lottery."""

import os
import subprocess
from collections import defaultdict
from fractions import Fraction
from pathlib import Path

import pytest
from flint import fmpq
from hypothesis import assume, example, given
from hypothesis import strategies as st

import refimpl
from refimpl.model.numbers import over_common_denominator, to_fmpq
from refimpl.model.polytope import Polytope
from refimpl.paper import pipeline
from refimpl.paper.algorithm_1 import iteration_bound
from refimpl.paper.lemma_1 import extended
from refimpl.paper.line_search import LITERAL, ROUNDED
from refimpl.paper.notation import QVector
from refimpl.verifiers.local_ratio import conflict, conflict_scale
from refimpl.verifiers.sparse import sparse_verifier
from tests.decomposition.spaces import KNAPSACK, PENTAGON, TRIANGLE, Space, problems, spaces

PROGRAM = Path(os.environ.get("REFIMPL_BUILD", Path(__file__).parents[2] / "build"), "extracted-paper")
MOST_STEPS = {"literal": 7, "rounded": 300, "clipped": 300}  # the literal method's numbers double each time

pytestmark = pytest.mark.skipif(not PROGRAM.exists(), reason="`make formal` has not been run")

HALF = Fraction(1, 2)
LINE, SQUARE = Space(1), Space(2)
epsilons = st.sampled_from([Fraction(3), Fraction(1), HALF, Fraction(1, 3), Fraction(1, 7), Fraction(2, 45)])


def spaced(numbers):
    return " ".join(map(str, numbers))


def run(*arguments, choose=None):
    """Return the program's lines by their first word, each as its rationals and its outcome."""
    lines = defaultdict(list)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([PROGRAM, *map(str, arguments)], **pipes) as process:
        for line in process.stdout:
            word, numbers, outcome = line.split(";")
            numbers = [Fraction(number) for number in numbers.split()]
            lines[word].append((numbers, frozenset(map(int, outcome.split()))))
            if word.startswith("ask"):
                print(spaced(choose(numbers)), file=process.stdin, flush=True)
    assert process.returncode == 0
    return lines


def as_lines(terms):
    return [([Fraction(str(number))], outcome) for outcome, number in terms]


def recorder(steps, method):
    def record(step):
        steps.append(step)
        assume(len(steps) <= MOST_STEPS[method])

    return record


@pytest.mark.parametrize(("method", "rule"), [("literal", LITERAL), ("rounded", ROUNDED)])
@given(problem=problems(), epsilon=epsilons)
@example(problem=(TRIANGLE, [HALF] * 3, TRIANGLE.best(2)), epsilon=Fraction(1, 10))
@example(problem=(PENTAGON, [HALF] * 5, PENTAGON.hostile(2)), epsilon=Fraction(1, 3))
@example(problem=(KNAPSACK, [HALF] * 4, KNAPSACK.hostile(2)), epsilon=Fraction(1, 4))
@example(problem=(LINE, [HALF], LINE.best()), epsilon=HALF)  # |μ| is exactly ε/√n
@example(problem=(SQUARE, [1, 1], SQUARE.best()), epsilon=HALF)  # δ is 0
@example(problem=(SQUARE, [HALF, 0], SQUARE.hostile()), epsilon=HALF)  # A takes a variable of weight 0
@example(problem=(LINE, [Fraction(1, 5000)], LINE.best()), epsilon=Fraction(1, 10**6))  # weights are refined
def test_the_paper_agrees_at_every_stage(method, rule, problem, epsilon):
    space, point, verifier = problem
    n, asked, steps = space.n, [], []

    def choose(weights):
        asked.append([Fraction(str(weights[k])) for k in range(n)])
        return frozenset(verifier.choose(asked[-1]))

    numerators, denominator = over_common_denominator(map(Fraction, point))
    t = fmpq(1) / to_fmpq(verifier.alpha) * QVector(dict(enumerate(numerators)), denominator)
    stages = pipeline.decompose(
        t, lambda mu: extended(choose, mu), n, to_fmpq(epsilon), rule, recorder(steps, method)
    )
    proved = run(method, verifier.alpha, epsilon, spaced(point), choose=verifier.choose)

    assert proved["bound"] == [([iteration_bound(n, to_fmpq(epsilon))], set())]
    assert asked == [weights for weights, _ in proved["ask"]]
    assert as_lines((step.x, step.delta) for step in steps) == proved["step"]
    assert as_lines(stages.near) == proved["near"]
    assert as_lines(stages.dominating) == proved["dominating"]
    assert as_lines(stages.exact) == proved["exact"]
    assert (stages.iterations, stages.weakenings) == (len(proved["step"]), len(proved["weakening"]))


@pytest.mark.parametrize("method", MOST_STEPS)
@given(problem=problems(), epsilon=epsilons)
def test_the_public_function_agrees(method, problem, epsilon):
    _, point, verifier = problem
    steps = []
    lottery = refimpl.decompose(point, verifier, epsilon, method=method, on_step=recorder(steps, method))
    proved = run(method, verifier.alpha, epsilon, spaced(point), choose=verifier.choose)

    assert as_lines((step.chosen, step.delta) for step in steps) == proved["step"]
    assert dict(lottery) == {outcome: p for [p], outcome in proved["exact"]}


@given(st.data())
def test_greedy_by_weight_agrees(data):
    n = data.draw(st.integers(1, 8))
    weights = data.draw(st.lists(st.integers(0, 4), min_size=n, max_size=n))
    rows = data.draw(st.lists(st.frozensets(st.integers(0, n - 1)), max_size=6))
    capacities = [data.draw(st.integers(1, 3)) for _ in rows]
    verifier = sparse_verifier(Polytope(n, [dict.fromkeys(row, 1) for row in rows], capacities))
    dense = [[b, *(int(j in row) for j in range(n))] for row, b in zip(rows, capacities, strict=True)]

    [(_, proved)] = run("greedy", spaced(weights), *map(spaced, dense))["chosen"]
    assert set(verifier.choose({j: w for j, w in enumerate(weights) if w})) == proved
    assert verifier.alpha == max(1, *(sum(j in row for row in rows) for j in range(n)))


@given(spaces())
def test_the_range_by_order_has_the_same_rows(space):
    rows = [{j: a for j, a in enumerate(weights) if a} for weights, _ in space.rows]
    polytope = Polytope(space.n, rows, [capacity for _, capacity in space.rows])
    dense = [spaced([capacity, *weights]) for weights, capacity in space.rows]
    scale = conflict_scale(polytope, 0)
    for k in range(1, space.n):
        [([proved], _)] = run("rivalry", 0, k, *dense)["rivalry"]
        assert Fraction(conflict(polytope, 0, k, scale), scale) == proved
