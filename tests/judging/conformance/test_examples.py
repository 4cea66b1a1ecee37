import shutil
import subprocess
import sys
from fractions import Fraction

import pytest

from refimpl.cli import run
from refimpl.judging.conformance import TASKS
from tests.judging.conformance.programs import EXAMPLES, FLOATS, conform, example

pytest.importorskip("numpy")

FAULTS = example("planted_faults.py")

CAUGHT = {  # the kind of failure, and the most variables after shrinking
    "no-padding": ("wrong lottery", 1),
    "no-weakening": ("wrong lottery", 3),
    "drops-small-weights": ("wrong lottery", 2),
    "alpha-too-small": ("crash", 2),
    "alpha-not-the-one-used": ("wrong lottery", 1),
    "alpha-from-the-support": ("unsteady alpha", 1),
    "alpha-huge": ("alpha", 0),
    "capacity-off-by-one": ("infeasible", 2),
    "capacity-with-a-tolerance": ("infeasible", 2),
    "suboptimal-lp": ("wrong lottery", 2),
    "lp-not-scaled": ("wrong lottery", 1),
    "keeps-oversized": ("crash", 1),
    "drops-exact-fits": ("wrong lottery", 1),
    "no-root-of-n": ("wrong lottery", 2),
    "no-empty-outcome": ("wrong lottery", 0),
    "weakens-below-zero": ("wrong lottery", 3),
    "single-precision": ("wrong lottery", 1),
}


@pytest.mark.parametrize("task", TASKS)
def test_numpy_passes_within_a_billionth(task):
    report = conform(example("paper_numpy.py")["answer"], FLOATS, task)
    assert (report.status, report.skips) == ("passed", [])
    assert len(report.passes) > 130
    assert 0 < report.largest_error <= Fraction(1, 10**9)


def test_numpy_is_independent_of_refimpl():
    code = (
        "import sys, runpy; sys.modules['refimpl'] = None; runpy.run_path(sys.argv[1], run_name='__main__')"
    )
    request = '{"task":"solve","n":1,"m":0,"epsilon":1,"A":[],"b":[],"c":[1]}'
    command = [sys.executable, "-c", code, EXAMPLES / "paper_numpy.py"]
    assert '["x0"]' in subprocess.run(command, input=request, capture_output=True, text=True).stdout


@pytest.mark.parametrize("fault", FAULTS["FAULTS"])
def test_a_planted_fault_is_caught_and_shrunk(fault):
    result, _, complete, repeats = conform(FAULTS["planted"](fault), FLOATS).minimum
    kind, most = CAUGHT[fault]
    assert (result.kind, complete, repeats) == (kind, True, True)
    assert len(result.problem.vector) <= most


@pytest.mark.parametrize(
    "fault", ["no-padding", "no-weakening", "alpha-from-the-support", "capacity-off-by-one"]
)
def test_a_fault_in_the_decomposition_alone_is_caught(fault):
    result = conform(FAULTS["planted"](fault), FLOATS, "decompose").minimum.result
    assert result.kind == CAUGHT[fault][0]
    assert len(result.problem.vector) <= 3


def test_a_planted_fault_through_the_real_command(tmp_path, capsys):
    folder, flags = str(tmp_path / "failure"), ["conform", "--tolerance", "1e-9"]
    faulty = ["--", sys.executable, str(EXAMPLES / "planted_faults.py"), "drops-exact-fits"]
    assert run([*flags, "--family", "set-packing", "--save", folder, *faulty]) == 1
    assert "shrunk to 1 variable and 1 row" in capsys.readouterr().out
    assert run([*flags, "--replay", folder, "--", sys.executable, str(EXAMPLES / "paper_numpy.py")]) == 0


@pytest.fixture(scope="module")
def knapsack(tmp_path_factory):
    if not shutil.which("cc"):
        pytest.skip("there is no C compiler")
    binary = tmp_path_factory.mktemp("c") / "knapsack"
    subprocess.run(["cc", "-O2", "-o", binary, EXAMPLES / "knapsack.c", "-lm"], check=True)
    return str(binary)


@pytest.mark.parametrize("task", TASKS)
def test_c_passes_within_a_billionth(knapsack, task, capsys):
    flags = ["--family", "knapsack", "--no-skip", "--max-alpha", "2", "--tolerance", "1e-9"]
    assert run(["conform", "--task", task, *flags, "--", knapsack]) == 0
    assert " passed, 0 skipped, 0 failed; largest error" in capsys.readouterr().out


def test_c_skips_other_families_and_is_not_exact(knapsack, tmp_path, capsys):
    assert run(["conform", "--cases", "0", "--tolerance", "1e-9", "--", knapsack]) == 0
    assert '"only one row, and at most 16 items"' in capsys.readouterr().out
    assert run(["conform", "--save", str(tmp_path / "failure"), "--", knapsack]) == 1
    assert "needs a --tolerance" in capsys.readouterr().out
