"""Requests and replies as text. docs/conform.md specifies them, down to the order of the keys."""

import json
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from refimpl.errors import InputError, quote
from refimpl.formats.text import jsontext
from refimpl.formats.text.source import Source
from refimpl.judging.conformance import TASKS
from refimpl.judging.conformance.problem import Numbers, Problem, Row, is_valid
from refimpl.model.numbers import exact, non_negative, to_text

FORMAT = "refimpl-request"
VERSIONS = (1, 2)  # the quota families have the second

_VECTOR = {"solve": "c", "decompose": "x"}
_LARGEST_DOUBLE = Fraction(sys.float_info.max)


class Answer(NamedTuple):
    """A reply that is not a skip. `document` holds the lottery, which `certify` reads."""

    alpha: Fraction
    epsilon: Fraction
    document: dict[str, Any]


def request_text(problem: Problem) -> str:
    """Return the request: one line of ASCII, with the doubles first and the exact numbers after."""
    header = {"format": FORMAT, "version": VERSIONS[not problem.epsilon], "task": problem.task}
    sizes = {"n": len(problem.vector), "m": len(problem.rows)}
    exactly = _data(problem, to_text) | _quota_data(problem, to_text)
    document = header | sizes | _data(problem, _double) | {"exact": exactly} | _quota_data(problem, _double)
    return json.dumps(document, separators=(",", ":")) + "\n"


def _data(problem: Problem, write: Callable[[Fraction], object]) -> dict[str, object]:
    return {
        "epsilon": write(problem.epsilon),
        "A": [list(map(write, row.weights)) for row in problem.rows],
        "b": [write(row.capacity) for row in problem.rows],
        _VECTOR[problem.task]: list(map(write, problem.vector)),
    }


def _quota_data(problem: Problem, write: Callable[[Fraction], object]) -> dict[str, object]:
    data: dict[str, object] = {} if problem.epsilon else {"minimum": list(map(write, problem.minimums))}
    return data | {"matrix": [list(map(write, row)) for row in problem.matrix()]} if problem.width else data


def _double(number: Fraction) -> int | float:
    """Whole numbers are written whole while a double holds them, so a typed parser can read integers."""
    return int(number) if number.denominator == 1 and number < 2**53 else float(min(number, _LARGEST_DOUBLE))


def read_request(source: Source) -> Problem:
    """Return the problem in a saved request. Its doubles must agree with its exact numbers."""
    document = jsontext.load(source)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise source.error(f'this is not a saved request: it has no "format": "{FORMAT}"')
    if document.get("version") not in VERSIONS:
        raise source.error("this refimpl reads only requests of version 1 or 2")
    task, data = document.get("task"), document.get("exact")
    if task not in TASKS or not isinstance(data, dict):
        raise source.error('a request needs a "task" of "solve" or "decompose", and an object "exact"')
    with source.at():
        key = _VECTOR[task]
        vector, capacities = _numbers(data.get(key), key), _numbers(data.get("b"), "b")
        matrix = [_numbers(row, "A") for row in _list(data.get("A"), "A")]
        epsilon = non_negative(data.get("epsilon"), 'the exact "epsilon"')
    if [len(row) for row in matrix] != [len(vector)] * len(capacities):
        raise source.error(f'"A" needs a row for each entry of "b", and a column for each entry of "{key}"')
    problem = Problem(task, tuple(map(Row, matrix, capacities)), vector, epsilon)
    if document["version"] == 2:
        with source.at():
            problem = _with_quotas(problem, data)
    elif not epsilon:
        raise source.error('"epsilon" must be above 0')
    if not is_valid(problem):
        raise source.error('the point "x" lies outside the polytope')
    written = json.loads(source.text, parse_int=float)
    for key, expected in json.loads(request_text(problem), parse_int=float).items():
        if key != "exact" and written.get(key) != expected:
            raise source.error(f'"{key}" does not agree with the numbers under "exact": change both')
    return problem


def _with_quotas(problem: Problem, data: dict[str, object]) -> Problem:
    if problem.epsilon or problem.task != "decompose":
        raise InputError('a request of version 2 has the task "decompose", and "epsilon" 0')
    if len(minimums := _numbers(data.get("minimum"), "minimum")) != len(problem.rows):
        raise InputError('"minimum" needs an entry for each entry of "b"')
    height = len(_list(data.get("matrix", []), "matrix"))
    return problem._replace(minimums=minimums, width=height and len(problem.vector) // height)


def _list(entries: object, key: str) -> list[object]:
    if not isinstance(entries, list):
        raise InputError(f'the exact "{key}" is missing, or is not made of lists')
    return entries


def _numbers(entries: object, key: str) -> Numbers:
    return tuple(non_negative(entry, f'an entry of the exact "{key}"') for entry in _list(entries, key))


def read_reply(stdout: bytes, epsilon: Fraction) -> Answer | str:
    """Return the answer, or the reason for a skip. Raises InputError or LimitError for anything else."""
    try:
        text = stdout.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start + 1} is not UTF-8") from None
    if not text.strip():
        raise InputError("the program wrote nothing to standard output")
    if not text.lstrip().startswith("{"):
        start = quote(text.lstrip()[:41], 40)
        raise InputError(f"it must be one JSON object, but starts with {start}. Logs go to standard error")
    document: Any = jsontext.load(Source("", text))
    if "skip" in document:
        reason = document["skip"]
        if not isinstance(reason, str) or not reason or "lottery" in document:
            raise InputError('a skip is {"skip": "the reason"}, with no lottery')
        return reason
    if not epsilon:
        document.setdefault("alpha", 1)
    for key in ("alpha", "lottery"):
        if key not in document:
            raise InputError(f'it has no "{key}"')
    return Answer(
        exact(document["alpha"], '"alpha"'),
        non_negative(document.get("epsilon", epsilon), '"epsilon"'),
        {"lottery": document["lottery"]},
    )
