import json
import re
from pathlib import Path

import pytest

from refimpl import InputError
from refimpl.formats.text.source import Source
from refimpl.judging.conformance import TASKS
from refimpl.judging.conformance.judgement import judge
from refimpl.judging.conformance.problem import problem_of
from refimpl.judging.conformance.process import Output
from refimpl.judging.conformance.protocol import read_request, request_text
from refimpl.testing import hard_cases
from tests.judging.conformance.programs import EXACT, problem

REQUEST = request_text(problem([([2, 3], 4)], [1, "1/3"], "1/4", "decompose"))


def test_the_request_keeps_its_layout():
    assert REQUEST == (
        '{"format":"refimpl-request","version":1,"task":"decompose","n":2,"m":1,"epsilon":0.25,'
        '"A":[[2,3]],"b":[4],"x":[1,0.3333333333333333],'
        '"exact":{"epsilon":"1/4","A":[["2","3"]],"b":["4"],"x":["1","1/3"]}}\n'
    )


@pytest.mark.parametrize("task", TASKS)
def test_requests_round_trip_and_are_finite(task):
    for case in hard_cases():
        text = request_text(problem_of(case, task))
        assert read_request(Source("", text)) == problem_of(case, task)
        assert read_request(Source("", json.dumps(json.loads(text), indent=1))) == problem_of(case, task)
        assert "Infinity" not in text


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("refimpl-request", "refimpl-instance", "not a saved request"),
        ('"version":1', '"version":3', "version 1"),
        ('"version":1', '"version":2', '"epsilon" 0'),
        ('"decompose"', '["solve"]', '"task"'),
        ('"decompose"', '"solve"', '"c" is missing'),
        ('["2","3"]', '["2"]', "a column for each"),
        ('[["2","3"]]', '["2","3"]', "lists"),
        ('["4"]', '["-4"]', "negative"),
        ('"1/4"', '"0"', "above 0"),
        ('"1/3"', '"1"', "outside the polytope"),
        ("[[2,3]]", "[[2,5]]", '"A" does not agree'),
    ],
)
def test_an_edited_request_is_refused_with_its_cause(old, new, words):
    with pytest.raises(InputError, match=words) as caught:
        read_request(Source("request.json", REQUEST.replace(old, new)))
    assert caught.value.file == "request.json"


def test_the_documented_exchange_is_real():
    page = (Path(__file__).parents[3] / "docs" / "conform.md").read_text(encoding="utf-8")
    request, reply = re.findall(r"```json\n(.*?)```", page, re.DOTALL)[:2]
    case = read_request(Source("", request))
    assert request_text(case) == "".join(request.split()) + "\n"
    assert judge(case, lambda text: Output(reply.encode()), EXACT).kind == "passed"
