"""A whole run: which problems are put to the program, in what order, and how a failure is minimised."""

import re
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from refimpl.judging.conformance import QUOTA_FAMILIES
from refimpl.judging.conformance.generation import random_case
from refimpl.judging.conformance.judgement import UNSTEADY, Program, Result, Rules, examine, judge
from refimpl.judging.conformance.problem import Problem, fits_doubles, in_family, is_valid, problem_of
from refimpl.judging.conformance.shrinking import shrink
from refimpl.judging.conformance.suite import hard_cases
from refimpl.model.polytope import polytope_of

_TIMEOUT_COST = 100  # a run that hangs counts as so many in the budget for shrinking


class Scope(NamedTuple):
    """The problems that a program takes on. A failure is never shrunk out of them."""

    task: str = "solve"
    families: Sequence[str] = ("general",)
    doubles: bool = False

    def admits(self, problem: Problem) -> bool:
        return (
            any(in_family(problem, family) for family in self.families)
            and (not self.doubles or fits_doubles(problem))
            and is_valid(problem)
        )


class Record(NamedTuple):
    name: str
    result: Result
    seconds: float


class Minimum(NamedTuple):
    """A shrunk failure. It is `complete` unless the budget ran out, and `repeats` if a rerun failed too."""

    result: Result
    attempts: int
    complete: bool
    repeats: bool


def problems(scope: Scope, seed: str, count: int, max_variables: int) -> Iterator[tuple[str, Problem]]:
    """Yield the suite's cases within `scope`, and then `count` generated ones, with their names."""
    suites = dict.fromkeys(family if family in QUOTA_FAMILIES else "general" for family in scope.families)
    cases = {case.name: case for suite in suites for case in hard_cases(suite, doubles=scope.doubles)}
    for case in cases.values():
        if scope.admits(problem := problem_of(case, scope.task)):
            yield case.name, problem
    for number in range(1, count + 1):
        case = random_case(seed, number, scope.families[number % len(scope.families)], max_variables)
        yield case.name, problem_of(case, scope.task)


def run(
    named: Iterable[tuple[str, Problem]], program: Program, rules: Rules, keep_going: bool = False
) -> Iterator[Record]:
    """Yield a record for each problem, up to the first failure unless `keep_going`."""
    for name, problem in named:
        start = time.monotonic()
        result = examine(problem, program, rules)
        output = result.output._replace(stdout=b"", stderr=result.output.stderr[-4096:])  # records stay small
        yield Record(name, result._replace(output=output), time.monotonic() - start)
        if result.failed and not keep_going:
            return


def is_telling(problem: Problem) -> bool:
    """Whether `problem` leaves anything to decide. Passing only problems that do not shows nothing."""
    if not problem.epsilon:
        return any(0 < amount < 1 for amount in problem.vector)
    wanted = any(number and problem.fits_alone(j) for j, number in enumerate(problem.vector))
    return wanted and bool(polytope_of(problem.instance()).polytope.rows)


def minimise(failure: Result, program: Program, rules: Rules, scope: Scope, budget: int) -> Minimum:
    """Return a small problem on which the program fails in the same way, within `budget` attempts."""
    attempt = examine if failure.kind == UNSTEADY else judge
    smallest, attempts, spent, complete = failure, 0, 0, True

    def still_fails(problem: Problem) -> bool:
        nonlocal smallest, attempts, spent, complete
        if not complete or not scope.admits(problem):
            return False
        if spent >= budget:
            complete = False
            return False
        result = attempt(problem, program, rules)
        attempts, spent = attempts + 1, spent + (_TIMEOUT_COST if result.kind == "timeout" else 1)
        if _symptom(result) != _symptom(failure):
            return False
        smallest = result
        return True

    shrink(failure.problem, still_fails)
    again = attempt(smallest.problem, program, rules)
    return Minimum(again if again.failed else smallest, attempts, complete, again.failed)


def _symptom(result: Result) -> tuple[object, ...]:
    """Tell crashes apart by their last words, lest one turn into another, such as one on empty input."""
    if result.kind != "crash":
        return (result.kind,)
    last_line = result.output.stderr[-4096:].rstrip().rpartition(b"\n")[2]
    return result.message, re.findall(rb"[A-Za-z]+", last_line)[:3]
