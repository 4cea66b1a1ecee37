"""Time calls and processes, and print tables."""

import csv
import gc
import os
import re
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

REFIMPL = str(Path(sysconfig.get_path("scripts"), "refimpl"))

_LONG = 2  # seconds; a run that takes longer is not repeated

# A child's peak memory starts at its parent's, so a small process does the launching.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss)
sys.exit(status)
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: float


class Bench(NamedTuple):
    corpus: Path
    scratch: Path
    repeat: int
    plot: Path | None
    cpu: bool = False

    def clock(self) -> float:
        return time.process_time() if self.cpu else time.perf_counter()

    def large_files(self) -> list[str]:
        """Return the corpus files of 1,000 variables or more."""
        with open(self.corpus / "expected.tsv", encoding="utf-8") as stream:
            return [
                row["file"] for row in csv.DictReader(stream, delimiter="\t") if int(row["variables"]) >= 1000
            ]

    def call(self, function: Callable[[], object]) -> float:
        """Return the least time of `function`."""

        def once() -> Usage:
            gc.collect()
            start = self.clock()
            function()
            return Usage(self.clock() - start, 0)

        return self._best(once).seconds

    def process(self, *command: object) -> Usage:
        """Return the least time of a command, which must succeed, and its peak resident memory."""

        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"} if self.cpu else None  # idle threads spin

        def once() -> Usage:
            line = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
            done = subprocess.run(line, cwd=self.scratch, capture_output=True, text=True, env=environment)
            if done.returncode:
                raise RuntimeError(f"{command} failed: {done.stderr}")
            wall, cpu, peak = map(float, done.stdout.split())
            return Usage(cpu if self.cpu else wall, peak / (2**20 if sys.platform == "darwin" else 2**10))

        return self._best(once)

    def _best(self, once: Callable[[], Usage]) -> Usage:
        runs = [once()]
        while len(runs) < self.repeat and runs[0].seconds < _LONG:
            runs.append(once())
        return min(runs)


_tables: dict[str, str] = {}  # by their first lines


def table(title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as soon as it is measured."""
    lines = [f"| {' | '.join(heads)} |", f"|{'---|' * len(heads)}"]
    print(f"### {title}\n", *lines, sep="\n")
    for row in rows:
        lines.append(f"| {' | '.join(map(_cell, row))} |")
        print(lines[-1], flush=True)
    print()
    _tables[lines[0]] = "\n".join(lines)


def with_new_tables(page: str) -> str:
    """Return `page` with each table replaced by the one printed under the same heads, if there is one."""
    return re.sub(r"(?m)^(\|.*)(?:\n\|.*)+", lambda old: _tables.get(old[1], old[0]), page)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}" if value >= 1 else f"{value:.2g}"
    return f"{value:,}" if isinstance(value, int) else str(value)
