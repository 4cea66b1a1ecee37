import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import refimpl
from refimpl.cli import run
from refimpl.judging.conformance.evidence import shell_line

pytestmark = pytest.mark.skipif(os.name != "posix", reason="conform needs process groups")

SKIPS = ["echo", '{"skip": "<not> & \\"mine\\" \\u001b[2J"}']
NOTHING = ["echo", '{"alpha": 1, "lottery": [{"probability": 1, "chosen": []}]}']
WORDS = ["", "a b", "it's", "$(touch no)", "`x` * ; #", "two\nlines\n", "\x1b[2J\t%s\\", "é\udcff", "--json"]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def conform(capsys):
    def call(*flags, command):
        status = run(["conform", *flags, "--", *command])
        return status, *capsys.readouterr()

    return call


def test_a_failure_is_shrunk_and_saved(conform):
    status, out, _ = conform("--json", command=NOTHING)
    document = json.loads(out)
    assert (status, document["status"], document["failed"]) == (1, "refuted", 1)
    assert (document["shrunk"]["variables"], document["shrunk"]["rows"]) == (1, 0)
    assert refimpl.read_instance("refimpl-failure/instance.json").variables == ("x0",)
    assert Path("refimpl-failure/stdout.txt").read_text() == NOTHING[1] + "\n"
    assert conform(command=NOTHING)[0] == 1  # its own earlier failure may be replaced


def test_the_saved_command_replays_the_failure_with_its_rules_and_words(conform):
    command = ["sh", "-c", 'printf "%s\\0" "$@" > words; echo \'{"skip": "no"}\'', "sh", *WORDS]
    flags = ["--no-skip", "--tolerance", "1e-9", "--max-alpha", "5/2", "--timeout", "25", "--implicit-empty"]
    status, out, _ = conform(*flags, "--save", "my 'case'", command=command)
    assert status == 1
    assert "\x1b" not in out
    assert "--tolerance 1e-9 --max-alpha 5/2 --implicit-empty --no-skip --timeout 25.0 -- sh" in out
    os.remove("words")
    replay = subprocess.run(["sh", "my 'case'/replay.sh"], capture_output=True, text=True)
    assert (replay.returncode, replay.stderr) == (1, "")
    assert "--no-skip forbids" in replay.stdout
    assert os.fsdecode(Path("words").read_bytes()).split("\0")[:-1] == WORDS
    assert sorted(os.listdir()) == ["my 'case'", "words"]


def test_plain_words_stay_plain():
    assert shell_line(["./solver", "--eps=1/4", "a b"]) == "./solver --eps=1/4 'a b'"


def test_a_run_of_skips_is_no_pass_in_any_output(conform):
    status, out, _ = conform("--cases", "2", "--junit", "r.xml", command=SKIPS)
    assert status == 2
    assert out.endswith("0 failed; the program skipped every case\n")
    assert "\x1b" not in out
    suite = ElementTree.parse("r.xml").find("testsuite")
    assert (suite.get("errors"), int(suite.get("tests"))) == ("1", int(suite.get("skipped")) + 1)
    assert suite.find("testcase/skipped").get("message") == '<not> & "mine" \\x1b[2J'


def test_skipping_a_saved_case_is_no_pass(conform):
    conform(command=NOTHING)
    assert conform("--replay", "refimpl-failure/request.json", command=SKIPS)[0] == 2


def test_junit_holds_every_failure_and_any_bytes(conform):
    command = ["sh", "-c", r"printf '</failure>]]>&\000\033\377\357\277\276' >&2; exit 3"]
    flags = ["--keep-going", "--family", "knapsack", "--cases", "3", "--seed", "\x01<", "--junit", "r.xml"]
    status, out, _ = conform(*flags, command=command)
    suite = ElementTree.parse("r.xml").find("testsuite")
    failures = suite.findall("testcase/failure")
    assert status == 1
    assert (
        len(failures) == int(suite.get("failures")) == int(suite.get("tests")) == out.count("failed: ") > 20
    )
    assert "</failure>]]>&\\x00\\x1b\ufffd\\ufffe" in failures[0].text
    assert [k for k, failure in enumerate(failures) if "--replay" in failure.text] == [0]


def test_a_hang_is_reported_and_shrunk(conform):
    status, out, _ = conform("--timeout", "0.05", command=["sleep", "60"])
    assert status == 1
    assert "had not finished after 0.05 s" in out
    assert "shrunk to 0 variables and 0 rows" in out


def test_a_folder_that_cannot_be_made_does_not_hide_the_verdict(conform):
    Path("file").touch()
    status, out, err = conform("--save", "file/failure", command=NOTHING)
    assert status == 1
    assert "shrunk to" in out
    assert "was not saved" in err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--tolerance", "1"], "below 1"),
        (["--tolerance", "tiny"], "tolerance"),
        (["--max-alpha", "0.5"], "at least 1"),
        (["--timeout", "nan"], "--timeout"),
        (["--family", "auction"], "set-packing"),
        (["--save", "."], "instance.json that saving a failure would replace"),
        (["--save", "instance.json"], "names a folder"),
        (["--junit", "no/such.xml"], "cannot be written"),
        (["--replay", "instance.json", "--junit", "instance.json"], "named twice"),
        (["--replay", "instance.json"], "not a saved request"),
        (["--replay", "missing"], "no such file"),
        (["--replay", ".", "--seed", "1"], "--seed has no effect"),
    ],
)
def test_bad_usage_is_refused_before_anything_runs(conform, flags, words):
    Path("instance.json").write_text("{}")
    status, _, err = conform(*flags, command=["touch", "ran"])
    assert (status, os.listdir(), Path("instance.json").read_text()) == (2, ["instance.json"], "{}")
    assert words in err


def test_a_missing_program_is_bad_usage(conform):
    status, _, err = conform("--junit", "r.xml", command=["./missing"])
    assert (status, os.listdir()) == (2, [])
    assert 'cannot run "./missing"' in err


def test_only_the_strategies_need_the_testing_extra():
    code = """
import sys
sys.modules["hypothesis"] = sys.modules["pytest"] = None
import refimpl.cli, refimpl.testing
assert refimpl.testing.hard_cases() and refimpl.cli.run(["conform", "--", "false"]) == 1
from refimpl.testing import strategies
"""
    error = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert "strategies needs Hypothesis: install refimpl with its extra [testing]" in error.splitlines()[-1]
