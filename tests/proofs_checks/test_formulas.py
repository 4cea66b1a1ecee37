"""The proofs are about the code that ships: change a formula, and a proof fails."""

import ast
import sys
from collections import defaultdict
from importlib import import_module
from pathlib import Path
from types import CodeType

import pytest

from proofs_checks.engine import symbols
from proofs_checks.engine.deciding import PROVED, discharge
from proofs_checks.statements import all_obligations
from tools.mutate import mutants

ROOT = Path(__file__).parents[2]

# A function that takes or returns a `Scalar` is a formula. These are proved as well.
ALSO = {"dominates", "divided", "shortfall", "root_rounded_up"}

# Changes that leave the function's value the same wherever it is used.
EQUIVALENT = {
    "apply_move: if scale != 1:  ->  if True:",
    "gap: t_k >= sigma_k  ->  t_k > sigma_k",
    "moved: weight >= surplus  ->  weight > surplus",
    "charge: gain == 0  ->  gain <= 0",
    "peeled: left[k] == 0  ->  left[k] <= 0",
    "positive_part: mu_k > 0  ->  mu_k >= 0",
}


def formulas():
    for path in sorted((ROOT / "refimpl").rglob("*.py")):
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.FunctionDef):
                signature = ast.unparse(node.args) + ast.unparse(node.returns or ast.Constant(None))
                if "Scalar" in signature or node.name in ALSO:
                    yield pytest.param(path, node.name, id=f"{path.stem}.{node.name}")


@pytest.fixture(scope="module")
def users():
    """Map the code of each function to the obligations that run it."""
    found = defaultdict(dict)
    for obligation in all_obligations():

        def watched(*arguments, obligation=obligation):
            def note(frame, event, argument):
                found[frame.f_code][obligation] = None

            earlier = sys.gettrace()
            sys.settrace(note)
            try:
                return obligation.run(*arguments)
            finally:
                sys.settrace(earlier)

        names = obligation.run.__code__.co_varnames[: obligation.run.__code__.co_argcount]
        list(symbols.paths(lambda names=names, watched=watched: watched(*map(symbols.symbol, names))))
    return found


@pytest.fixture(scope="module")
def planted():
    found = {}
    return lambda path: found.get(path) or found.setdefault(path, list(mutants(path)))


@pytest.mark.parametrize(("path", "name"), list(formulas()))
def test_each_mutation_of_the_formula_breaks_a_proof(path, name, users, planted, monkeypatch):
    function = getattr(import_module(".".join(path.relative_to(ROOT).with_suffix("").parts)), name)
    obligations = list(users[function.__code__])
    assert obligations, "no obligation runs this formula"
    own = {m.name.removeprefix(f"{path} "): m for m in planted(path) if m.name.startswith(f"{path} {name}: ")}
    assert own
    survivors = set()
    for description, mutant in own.items():
        constants = compile(mutant.source, str(path), "exec").co_consts
        code = next(c for c in constants if isinstance(c, CodeType) and c.co_name == name)
        monkeypatch.setattr(function, "__code__", code)
        if all(discharge(obligation).result == PROVED for obligation in obligations):
            survivors.add(description)
    assert survivors == EQUIVALENT.intersection(own)
