import json
from fractions import Fraction
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl.judging.conformance import TASKS
from refimpl.judging.conformance.judgement import Rules, examine, judge
from refimpl.judging.conformance.process import Output
from tests.judging.conformance.programs import EXACT, FLOATS, conform, exact_answer, problem, program

PAIR = problem([([1, 1], 1)], [1, 1])  # with epsilon 1 and alpha 1, the chances must sum to 1/2


def reply(*outcomes, alpha=1, **more):
    return {"alpha": alpha, "lottery": [{"probability": p, "chosen": y} for p, y in outcomes], **more}


def judged(answer, rules=EXACT, case=PAIR):
    text = answer if isinstance(answer, bytes) else json.dumps(answer).encode()
    return judge(case, lambda request: Output(text), rules)


RIGHT = reply((0.5, ["x0"]), (0.5, []))


@pytest.mark.parametrize("task", TASKS)
def test_an_exact_program_passes_with_no_tolerance(task):
    report = conform(exact_answer, EXACT, task, cases=20)
    assert (report.status, report.largest_error) == ("passed", 0)
    assert "exact-vast-range" in [record.name for record in report.records]


@pytest.mark.parametrize("options", [{"tie_seed": "other"}, {"method": "lossless", "epsilon": 0}])
def test_another_optimum_and_a_smaller_epsilon_pass(options):
    assert conform(partial(exact_answer, **options), EXACT, cases=10).status == "passed"


@pytest.mark.parametrize(
    "answer",
    [
        RIGHT,
        reply(("1/6", ["x0"]), ("1/3", [0, 1]), ("1/2", [0, 0]), note="other keys are ignored"),
        reply((0.25, ["x1"]), (0.75, []), alpha="2"),
        reply((1, ["x1"]), epsilon=0),
        b"\xef\xbb\xbf \r\n" + json.dumps(RIGHT, indent=2).encode() + b"\r\n",
    ],
)
def test_right_replies(answer):
    assert judged(answer).kind == "passed"


@pytest.mark.parametrize(
    ("answer", "kind", "words"),
    [
        (b"", "garbage", "wrote nothing"),
        (b"solving...\n{}", "garbage", "Logs go to standard error"),
        (b"\xff\xfe{}", "garbage", "byte 1 is not UTF-8"),
        (b'{"alpha": 1, "lottery": [', "garbage", "cut short"),
        (b'{"alpha": NaN, "lottery": []}', "garbage", "NaN"),
        (b'{"alpha": 1e999999999, "lottery": []}', "garbage", "limit"),
        (b'{"alpha": 1, "alpha": 2, "lottery": []}', "garbage", "twice"),
        (b'{"lottery":' + b"[" * 5000, "garbage", "nested"),
        (json.dumps(RIGHT).encode() * 2, "garbage", "not valid JSON"),
        ({"lottery": []}, "garbage", 'no "alpha"'),
        ({"alpha": 1, "lottery": "a file name"}, "garbage", "lottery"),
        (reply((1, []), alpha=True), "garbage", "must be a number"),
        (reply((1, ["x2"])), "garbage", '"x2"'),
        (RIGHT | {"skip": "both"}, "garbage", "with no lottery"),
        ({"skip": False}, "garbage", "the reason"),
        (reply((1, ["x0"]), alpha=0.5), "alpha", "at least 1"),
        (reply(("1/200", ["x0"]), ("199/200", []), alpha=100), "alpha", "--max-alpha"),
        (reply(("1/200", ["x0"]), ("199/200", []), epsilon=199), "alpha", "epsilon is 199"),
        (RIGHT | {"alpha": 2}, "wrong lottery", "with alpha 2"),
        (reply((0.5, ["x0"])), "wrong lottery", "--implicit-empty"),
        (reply((0.25, ["x0", "x1"]), (0.75, [])), "infeasible", '"r0"'),
    ],
)
def test_wrong_replies(answer, kind, words):
    result = judged(answer)
    assert (result.kind, result.failed) == (kind, True)
    assert words in result.message


LEAVES = st.sampled_from([None, True, -1, 0, 1, 0.5, "", "x0", "1/0", "\ud800", "\x1b[2J"])
KEYS = st.sampled_from(["alpha", "epsilon", "lottery", "skip", "probability", "chosen", "x0"])
JSON = st.recursive(LEAVES, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner))


@given(JSON, JSON, JSON)
def test_no_reply_raises_or_disturbs_a_terminal(first, second, third):
    for answer in (
        first,
        RIGHT | {"lottery": second},
        reply((first, third)),
        reply((1, second)),
        {"skip": third},
    ):
        result = judged(answer)
        assert result.kind != "passed"
        assert result.message.isprintable()


def test_the_rules():
    quarter = reply((0.125, ["x0"]), (0.875, []), alpha=4)
    assert judged(quarter, Rules(max_alpha=Fraction(4))).kind == "passed"
    assert judged(quarter, Rules(max_alpha=Fraction(39, 10))).kind == "alpha"
    assert judged(reply((0.5, ["x0"])), Rules(implicit_empty=True)).kind == "passed"
    assert judged({"skip": "no"}).kind == "skipped"
    assert judged({"skip": "no"}, Rules(may_skip=False)).failed


def test_a_huge_alpha_cannot_hide_an_empty_lottery_in_the_tolerance():
    assert judged(reply((1, []), alpha=10**15), FLOATS._replace(max_alpha=Fraction(10**15))).failed


def test_decomposing_needs_the_very_point():
    assert judged(RIGHT, case=problem([([1, 1], 1)], [1, 0], task="decompose")).kind == "passed"
    assert judged(RIGHT, case=problem([([1, 1], 1)], [0, 1], task="decompose")).kind == "wrong lottery"


@pytest.mark.parametrize("values", [[1, 1], [0, 1], [0, 0]])
@pytest.mark.parametrize("term", ["alpha", "epsilon"])
def test_terms_must_not_depend_on_values(values, term):
    def answer(request):
        terms = {"alpha": 1, "epsilon": 1} | {
            term: 1 + Fraction(sum(request["c"]), 9) * (-1) ** (term != "alpha")
        }
        chance = Fraction(request["c"][1]) / (terms["alpha"] * (1 + terms["epsilon"]))
        return reply((chance, ["x1"]), (1 - chance, []), **terms)

    case = problem([([1, 1], 1)], values)
    assert judge(case, program(answer), EXACT).kind == "passed"
    assert examine(case, program(answer), EXACT).message.startswith(f"{term} is ")


def test_skipping_everything_or_all_that_matters_is_no_pass():
    def lazy(request):
        easy = all(sum(a) <= b for a, b in zip(request["A"], request["b"], strict=True))
        return exact_answer(request) if easy or not any(request["c"]) else {"skip": "hard"}

    assert conform(lambda request: {"skip": "no"}, EXACT, cases=3).status == "inconclusive"
    report = conform(lazy, FLOATS, cases=20)
    assert report.passes
    assert (report.status, report.doubt) == (
        "inconclusive",
        "the program answered only cases with nothing to decide",
    )
