import json
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from benchmarks.panels import panel_lottery
from refimpl.cli import run
from refimpl.formats.text.source import Source
from refimpl.judging.conformance import FAMILIES, QUOTA_FAMILIES
from refimpl.judging.conformance.campaign import Scope, is_telling, problems
from refimpl.judging.conformance.problem import in_family, instance_of
from refimpl.judging.conformance.protocol import read_request, request_text
from refimpl.testing import assert_lottery, hard_cases, strategies
from tests.judging.conformance.programs import EXACT, EXAMPLES, FLOATS, conform, example

BIRKHOFF = example("birkhoff_floats.py")


def by_flows(request, rows=slice(None)):
    data = request["exact"]
    listed = list(zip(data["A"], data["b"], strict=True))[rows]
    instance = instance_of(listed, [0] * request["n"], minimums=data["minimum"][rows])
    lottery = refimpl.realise(data["x"], instance, snap=0).lottery
    return {"lottery": [{"probability": p, "chosen": sorted(y)} for y, p in lottery.items()]}


@pytest.mark.parametrize("family", QUOTA_FAMILIES)
def test_cases_are_of_their_family_alone_leave_something_to_decide_and_round_trip(family):
    scope = Scope("solve", [family], doubles=True)
    cases = [problem for _, problem in problems(scope, "0", 40, 6)]
    assert len(cases) == 40 + len(hard_cases(family)) >= 48
    assert all(scope.admits(p) and not any(in_family(p, released) for released in FAMILIES) for p in cases)
    assert sum(map(is_telling, cases)) >= 30
    assert [read_request(Source("", request_text(problem))) for problem in cases] == cases


def test_new_keys_follow_those_of_version_1():
    request = json.loads(request_text(next(problems(Scope("solve", ["matching"]), "0", 0, 1))[1]))
    assert " ".join(request) == "format version task n m epsilon A b x exact minimum matrix"
    assert (request["version"], request["task"], request["epsilon"]) == (2, "decompose", 0)


def test_flows_pass_every_family_exactly():
    report = conform(by_flows, EXACT, cases=20, families=QUOTA_FAMILIES)
    assert (report.status, report.skips, report.largest_error) == ("passed", [], 0)


def test_a_birkhoff_program_has_no_case_skipped():
    report = conform(BIRKHOFF["answer"], FLOATS, cases=40, families=["matching"])
    assert (report.status, len(report.passes), report.skips) == ("passed", 56, [])
    assert 0 < report.largest_error < 1e-11


def test_a_coarse_threshold_is_caught_and_shrunk(monkeypatch):
    monkeypatch.setitem(BIRKHOFF["answer"].__globals__, "NOISE", 1e-6)
    report = conform(BIRKHOFF["answer"], FLOATS, families=["permutation"])
    assert report.failures[0].name == "matrix-with-small-entries"
    assert report.minimum.result.kind == "wrong lottery"


@pytest.mark.parametrize(("family", "rows"), [("matching", 4), ("nested-quotas", 2)])
def test_a_program_that_ignores_rows_is_caught_and_shrunk(family, rows):
    minimum = conform(lambda request: by_flows(request, slice(1)), EXACT, families=[family]).minimum
    assert minimum.result.kind == "infeasible" and minimum.complete
    assert len(minimum.result.problem.rows) <= rows and in_family(minimum.result.problem, family)


def test_no_loss_is_allowed():
    def halved(request):
        return by_flows(request) | {"alpha": 2}

    assert conform(halved, EXACT, families=["choose-k"]).minimum.result.kind == "alpha"


def test_a_failure_is_saved_and_replayed(tmp_path, capsys):
    folder, program = str(tmp_path / "failure"), ["--", sys.executable, str(EXAMPLES / "birkhoff_floats.py")]
    assert run(["conform", "--family", "permutation", "--shrink", "3", "--save", folder, *program]) == 1
    assert "decompose   x = (" in capsys.readouterr().out
    assert run(["conform", "--replay", folder, *program]) == 1
    assert run(["conform", "--replay", folder, "--tolerance", "1e-9", *program]) == 0


def test_a_case_gives_its_matrix():
    for case in hard_cases("permutation"):
        matrix = np.array(case.matrix, float)
        pairs = [(p, np.eye(len(matrix))[columns]) for p, columns in BIRKHOFF["birkhoff"](matrix)]
        assert_lottery(case.instance, pairs, point=case.point, tolerance=1e-9)
    with pytest.raises(AssertionError, match="and >= 1"):
        assert_lottery(case.instance, [(1, [[0]])], point=case.point)
    assert hard_cases("choose-k")[0].matrix is hard_cases()[0].matrix is None


@given(st.sampled_from(QUOTA_FAMILIES).flatmap(lambda f: strategies.instances(f, max_variables=5)), st.data())
def test_generated_points_have_a_lottery(instance, data):
    point = data.draw(strategies.points(instance))
    assert assert_lottery(instance, refimpl.realise(point, instance, snap=0), point=point).status == "exact"


@given(strategies.points(panel_lottery(12, 4, 0, slack=0, features={"a": 2, "b": 2, "c": 2})[0]))
def test_points_are_found_under_crossing_quotas_too(point):
    assert sum(point.values()) == 4
