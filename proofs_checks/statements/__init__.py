"""The obligations, in the order in which they build on each other.

A hypothesis that is not a definition is the conclusion of an earlier obligation, or is named in a comment.
A new module in this folder is found without being listed, and follows those in `FIRST`.
"""

from importlib import import_module
from pkgutil import iter_modules

from proofs_checks.engine.claims import Obligation

FIRST = [
    "sums",
    "lemma_1",
    "line_search",
    "theorem_1",
    "rounding",
    "clipping",
    "lemma_2",
    "theorem_2",
    "theorem_3",
    "lossless",
    "duality",
    "payments",
    "checker",
    "verifiers",
    "local_ratio",
]


def all_obligations() -> list[Obligation]:
    names = [*FIRST, *sorted(module.name for module in iter_modules(__path__))]
    values = [value for name in names for value in vars(import_module(f"{__name__}.{name}")).values()]
    return list(dict.fromkeys(value for value in values if isinstance(value, Obligation)))
