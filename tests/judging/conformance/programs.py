"""Programs under test that run in this process, since starting one costs more than judging it."""

import json
import runpy
import traceback
from fractions import Fraction
from pathlib import Path

import refimpl
from refimpl.judging.conformance import campaign
from refimpl.judging.conformance.judgement import Rules
from refimpl.judging.conformance.problem import Problem, Row, instance_of
from refimpl.judging.conformance.process import Output
from refimpl.judging.conformance.report import Report

EXAMPLES = Path(__file__).parents[3] / "examples" / "implementations"
FLOATS = Rules(tolerance=Fraction(1, 10**9))
EXACT = Rules()


def example(name):
    return runpy.run_path(str(EXAMPLES / name))


def program(answer):
    """Turn a function from a request to a reply into a program."""

    def run(request):
        try:
            return Output(json.dumps(answer(json.loads(request)), default=str).encode())
        except ArithmeticError:
            return Output(b"", traceback.format_exc().encode(), "crash", "the program exited with status 1")

    return run


def exact_answer(request, **options):
    """Answer with refimpl itself, from the request's exact numbers."""
    data = request["exact"]
    instance = instance_of(zip(data["A"], data["b"], strict=True), data.get("c", [0] * request["n"]))
    if request["task"] == "solve":
        certificate = refimpl.solve(instance, **({"epsilon": data["epsilon"], "hint": False} | options))
        lottery, terms = certificate.lottery, {"alpha": certificate.alpha, "epsilon": certificate.epsilon}
    else:
        verifier = refimpl.verifier_for(instance)
        point = dict(zip(instance.variables, data["x"], strict=True))
        lottery, terms = refimpl.decompose(point, verifier, data["epsilon"]), {"alpha": verifier.alpha}
    return terms | {"lottery": [{"probability": p, "chosen": sorted(y)} for y, p in lottery.items()]}


def problem(rows, vector, epsilon=1, task="solve"):
    exact_rows = tuple(Row(tuple(map(Fraction, a)), Fraction(b)) for a, b in rows)
    return Problem(task, exact_rows, tuple(map(Fraction, vector)), Fraction(epsilon))


def conform(answer, rules, task="solve", cases=100, families=("general",)):
    scope = campaign.Scope(task, families, doubles=rules.tolerance > 0)
    records = list(campaign.run(campaign.problems(scope, "0", cases, 8), program(answer), rules))
    last = records[-1].result
    minimum = campaign.minimise(last, program(answer), rules, scope, 500) if last.failed else None
    return Report(records, minimum=minimum)
