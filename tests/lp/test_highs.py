"""refimpl shares its process with the caller's HiGHS, and does without one that is broken."""

import random
import subprocess
import sys

import highspy
import pytest

import refimpl
from refimpl.formats.native.certificate import to_document
from tests import naive

INSTANCE = naive.random_auction(random.Random(4), 40, 16)

OURS = "refimpl.solve(refimpl.read_instance(sys.argv[1]), payments=True)"
THEIRS = """
h = highspy.Highs(); h.silent(); h.setOptionValue("threads", 4); h.maximize(h.addVariable(0, 7))
assert h.getModelStatus() == highspy.HighsModelStatus.kOptimal and h.getObjectiveValue() == 7
"""


@pytest.fixture
def path(tmp_path):
    refimpl.write_instance(INSTANCE, tmp_path / "auction.json")
    return tmp_path / "auction.json"


def python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stderr


@pytest.mark.parametrize("steps", [(OURS, THEIRS, OURS), (THEIRS, OURS, THEIRS)], ids=["ours", "theirs"])
def test_either_may_run_first_with_its_own_threads(steps, path):
    script = ["import sys, warnings, highspy, refimpl", "warnings.simplefilter('error', refimpl.Notice)"]
    assert python("-c", "\n".join([*script, *steps]), path) == ""


def cannot_load(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)


def raises(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: 1 / 0)


def gives_up(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: None)


@pytest.mark.parametrize("fault", [cannot_load, raises, gives_up])
def test_a_broken_hint_costs_a_notice_and_changes_nothing(fault, monkeypatch):
    expected = to_document(refimpl.solve(INSTANCE, payments=True))
    fault(monkeypatch)
    with pytest.warns(refimpl.Notice, match="HiGHS gave no hint"):
        assert to_document(refimpl.solve(INSTANCE, payments=True)) == expected


def test_the_command_says_once_that_highspy_cannot_load(path, tmp_path, monkeypatch):
    (tmp_path / "highspy").mkdir()
    (tmp_path / "highspy" / "__init__.py").write_text("raise ImportError('undefined symbol')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    assert python("-m", "refimpl", "solve", path, "--payments").count("undefined symbol") == 1


def test_a_process_of_our_own_gets_its_hint_without_numpy(path):
    script = ["import sys, refimpl, refimpl.lp", "refimpl.lp.own_process = True", OURS]
    script.append("assert 'highspy' in sys.modules and 'numpy' not in sys.modules")
    assert python("-c", "\n".join(script), path) == ""
