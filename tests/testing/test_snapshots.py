import json
import os
import shutil
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

import refimpl
from refimpl import InputError
from refimpl.testing import Snapshot

ROOT = Path(__file__).parents[2]
ITEMS = refimpl.knapsack({"a": 6, "b": 4, "c": 2}, {"a": 1, "b": 1, "c": 1}, 2)
TOGETHER = {("a", "b"): "1/2", (): "1/2"}


@pytest.fixture
def snapshot(tmp_path):
    def call(*arguments, update=False, test="test_it", **options):
        Snapshot(tmp_path / "test_module.py", test, update)(*arguments, **options)
        return sorted((tmp_path / "refimpl_snapshots" / "test_module").iterdir())

    return call


def test_a_missing_snapshot_fails_and_is_written_only_on_request(snapshot, tmp_path):
    with pytest.raises(AssertionError, match=r"(?s)no snapshot.*--refimpl-update"):
        snapshot(TOGETHER, ITEMS)
    assert not os.listdir(tmp_path)
    (path,) = snapshot(TOGETHER, ITEMS, payments={"a": 1, "b": 0}, update=True)
    assert path.name == "test_it.json"
    assert json.loads(path.read_text()) == {
        "format": "refimpl-snapshot",
        "version": 1,
        "value": "5",
        "mean": {"a": "1/2", "b": "1/2"},
        "payments": {"a": "1"},
    }


def test_the_choice_of_outcomes_is_free(snapshot):
    paths = snapshot(TOGETHER, ITEMS, update=True)
    assert snapshot({("a",): 0.5, ("b",): 0.5}, ITEMS) == paths


def test_a_certificate_and_a_plain_lottery_share_a_snapshot(snapshot):
    certificate = refimpl.solve(ITEMS, "1/4", payments=True)
    paths = snapshot(certificate, update=True)
    payments = {name: float(payment.expected) for name, payment in certificate.payments.items()}
    assert snapshot(refimpl.solve(ITEMS, "1/4", payments=True, method="rounded")) == paths
    assert snapshot(certificate.lottery, ITEMS, payments=payments, tolerance=1e-9) == paths


@pytest.mark.parametrize(
    ("lottery", "payments", "words"),
    [
        ({("a",): 0.5, (): 0.5}, {"a": 1}, "welfare was 5 and is 3: down by 2"),
        ({("a", "c"): 0.5, ("c",): 0.5}, {"a": 1}, 'chance of "c" was 0 and is 1'),
        (TOGETHER, {"a": 1.001}, 'payment of "a" was 1 and is 1.001: up by 0.001'),
        (TOGETHER, None, "only the snapshot has payments"),
    ],
)
def test_a_change_is_named_and_can_be_accepted(snapshot, lottery, payments, words):
    paths = snapshot(TOGETHER, ITEMS, payments={"a": 1}, update=True)
    with pytest.raises(AssertionError, match=words):
        snapshot(lottery, ITEMS, payments=payments, tolerance=1e-9)
    snapshot(lottery, ITEMS, payments=payments, update=True)
    assert snapshot(lottery, ITEMS, payments=payments) == paths


def test_rounding_noise_neither_fails_nor_rewrites(snapshot):
    (path,) = snapshot(TOGETHER, ITEMS, update=True)
    before, noisy = path.read_text(), {("a", "b"): 0.5 + 1e-12, (): 0.5 - 1e-12}
    snapshot(noisy, ITEMS, tolerance=1e-9, update=True)
    assert path.read_text() == before
    with pytest.raises(AssertionError, match="up by"):
        snapshot(noisy, ITEMS)


@pytest.mark.parametrize(
    "lottery",
    [{("a", "b", "c"): 1}, {("a",): 0.5}, {("a",): 1.5, (): -0.5}],
    ids=["infeasible", "mass", "sign"],
)
def test_what_is_no_lottery_is_never_stored(snapshot, lottery):
    with pytest.raises(AssertionError, match="lottery is refuted"):
        snapshot(lottery, ITEMS, update=True)


def test_a_false_certificate_is_never_stored(snapshot):
    certificate = refimpl.solve(ITEMS)
    with pytest.raises(AssertionError, match="certificate is refuted"):
        snapshot(replace(certificate, alpha=certificate.alpha + 1), update=True)


