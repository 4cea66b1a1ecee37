"""The checker as a program of its own: `python checker CERT`, or `python -m checker CERT`."""

import argparse
import io
import os
import signal
import sys
import types

if sys.version_info < (3, 11):  # noqa: UP036  A traceback would exit with 1, which means "refuted".
    print("the checker needs Python 3.11 or later", file=sys.stderr)
    sys.exit(2)

if not __package__:  # run as a folder: make it a package, without putting its parent on the path
    sys.modules["checker"] = types.ModuleType("checker")
    sys.modules["checker"].__path__ = [os.path.dirname(__file__)]
    __package__, __spec__ = "checker", None

from .errors import CheckError, Malformed, Refuted, printable
from .exact import show
from .reading import MAX_INSTANCE_BYTES, load, read_json
from .report import Report, verify


def main(arguments: list[str] | None = None) -> int:
    """Return the exit status: 0 verified, 1 refuted, 2 unusable input, 3 a limit was reached."""
    parser = argparse.ArgumentParser(prog="checker", description="Verify a refimpl certificate, exactly.")
    parser.add_argument("certificate", metavar="CERT")
    parser.add_argument("--instance", metavar="NATIVE.json", help="the instance that it must be about")
    options = parser.parse_args(arguments)
    path = options.instance  # the file to blame
    try:
        instance = None if path is None else read_json(path, MAX_INSTANCE_BYTES)
        if path is not None and instance is None:
            raise Malformed("expected an object, not null")
        path = options.certificate
        report = verify(load(path), instance)
    except CheckError as error:
        place = printable(path) + (f", line {error.line}" if error.line else "")
        print(f"{'refuted' if isinstance(error, Refuted) else place}: {error.cause}", file=sys.stderr)
        return error.exit_status
    except MemoryError:
        print(f"{printable(path)}: there is not enough memory to check it", file=sys.stderr)
        return 3
    except KeyboardInterrupt:
        return 130
    try:
        print(_summary(report), end="", flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or it fails again at exit
        print(f"standard output cannot be written: {error.strerror}", file=sys.stderr)
        return 2
    return 0


def _summary(report: Report) -> str:
    label = "LP value" if report.value == report.bound else "the point's welfare"
    lines = [
        f"verified: {label} {show(report.value)}, alpha {show(report.alpha)}, "
        f"epsilon {show(report.epsilon)}, expected welfare {show(report.expected_welfare)}, "
        f"outcomes {report.outcomes:,}",
        "It proves:",
        *(f"  {sentence}" for sentence in report.proves),
        "It does not prove:",
        *(f"  {sentence}" for sentence in report.does_not_prove),
    ]
    return "".join(f"{line}\n" for line in lines)


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # end quietly when the reader has gone
    sys.exit(main())
