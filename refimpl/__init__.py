"""Exact convex decomposition for truthful social welfare approximation.

    instance = refimpl.read_instance("auction.txt")
    certificate = refimpl.solve(instance, epsilon="1/100")
    refimpl.check(certificate)

The names in `__all__` are the public interface, with those of `refimpl.testing` and `refimpl.checker`.
Every other module is internal. Each name is imported on first use, so that commands start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from refimpl.auditing.auditor import audit
    from refimpl.auditing.results import Audit
    from refimpl.decomposition.adapter import Verifier
    from refimpl.decomposition.public import Step, approximate, extend, pad, weaken
    from refimpl.errors import (
        InputError,
        InvariantError,
        LimitError,
        Notice,
        RefimplError,
        RefutedError,
        VerifierError,
    )
    from refimpl.formats.instances.reading import read_instance
    from refimpl.formats.native.certificate import write_certificate, write_instance
    from refimpl.formats.native.verified import check, read_certificate
    from refimpl.formats.points.reading import read_point
    from refimpl.judging.judge import certify
    from refimpl.judging.sampling import certify_draws
    from refimpl.judging.verdict import DrawsVerdict, Verdict
    from refimpl.mechanism.draw import Draw, digest, draw
    from refimpl.mechanism.realise import decompose, realise
    from refimpl.mechanism.solve import solve
    from refimpl.model.builders import allocation, assignment, auction, knapsack, packing
    from refimpl.model.certificate import Certificate
    from refimpl.model.instance import Agent, Constraint, Instance
    from refimpl.model.lottery import Lottery
    from refimpl.model.panels import panel
    from refimpl.verifiers.for_instance import verifier_for

__version__ = "0.2.0"

_HOMES = {
    "auditing.auditor": ["audit"],
    "auditing.results": ["Audit"],
    "model.builders": ["allocation", "assignment", "auction", "knapsack", "packing"],
    "model.certificate": ["Certificate"],
    "judging.judge": ["certify"],
    "judging.sampling": ["certify_draws"],
    "judging.verdict": ["DrawsVerdict", "Verdict"],
    "formats.native.verified": ["check", "read_certificate"],
    "decomposition.adapter": ["Verifier"],
    "decomposition.public": ["Step", "approximate", "extend", "pad", "weaken"],
    "errors": [
        "InputError",
        "InvariantError",
        "LimitError",
        "Notice",
        "RefimplError",
        "RefutedError",
        "VerifierError",
    ],
    "formats.native.certificate": ["write_certificate", "write_instance"],
    "formats.instances.reading": ["read_instance"],
    "model.instance": ["Agent", "Constraint", "Instance"],
    "model.lottery": ["Lottery"],
    "model.panels": ["panel"],
    "mechanism.draw": ["Draw", "digest", "draw"],
    "mechanism.realise": ["decompose", "realise"],
    "formats.points.reading": ["read_point"],
    "mechanism.solve": ["solve"],
    "verifiers.for_instance": ["verifier_for"],
}

__all__ = [
    "Agent",
    "Audit",
    "Certificate",
    "Constraint",
    "Draw",
    "DrawsVerdict",
    "InputError",
    "Instance",
    "InvariantError",
    "LimitError",
    "Lottery",
    "Notice",
    "RefimplError",
    "RefutedError",
    "Step",
    "Verdict",
    "Verifier",
    "VerifierError",
    "allocation",
    "approximate",
    "assignment",
    "auction",
    "audit",
    "certify",
    "certify_draws",
    "check",
    "decompose",
    "digest",
    "draw",
    "extend",
    "knapsack",
    "packing",
    "pad",
    "panel",
    "read_certificate",
    "read_instance",
    "read_point",
    "realise",
    "solve",
    "verifier_for",
    "weaken",
    "write_certificate",
    "write_instance",
]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:  # a type checker must not think that any name exists

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"refimpl.{module}"), name))
        raise AttributeError(f"module 'refimpl' has no attribute {name!r}")