@pytest.mark.parametrize("text", ["", "<<<<<<< HEAD", "[]", '{"format": "refimpl-snapshot", "version": 1}'])
def test_a_damaged_snapshot_fails_until_it_is_replaced(snapshot, text):
    (path,) = snapshot(TOGETHER, ITEMS, update=True)
    path.write_text(text)
    with pytest.raises(AssertionError, match="cannot be read"):
        snapshot(TOGETHER, ITEMS)
    snapshot(TOGETHER, ITEMS, update=True)
    assert snapshot(TOGETHER, ITEMS) == [path]


def test_every_test_and_name_has_its_own_safe_file(snapshot):
    tests = ["test_a", "test_A", "test_a[b]", "test_a[b/../c]", "T::test_a", "test_a[é]", "test_" + "a" * 300]
    for test in tests:
        for name in (None, "b", "B", "../b"):
            paths = snapshot(TOGETHER, ITEMS, update=True, test=test, name=name)
    assert len({path.name.lower() for path in paths}) == 4 * len(tests)


def test_misuse(snapshot, tmp_path):
    twice = Snapshot(tmp_path / "test_module.py", "test_it", True)
    twice(TOGETHER, ITEMS)
    for call, words in (
        (lambda: twice(TOGETHER, ITEMS), "name of its own"),
        (lambda: snapshot(TOGETHER), "needs its Instance"),
        (lambda: snapshot(refimpl.solve(ITEMS), ITEMS), "carries its own"),
        (lambda: snapshot(TOGETHER, ITEMS, payments={"z": 1}), "not an agent"),
    ):
        with pytest.raises(InputError, match=words):
            call()


def pytest_in(folder, *flags):
    """Run pytest with only the plugin that our entry point names."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        project["entry-points"]["pytest11"]["refimpl"],
        *flags,
    ]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_the_plugin_loads_nothing_for_a_project_that_does_not_use_it(tmp_path):
    (tmp_path / "test_other.py").write_text("""
import sys

def test_imports():
    watched = ("refimpl", "flint", "highspy", "hypothesis", "numpy", "click", "rich")
    assert {m for m in sys.modules if m.split(".")[0] in watched} == {"refimpl", "refimpl.pytest_plugin"}
""")
    assert "1 passed" in pytest_in(tmp_path).stdout


def test_the_example_project_passes_and_its_snapshot_is_rebuilt_by_the_flag(tmp_path):
    pytest.importorskip("numpy")
    project = shutil.copytree(ROOT / "examples" / "implementations", tmp_path / "project")
    (path,) = project.glob("refimpl_snapshots/*/*.json")
    stored = path.read_text()
    path.write_text(stored.replace('"7/5"', '"8/5"'))
    out = pytest_in(project).stdout
    assert "the expected welfare was 1.6 and is 1.4" in out
    assert "1 failed, " in out.splitlines()[-1]
    assert pytest_in(project, "-k", "triangle", "--refimpl-update").returncode == 0
    assert json.loads(path.read_text())["mean"].keys() == json.loads(stored)["mean"].keys()
    assert '"8/5"' not in path.read_text()


def test_snapshots_are_found_when_xdist_runs_tests_in_groups(tmp_path):
    pytest.importorskip("xdist")
    (tmp_path / "test_grouped.py").write_text("""
import pytest, refimpl

@pytest.mark.xdist_group("slow")
class TestIt:
    @pytest.mark.parametrize("name", ["a", "b@slow"])
    def test_one(self, refimpl_snapshot, name):
        refimpl_snapshot({(name,): 1}, refimpl.knapsack({name: 1}, {name: 1}, 1))
""")
    for name in ("a", "b@slow"):
        store = Snapshot(tmp_path / "test_grouped.py", f"TestIt::test_one[{name}]", update=True)
        store({(name,): 1}, refimpl.knapsack({name: 1}, {name: 1}, 1))
    assert "2 passed" in pytest_in(tmp_path, "-p", "xdist.plugin", "-n", "1", "--dist", "loadgroup").stdout
