"""`make formal` passes only what is proved, and its translator writes only what the Python says."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from proofs_checks.coq.translate import Untranslatable, definitions, main

ROOT = Path(__file__).parents[2]
COQ = Path("proofs_checks/coq")

FORMULA = "def twice(a: Scalar) -> Scalar:\n    return 2 * a\n"
PROOF = """From Coq Require Import QArith. From Refimpl Require Import Formulas.
Theorem everything : twice 3 == 6. Proof. reflexivity. Qed."""


def build(folder, formula=FORMULA, proof=PROOF, unused=""):
    """Run the real rules on a development of one formula and one theorem."""
    if not shutil.which("coqchk"):
        pytest.skip("Coq is not installed")
    (folder / COQ).mkdir(parents=True)
    shutil.copy(ROOT / COQ / "translate.py", folder / COQ)
    for name, text in {"formula.py": formula, COQ / "Proved.v": proof, COQ / "Unused.v": unused}.items():
        (folder / name).write_text(text, encoding="utf-8")
    command = ["make", "-f", ROOT / COQ / "formal.mk", "FORMULAS=formula.py", f"PYTHON={sys.executable}"]
    return subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def test_a_proof_passes(tmp_path):
    result = build(tmp_path)
    assert result.returncode == 0
    assert "Proved with no axiom" in result.stdout


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"formula": FORMULA.replace("*", "+")}, "Proved.v"),
        ({"proof": PROOF.replace("reflexivity. Qed.", "Admitted.")}, "Axioms:"),
        ({"unused": "Lemma later : False. Admitted."}, "Refimpl.Unused.later"),
        ({"unused": "Require FunctionalExtensionality."}, "functional_extensionality_dep"),
        ({"unused": "Unset Guard Checking. Fixpoint loop (k : nat) : False := loop k."}, "Unused.loop"),
        ({"unused": "Unset Positivity Checking. Inductive bad := Bad (f : bad -> False)."}, "Unused.bad"),
        ({"unused": "Unset Universe Checking. Definition small : Set := Set."}, "Unused.small"),
    ],
    ids=[
        "changed formula",
        "admitted",
        "admitted and unused",
        "library axiom",
        "guard",
        "positivity",
        "universes",
    ],
)
def test_anything_less_fails(tmp_path, change, named):
    result = build(tmp_path, **change)
    assert result.returncode != 0
    assert named in result.stdout
    assert "Proved with no axiom" not in result.stdout


def test_without_coq_it_names_the_packages(tmp_path):
    if not (make := shutil.which("make")):
        pytest.skip("make is not installed")
    environment = os.environ | {"PATH": str(tmp_path)}
    result = subprocess.run([make, "formal"], cwd=ROOT, env=environment, capture_output=True, text=True)
    assert result.returncode != 0
    assert "Debian packages: coq ocaml ocaml-findlib libzarith-ocaml-dev" in result.stderr


def gallina(body, parameters="a: Scalar, b: Scalar"):
    [definition] = definitions(f"def f({parameters}) -> Scalar:\n    {body}")
    return definition.split(":=\n")[1].strip().removesuffix(".")


@pytest.mark.parametrize(
    ("python", "expected"),
    [
        ("a // b", "(inject_Z (Qfloor (a / b)))"),
        ("a - b - 1", "((a - b) - 1)"),
        ("-a**2 / b", "((- (a ^ 2)) / b)"),
        ("a if a < b else b", "(if (negb (Qle_bool b a)) then a else b)"),
        ("a if a >= b else b", "(if (Qle_bool b a) then a else b)"),
        ("(a + fmpq(1, 2)).floor()", "(inject_Z (Qfloor (a + (1 / 2))))"),
    ],
)
def test_a_formula_keeps_its_meaning(python, expected):
    assert gallina(f"return {python}") == expected


@pytest.mark.parametrize(
    "body",
    [
        "return a % b",
        "return a * 0.5",
        "return a**b",
        "return abs(a)",
        "return a if 0 < a < b else b",
        "a += 1; return a",
        "return",
        "'Only a docstring.'",
    ],
)
def test_other_python_is_refused(body):
    with pytest.raises(Untranslatable, match="line 2"):
        gallina(body)


@pytest.mark.parametrize("parameters", ["a: int", "a", "a: Scalar = 1", "*a: Scalar", "*, a: Scalar"])
def test_other_parameters_are_refused(parameters):
    with pytest.raises(Untranslatable, match="line 1"):
        gallina("return a", parameters)


def test_a_refusal_names_the_file_and_the_line(tmp_path):
    (file := tmp_path / "formula.py").write_text(FORMULA.replace("*", "%"), encoding="utf-8")
    with pytest.raises(SystemExit, match=r"formula\.py, line 2: there is no Gallina for `2 % a`"):
        main([str(file)])


def test_the_statements_load_nothing_generated():
    """Or a wrong formula could change a statement along with its program."""
    loaded, files = set(), ["Statements"]
    while files:
        lines = (ROOT / COQ / f"{files.pop()}.v").read_text(encoding="utf-8").splitlines()
        for words in (line.rstrip(".").split() for line in lines if "Require" in line.split()):
            if words[:2] != ["From", "Coq"]:
                assert words[:3] == ["From", "Refimpl.Checker", "Require"]
                names = set(words[3:]) - {"Import"} - loaded
                loaded |= names
                files += [f"Checker/{name}" for name in names]
    assert loaded == {"Claims", "Triangle"}
