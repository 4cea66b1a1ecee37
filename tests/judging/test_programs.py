"""What public libraries really returned, on made-up input. tests/programs holds their output.

ps6_birkhoff: socialchoicekit 1.0.0, then birkhoff 0.0.5. birkhoff_fails: a matrix that crashes the latter.
sortition_maximin: sortition-algorithms 0.12.15. openreview: OpenReview's randomized matcher.
samplers: samplics 0.6.1 and NumPy.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import refimpl
from refimpl import certify, certify_draws
from refimpl.cli import run

PROGRAMS = Path(__file__).parents[1] / "programs"
EXAMPLES = Path(__file__).parents[2] / "examples"


def output(name):
    return json.loads((PROGRAMS / f"{name}.json").read_text())


def test_a_birkhoff_lottery_is_right_as_the_file_has_it(tmp_path):
    path, cert = str(PROGRAMS / "ps6_birkhoff.json"), str(tmp_path / "cert.json")
    assert run(["certify", path, path]) == 1
    assert run(["certify", path, path, "--tolerance", "1e-9", "--repair", "-o", cert]) == 0
    assert {len(outcome) for outcome in refimpl.read_certificate(cert).lottery} == {6}


def test_a_birkhoff_lottery_is_right_as_the_library_returns_it_and_not_transposed():
    data = output("ps6_birkhoff")
    matrix, pairs = np.array(data["matrix"]), [(p, np.eye(6)[columns]) for p, columns in data["lottery"]]
    assert certify(matrix, pairs, tolerance=1e-9).status == "within tolerance"
    assert certify(matrix, [pair[::-1] for pair in pairs], tolerance=1e-9)
    assert certify(matrix.T, pairs, tolerance=1e-9).gap > 0.5


def test_the_matrix_on_which_birkhoff_crashes_has_a_lottery():
    matrix = output("birkhoff_fails_ps10_seed3")["matrix"]
    assert certify(matrix, refimpl.decompose(matrix), tolerance=1e-15)


def test_a_sortition_lottery_is_right_and_a_panel_that_is_too_small_is_not():
    data = output("sortition_maximin_70_12")
    instance = refimpl.panel(data["pool"], data["quotas"], data["size"])
    options = {"any_point": True, "tolerance": 1e-9, "repair": True}
    verdict = certify(instance, PROGRAMS / "sortition_maximin_70_12.json", **options)
    assert verdict.status == "within tolerance" and verdict.repair_distance < 1e-12
    assert sum(verdict.certificate.point.values()) == 12

    point = {name: float(chance) for name, chance in verdict.certificate.point.items()}
    assert certify(instance, data, point=point, tolerance=1e-9, repair=True).snap_distance < 1e-12

    data["panels"][3].pop()
    assert "outcome 4 breaks constraint" in certify(instance, data, **options).witness


def test_the_draws_of_a_reviewer_matcher_are_consistent():
    data = output("openreview_8x10")
    chances = {i: dict(enumerate(row)) for i, row in enumerate(data["fractional_assignment_matrix"])}
    bounds = {"column_min": data["minimums"], "column_max": data["maximums"]}
    instance = refimpl.allocation(chances, row_min=data["demands"], row_max=data["demands"], **bounds)
    verdict = certify_draws(instance, data["sample_counts"], point=chances)
    assert (verdict.status, verdict.draws) == ("consistent", 2000) and 0.05 < verdict.missable_bias < 0.1


def test_of_three_samplers_one_is_right():
    data = output("samplers")
    verdicts = {name: certify_draws(data["point"], counts) for name, counts in data["counts"].items()}
    assert verdicts["pps_sys"].status == "consistent"
    assert verdicts["pps_hv"].infeasible_draws == 745 and verdicts["pps_hv"].biased[0] == "3"
    assert verdicts["pps_hv"].witness.startswith('draw 10 breaks constraint "total": the load of "3" is 1')
    assert verdicts["numpy choice"].witness.startswith('"0" came up in 3,032 of 4,000 draws')


def test_the_real_sortition_library_is_certified_audited_and_drawn_from():
    pytest.importorskip("sortition_algorithms")
    script = EXAMPLES / "implementations" / "sortition_panel.py"
    command = [sys.executable, script, EXAMPLES / "pool.csv", EXAMPLES / "quotas.csv", "6", "seed"]
    verdict, least, _, panel = subprocess.check_output(command, text=True).splitlines()[-4:]
    assert "refuted" not in verdict and 0 < float(least.split()[-1]) <= 0.3
    assert len(panel.split()) == 1 + 6
