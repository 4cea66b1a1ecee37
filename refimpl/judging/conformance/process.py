"""Run an untrusted command once, within limits on time and output, and leave none of it running."""

import os
import selectors
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO, NamedTuple

from refimpl.errors import InputError, quote

MAX_OUTPUT = 32 << 20  # bytes, on each stream

_CHUNK = 1 << 16
_POLL = 0.05  # seconds between looks at a process that is silent
_LAST_POLL = 0.001  # the same once it has closed both streams, and so is about to exit


class Output(NamedTuple):
    """What a program wrote. If it ended badly, `trouble` is "crash", "timeout" or "flood", with a cause."""

    stdout: bytes
    stderr: bytes = b""
    trouble: str | None = None
    cause: str = ""


def run_command(command: Sequence[str], timeout: float, request: str) -> Output:
    """Run `command` with no shell, in a process group of its own that is killed however this ends.

    The request comes from a file, so a program that never reads it blocks nobody.
    """
    if os.name != "posix":
        raise InputError("refimpl conform needs POSIX process groups: on Windows, run it under WSL")
    with _deferred_signals() as signals, tempfile.TemporaryFile() as stdin:
        stdin.write(request.encode())
        stdin.seek(0)
        with _start(command, stdin) as process:
            try:
                return _watch(process, timeout, signals)
            finally:
                _kill_group(process)


@contextmanager
def _deferred_signals() -> Iterator[list[int]]:
    """Note Ctrl-C and its kin in a list, and act on them after the block.

    Raised at once, one could land between starting a process and the `try` that ends it.
    """
    caught: list[int] = []
    handlers = {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) not in (signal.SIG_IGN, None):
                handlers[number] = signal.signal(number, lambda received, _: caught.append(received))
    try:
        yield caught
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


def _start(command: Sequence[str], stdin: IO[bytes]) -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            command, stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True
        )
    except OSError as error:
        advice = ". No shell is used, so give each word of the command apart" if " " in command[0] else ""
        raise InputError(f"cannot run {quote(command[0], 200)}: {error.strerror}{advice}") from None


def _watch(process: subprocess.Popen[bytes], timeout: float, signals: list[int]) -> Output:
    deadline = time.monotonic() + timeout
    stdout, stderr = bytearray(), bytearray()

    def ended(trouble: str | None = None, cause: str = "") -> Output:
        return Output(bytes(stdout), bytes(stderr), trouble, cause)

    with selectors.DefaultSelector() as selector:
        for pipe, kept in ((process.stdout, stdout), (process.stderr, stderr)):
            if pipe:
                selector.register(pipe, selectors.EVENT_READ, kept)
        while True:  # the deadline bounds a running program, and MAX_OUTPUT what is read after it
            if (status := process.poll()) is not None:
                _kill_group(process)  # a child left behind may hold the pipes open
            wait = _POLL if selector.get_map() else _LAST_POLL
            ready = selector.select(wait if status is None else 0)
            if status is not None and not ready:
                break
            for key, _ in ready:
                if chunk := os.read(key.fd, _CHUNK):
                    key.data.extend(chunk)
                else:
                    selector.unregister(key.fileobj)
            if max(len(stdout), len(stderr)) > MAX_OUTPUT:
                stream = "output" if len(stdout) > MAX_OUTPUT else "error"
                return ended("flood", f"the program wrote over {MAX_OUTPUT >> 20} MiB to standard {stream}")
            if signals:
                return ended("crash", "the run was interrupted")
            if status is None and time.monotonic() > deadline and process.poll() is None:
                return ended("timeout", f"the program had not finished after {timeout:g} s (--timeout)")
    if status < 0:
        return ended("crash", f"the program was killed by signal {-status} ({signal.strsignal(-status)})")
    return ended("crash", f"the program exited with status {status}") if status else ended()


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):  # macOS refuses a group of zombies
        os.killpg(process.pid, signal.SIGKILL)
