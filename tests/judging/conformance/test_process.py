import os
import select
import signal
import subprocess
import sys

import pytest

from refimpl import InputError
from refimpl.judging.conformance import process
from refimpl.judging.conformance.process import run_command

pytestmark = pytest.mark.skipif(os.name != "posix", reason="conform needs process groups")


def shell(script, *arguments, timeout=30, request=""):
    return run_command(["sh", "-c", script, "sh", *arguments], timeout, request)


@pytest.fixture
def witness(tmp_path):
    """A named pipe for descendants to hold open, and a read that ends only when they have all gone."""
    path = tmp_path / "pipe"
    os.mkfifo(path)
    pipe = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    yield str(path), lambda: os.read(pipe, 99) if select.select([pipe], [], [], 30)[0] else None
    os.close(pipe)


def test_a_large_request_is_delivered_whole_and_need_not_be_read():
    request = "x" * (3 << 20)
    assert shell("cat; echo said >&2", request=request) == (request.encode(), b"said\n", None, "")
    assert shell("echo done", request=request) == (b"done\n", b"", None, "")


def test_no_shell_sees_the_words():
    assert run_command(["printf", "%s", "$HOME; *"], 30, "").stdout == b"$HOME; *"
    with pytest.raises(InputError, match="No shell is used"):
        run_command(["printf hello"], 30, "")


@pytest.mark.parametrize(("script", "words"), [("echo {}; exit 7", "status 7"), ("kill -9 $$", "signal 9")])
def test_crashes(script, words):
    output = shell(script)
    assert output.trouble == "crash"
    assert words in output.cause


@pytest.mark.parametrize(
    "script", ["sleep 60", "exec >&- 2>&-; sleep 60", "while :; do echo; sleep 0.01; done"]
)
def test_hangs(script):
    assert shell(script, timeout=0.2).trouble == "timeout"


@pytest.mark.parametrize(("script", "stream"), [("yes", "output"), ("yes >&2", "error")])
def test_endless_output(script, stream):
    output = shell(script)
    assert (output.trouble, output.cause) == ("flood", f"the program wrote over 32 MiB to standard {stream}")
    assert len(output.stdout + output.stderr) < process.MAX_OUTPUT + (1 << 20)


@pytest.mark.parametrize(("ending", "timeout", "trouble"), [("wait", 1, "timeout"), ("exit 0", 30, None)])
def test_no_descendant_survives(witness, ending, timeout, trouble):
    path, read = witness
    script = f'trap "" TERM INT; exec 3>"$1"; echo up >&3; sleep 60 & echo reply; {ending}'
    output = shell(script, path, timeout=timeout)
    assert (output.stdout, output.trouble) == (b"reply\n", trouble)
    assert (read(), read()) == (b"up\n", b"")


@pytest.mark.parametrize("interruption", ["SIGINT", "SIGTERM"])
def test_an_interruption_leaves_no_process_and_no_file(witness, tmp_path, interruption):
    path, read = witness
    program = ["sh", "-c", 'exec 3>"$0"; sleep 60 & echo up >&3; wait', path]
    with subprocess.Popen(
        [sys.executable, "-m", "refimpl", "conform", "--timeout", "60", "--junit", "r.xml", "--", *program],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits SIG_IGN
    ) as conform:
        assert read() == b"up\n"
        conform.send_signal(getattr(signal, interruption))
        assert (conform.wait(30), conform.stderr.read().strip()) == (130, b"interrupted")
    assert read() == b""
    assert os.listdir(tmp_path) == ["pipe"]


def test_an_interruption_while_the_process_starts_leaves_nothing_running(monkeypatch):
    start, started = subprocess.Popen, []

    def interrupted_start(*arguments, **options):
        started.append(start(*arguments, **options))
        signal.raise_signal(signal.SIGTERM)
        return started[0]

    monkeypatch.setattr(subprocess, "Popen", interrupted_start)
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            run_command(["sleep", "60"], 60, "")
    finally:
        signal.signal(signal.SIGTERM, before)
    assert started[0].returncode == -signal.SIGKILL
