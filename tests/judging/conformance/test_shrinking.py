from itertools import count

from refimpl.judging.conformance.campaign import Scope, minimise
from refimpl.judging.conformance.generation import random_case
from refimpl.judging.conformance.judgement import judge
from refimpl.judging.conformance.problem import problem_of
from refimpl.judging.conformance.process import Output
from refimpl.judging.conformance.shrinking import shrink
from tests.judging.conformance.programs import EXACT, problem

LARGE = problem([([j % 7 + 1 for j in range(60)], 90), ([3] * 60, 70)], range(100, 160), "1/20")
CRASH = Output(b"", b"IndexError at 7", "crash", "status 1")


def minimised(program, case=LARGE, scope=None, budget=500):
    return minimise(judge(case, program, EXACT), program, EXACT, scope or Scope(), budget)


def test_a_large_problem_shrinks_to_what_matters_in_few_attempts():
    tried = []

    def fails(candidate):
        tried.append(candidate)
        return any(row.weights.count(7) >= 2 for row in candidate.rows)

    assert shrink(LARGE, fails) == problem([([7, 7], 0)], [0, 0])
    assert len(set(tried)) == len(tried) < 200


def test_shrinking_stays_within_the_scope():
    scope = Scope("decompose", ["multi-unit"], doubles=True)
    cases = (problem_of(random_case("0", number, "multi-unit", 8), "decompose") for number in count())
    case = next(case for case in cases if len(case.vector) > 5)

    def program(request):
        return Output(b'{"skip": "small"}') if '"n":0' in request or '"n":1' in request else CRASH

    smallest = minimised(program, case, scope).result.problem
    assert (len(smallest.vector), len(smallest.rows), scope.admits(smallest)) == (2, 1, True)


def test_one_crash_does_not_turn_into_another():
    def program(request):
        return CRASH._replace(stderr=b"ZeroDivisionError") if '"n":0' in request else CRASH

    assert len(minimised(program).result.problem.vector) == 1


def test_the_budget_bounds_the_attempts_and_a_hang_costs_much_of_it():
    def hangs_unless_small(request):
        return Output(b"", trouble="timeout") if len(request) > 700 else CRASH

    assert minimised(lambda request: CRASH, budget=0)[1:3] == (0, False)
    minimum = minimised(hangs_unless_small, budget=200)
    assert not minimum.complete
    assert minimum.result.kind == "timeout"
    assert minimum.attempts < 100


def test_a_failure_that_does_not_repeat_is_marked():
    runs = count()
    minimum = minimised(lambda request: Output(b'{"skip": "now"}') if next(runs) else CRASH, budget=5)
    assert (minimum.result.kind, minimum.result.problem, minimum.repeats) == ("crash", LARGE, False)
