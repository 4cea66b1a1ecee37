"""Each run-time check in refimpl/ has a test that names it."""

import ast
from functools import cache
from pathlib import Path

import pytest

from proofs_checks.statements import all_obligations

ROOT = Path(__file__).parents[2]
NO_CHECK = {"unexpected"}  # the command line's label for any other exception


def nodes(*paths):
    return [node for path in paths for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]


def statement_arguments(folder):
    """Yield the argument that names the statement, wherever an InvariantError is made."""
    for call in nodes(*folder.rglob("*.py")):
        match call:
            case ast.Call(func=ast.Name("require"), args=[_, name, *_]):
                yield name
            case ast.Call(func=ast.Attribute(attr="fault"), args=[name, *_]):
                yield name
            case ast.Call(func=ast.Name("require" | "InvariantError" | "VerifierError"), keywords=keywords):
                yield next((keyword.value for keyword in keywords if keyword.arg == "statement"), call)


def names(arguments):
    return sorted({node.value for node in arguments if isinstance(node, ast.Constant)} - NO_CHECK)


ARGUMENTS = list(statement_arguments(ROOT / "refimpl"))


@cache
def texts_in_tests():
    paths = [path for path in (ROOT / "tests").rglob("*.py") if path.parent != Path(__file__).parent]
    return {node.value for node in nodes(*paths) if isinstance(node, ast.Constant)}


def test_every_check_has_a_literal_name():
    assert {"Lemma 2", "Theorem 1, recurrence", "Definition 1, feasibility"} < set(names(ARGUMENTS))
    assert {ast.unparse(node) for node in ARGUMENTS if not isinstance(node, ast.Constant)} == {"statement"}


@pytest.mark.parametrize("statement", names(ARGUMENTS))
def test_a_test_sees_the_check_fire(statement):
    if statement not in texts_in_tests():
        pytest.fail(f"no test injects a fault and expects `error.statement == {statement!r}`")


def test_the_page_lists_every_statement_and_every_check_of_the_decomposition():
    page = (ROOT / "docs" / "proofs.md").read_text(encoding="utf-8")
    folders = [ROOT / "refimpl" / name for name in ("paper", "decomposition")]
    checks = names(argument for folder in folders for argument in statement_arguments(folder))
    assert [name for name in checks if f"`{name}`" not in page] == []
    assert {o.statement for o in all_obligations() if f"**{o.statement}**" not in page} == set()
