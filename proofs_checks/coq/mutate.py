"""Plant each small fault in each Python formula, and see whether a Coq proof breaks.

    make formal && python -m proofs_checks.coq.mutate [FORMULA ...]

Run it from the project's root. It works in a temporary copy, and prints the faults that every proof survives.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from proofs_checks.coq.translate import definitions
from tools.mutate import Mutant, mutants

HERE = Path("proofs_checks/coq")


def make(work: Path, *targets: str) -> "subprocess.CompletedProcess[str]":
    command = ["make", "--silent", "-f", str(HERE / "formal.mk"), f"PYTHON={sys.executable}", *targets]
    return subprocess.run(command, cwd=work, capture_output=True, text=True)


def faults(work: Path) -> Iterator[tuple[str, Mutant]]:
    """Yield each mutant that changes a generated definition, with that definition's name."""
    for path in map(Path, make(work, "formulas").stdout.split()):
        original = set(definitions(path.read_text(encoding="utf-8")))
        for mutant in mutants(path):
            for changed in set(definitions(mutant.source)) - original:
                yield changed.split()[1], mutant


def breaks_a_proof(work: Path, formula: str, mutant: Mutant) -> bool:
    """The files that name the formula are compiled first, as they are the likeliest to fail."""
    users = [
        f"build/coq/{path.relative_to(HERE)}o"
        for path in sorted(HERE.glob("*/*.v"))
        if re.search(rf"Import Formulas.*\b{formula}\b", path.read_text(encoding="utf-8"), re.DOTALL)
    ]
    (work / mutant.path).write_text(mutant.source, encoding="utf-8")
    result = make(work, *users, "proofs")
    shutil.copyfile(mutant.path, work / mutant.path)
    if result.returncode and not re.search(r'File "(?!\./Formulas\.v)', result.stderr):
        sys.exit(f"the build failed, but not in a proof, for {mutant.name}:\n{result.stderr}")
    return result.returncode != 0


def main(wanted: list[str]) -> None:
    with tempfile.TemporaryDirectory(prefix="mutate-") as folder:
        work = Path(folder)
        for part in (HERE, "refimpl", "build/coq"):
            shutil.copytree(part, work / part)
        if (result := make(work, "proofs")).returncode:
            sys.exit(f"the proofs must hold before anything is mutated:\n{result.stderr}")
        planted = [(formula, mutant) for formula, mutant in faults(work) if formula in wanted or not wanted]
        broken = 0
        for formula, mutant in planted:
            if breaks_a_proof(work, formula, mutant):
                broken += 1
            else:
                print(f"survived, line {mutant.line}: {mutant.name}", flush=True)
    print(f"{broken} of {len(planted)} faults break a proof")


if __name__ == "__main__":
    main(sys.argv[1:])
