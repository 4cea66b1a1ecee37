"""Put one problem to a program, and judge what comes back."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeAlias

from refimpl.errors import InputError, LimitError, printable, quote
from refimpl.formats.lotteries.lottery import from_document
from refimpl.judging.conformance.problem import Problem
from refimpl.judging.conformance.process import Output
from refimpl.judging.conformance.protocol import Answer, read_reply, request_text
from refimpl.judging.judge import certify
from refimpl.judging.verdict import Verdict
from refimpl.model.numbers import to_short

Program: TypeAlias = Callable[[str], Output]

UNSTEADY = "unsteady alpha"

_ROUNDING = Fraction(1, 10**6)  # an error below this may be no more than floating point


class Rules(NamedTuple):
    """What a reply must meet. Without `max_alpha`, alpha may be max(2, m + 1) for m rows."""

    tolerance: Fraction = Fraction()
    max_alpha: Fraction | None = None
    implicit_empty: bool = False
    may_skip: bool = True


class Result(NamedTuple):
    """`kind` is "passed", "skipped", or the kind of failure. `error` is the tolerance that a pass needed."""

    problem: Problem
    output: Output
    kind: str
    message: str = ""
    alpha: Fraction = Fraction()
    epsilon: Fraction = Fraction()
    error: Fraction = Fraction()

    @property
    def failed(self) -> bool:
        return self.kind not in ("passed", "skipped")


def examine(problem: Problem, program: Program, rules: Rules) -> Result:
    """Judge the program on `problem` and on its twin, and require the same alpha and epsilon of both."""
    result = judge(problem, program, rules)
    twin = _twin(problem)
    if result.kind != "passed" or twin == problem or not problem.epsilon:  # with no loss, both are fixed
        return result
    other = judge(twin, program, rules)
    if other.kind != "passed":
        return other if other.failed else result
    for name, here, there in (
        ("alpha", result.alpha, other.alpha),
        ("epsilon", result.epsilon, other.epsilon),
    ):
        if here != there:
            letter, what = ("c", "values") if problem.task == "solve" else ("x", "point")
            message = (
                f"{name} is {to_short(here, 17)} here, but {to_short(there, 17)} on the same polytope with "
                f"{letter} = ({', '.join(map(to_short, twin.vector))}). It must not depend on the {what}, "
                "or the mechanism is not truthful"
            )
            return result._replace(kind=UNSTEADY, message=message)
    return result._replace(error=max(result.error, other.error))


def _twin(problem: Problem) -> Problem:
    """Return the same polytope with a single non-zero value, or with none if that is `problem` itself."""
    n = len(problem.vector)
    last = max(filter(problem.fits_alone, range(n)), default=None)
    vector = tuple(Fraction(j == last) for j in range(n))
    return problem._replace(vector=(Fraction(),) * n if vector == problem.vector else vector)


def judge(problem: Problem, program: Program, rules: Rules) -> Result:
    """Judge one run of the program. No reply, however bad, raises an error."""
    output = program(request_text(problem))
    result = partial(Result, problem, output)
    if output.trouble:
        return result(output.trouble, output.cause)
    try:
        answer = read_reply(output.stdout, problem.epsilon)
        if isinstance(answer, str):
            if rules.may_skip:
                return result("skipped", printable(answer[:200]))
            return result("skip", f"the program skipped the case, which --no-skip forbids: {quote(answer)}")
        if complaint := _objection_to_terms(answer, problem, rules):
            return result("alpha", complaint)
        verdict = _verdict(answer, problem, rules)
    except (InputError, LimitError) as error:
        return result("garbage", f"the reply cannot be used: {error}")
    needed = verdict.needed_tolerance or Fraction()
    if verdict:
        return result("passed", "", answer.alpha, answer.epsilon, needed)
    message = f"with alpha {to_short(answer.alpha)}, {verdict.witness}"
    if not rules.tolerance and 0 < needed < _ROUNDING:
        message += ". A program in floating point needs a --tolerance, such as 1e-9"
    return result("infeasible" if verdict.infeasible else "wrong lottery", message)


def _objection_to_terms(answer: Answer, problem: Problem, rules: Rules) -> str | None:
    """A large alpha or epsilon makes any mean easy to reach, so neither is the program's to choose freely."""
    alpha, slack = to_short(answer.alpha, 17), 1 + rules.tolerance
    if answer.alpha < 1:
        return f"alpha is {alpha}, and must be at least 1"
    if not problem.epsilon and answer.alpha > 1:
        return f"alpha is {alpha}, but in this family the mean must be the point itself"
    if rules.max_alpha is None and answer.alpha > (general := max(2, len(problem.rows) + 1)) * slack:
        return (
            f"alpha is {alpha}, but {general} can be reached on any packing polytope with this many rows. "
            "If the program promises no better, give --max-alpha"
        )
    if rules.max_alpha is not None and answer.alpha > rules.max_alpha * slack:
        return f"alpha is {alpha}, and --max-alpha is {to_short(rules.max_alpha, 17)}"
    if answer.epsilon > problem.epsilon * slack:
        return f"epsilon is {to_short(answer.epsilon, 17)}, above the request's {to_short(problem.epsilon)}"
    return None


def _verdict(answer: Answer, problem: Problem, rules: Rules) -> Verdict:
    instance = problem.instance()
    return certify(
        instance,
        from_document(answer.document, instance.variables),
        point=None if problem.task == "solve" else problem.point(),
        alpha=answer.alpha,
        epsilon=answer.epsilon,
        tolerance=rules.tolerance,
        implicit_empty=rules.implicit_empty,
    )
