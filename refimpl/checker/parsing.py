"""From JSON data to a certificate. This settles shapes, names and numbers, and tests no claim."""

from fractions import Fraction
from typing import Any, NamedTuple

from .errors import Malformed, quote
from .exact import Ratio, Vector, common_denominator, proof_number, vector
from .instances import parse_instance
from .model import AlphaProof, Certificate, Changes, Instance, Lottery, Pair, Payment, Range, Relaxation
from .shapes import (
    Names,
    at,
    each,
    fields_of,
    header,
    keyed,
    list_of,
    names_of,
    object_of,
    ratios_of,
    subset,
    text_of,
    vector_of,
)

_REQUIRED = ("format", "version", "instance", "alpha", "epsilon", "lottery")
_OPTIONAL = {1: ("payments", "alpha_proof", "run"), 2: ("payments", "alpha_proof", "run", "point", "range")}
_EXCLUDED = {"point": ("relaxation", "range", "payments", "alpha_proof"), "range": ("alpha_proof",)}
_KINDS = {1: ("local-ratio",), 2: ("local-ratio", "laminar", "small-items", "fit-together")}
_PARTS = ("whole", *(f"reserve-{k}" for k in (1, 2, 4, 8, 16)), "count", "order", "scaled")


class _Scope(NamedTuple):
    """What a proof may refer to. `rows` are the keys of its duals."""

    version: int
    instance: Instance
    rows: Names


def parse_certificate(raw: object) -> Certificate:
    """Only the top level and "run" may hold unknown fields. Elsewhere one could change a meaning."""
    document = header(raw, "refimpl-certificate")
    version = document["version"]
    known = (*_REQUIRED, "relaxation", *_OPTIONAL[version])
    top = {key: value for key, value in document.items() if key in known}
    fields_of(top, (*_REQUIRED, "point" if "point" in top else "relaxation"), known)
    for key, others in _EXCLUDED.items():
        if key in top and (other := next(filter(top.__contains__, others), None)):
            raise Malformed(f'a certificate with "{key}" has no "{other}"')
    instance = at(top, "instance", parse_instance)
    if top["instance"]["version"] > version:
        raise Malformed('an instance of version 2 needs a certificate of "version": 2')
    scope = _Scope(version, instance, instance.rows)
    alpha, epsilon = at(top, "alpha", _number), at(top, "epsilon", _number)
    if inner := at(top, "range", _range, scope) if "range" in top else None:
        names = [*instance.rows, *instance.variables, "all"]
        scope = scope._replace(rows={f"{part}:{name}" for part in inner.parts for name in names})
    relaxation = None if "point" in top else at(top, "relaxation", _relaxation, scope, inner is None)
    return Certificate(
        instance,
        alpha,
        epsilon,
        relaxation.pair.point if relaxation else at(top, "point", _by_variable, instance),
        relaxation,
        inner,
        at(top, "lottery", _lottery, instance),
        at(top, "payments", _payments, scope) if "payments" in top else None,
        at(top, "alpha_proof", _alpha_proof, scope) if "alpha_proof" in top else None,
        [key for key in document if key not in top],
    )


def _number(raw: object) -> Fraction:
    return Fraction(*proof_number(raw))


def _by_variable(raw: object, instance: Instance) -> Vector:
    return vector_of(raw, instance.variables, "a variable", proof_number)


def _relaxation(raw: object, scope: _Scope, over_x: bool) -> Relaxation:
    for name, row in scope.instance.rows.items():
        if row.minimum:
            raise Malformed(f"it needs a packing problem, but constraint {quote(name)} has a minimum")
    fields = fields_of(raw, ("value", "point", "duals", *["bound_duals"] * over_x))
    value = at(fields, "value", _number)
    bound_duals = at(fields, "bound_duals", _by_variable, scope.instance) if over_x else None
    return Relaxation(value, Pair(*map(vector, _entries(fields, scope))), bound_duals)


def _entries(fields: dict[str, Any], scope: _Scope) -> tuple[dict[str, Ratio], dict[str, Ratio]]:
    return (
        at(fields, "point", ratios_of, scope.instance.variables, "a variable", proof_number),
        at(fields, "duals", ratios_of, scope.rows, "a constraint", proof_number),
    )


def _range(raw: object, scope: _Scope) -> Range:
    parts = list(at(fields_of(raw, ("parts", "bound"), ("alpha",)), "parts", names_of))
    if not parts or not set(parts) <= set(_PARTS):
        raise Malformed(f'"parts" must list some of {", ".join(_PARTS)}')
    fields = fields_of(raw, ("parts", "bound", *["alpha"] * ("scaled" in parts)))
    alpha = at(fields, "alpha", _number) if "scaled" in parts else None
    return Range(parts, alpha, at(fields, "bound", _relaxation, scope, True))


def _lottery(raw: object, instance: Instance) -> Lottery:
    entries = each(list_of(raw), "outcome", _outcome, frozenset(instance.variables))
    total = common_denominator((q for _, (_, q) in entries), len(entries))
    return Lottery([chosen for chosen, _ in entries], [p * (total // q) for _, (p, q) in entries], total)


def _outcome(raw: object, variables: frozenset[str]) -> tuple[frozenset[str], Ratio]:
    fields = fields_of(raw, ("probability", "chosen"))
    return at(fields, "chosen", subset, variables), at(fields, "probability", proof_number)


def _payments(raw: object, scope: _Scope) -> dict[str, Payment]:
    entries = keyed(raw, scope.instance.agents, "an agent")
    for name in scope.instance.agents:
        if name not in entries:
            raise Malformed(f"agent {quote(name)} has no entry")
    payments = {name: at(entries, name, _payment, scope) for name in entries}
    written = {name for name, payment in payments.items() if isinstance(payment.proof, Pair | Changes)}
    for name, (_, _, proof) in payments.items():
        if isinstance(proof, str) and proof not in written:
            raise Malformed(f'{quote(name)} is "same_as" {quote(proof)}, who has no "point" and "duals"')
    return payments


def _payment(raw: object, scope: _Scope) -> Payment:
    fields = fields_of(raw, ("expected", "price", "proof"))
    expected, price = at(fields, "expected", proof_number), at(fields, "price", proof_number)
    return Payment(expected, price, at(fields, "proof", _price_proof, scope))


def _price_proof(raw: object, scope: _Scope) -> Pair | Changes | str | None:
    if raw == "relaxation":
        return None
    if not isinstance(raw, dict):
        raise Malformed(f'expected an object or "relaxation", not {quote(raw)}')
    if "same_as" in raw:
        return at(fields_of(raw, ("same_as",)), "same_as", text_of)
    if "changes" in raw and scope.version == 2:
        return at(fields_of(raw, ("changes",)), "changes", _changes, scope)
    return Pair(*map(vector, _changes(raw, scope)))


def _changes(raw: object, scope: _Scope) -> Changes:
    return Changes(*_entries(fields_of(raw, ("point", "duals")), scope))


def _alpha_proof(raw: object, scope: _Scope) -> AlphaProof:
    kind, kinds = object_of(raw).get("kind"), _KINDS[scope.version]
    if kind not in kinds:
        which = "the only kind" if len(kinds) == 1 else "the kinds"
        raise Malformed(f'"kind" must be {" or ".join(map(quote, kinds))}, {which} that this checker knows')
    if kind != "local-ratio":
        return AlphaProof(fields_of(raw, ("kind",))["kind"], [], {})
    fields = fields_of(raw, ("kind", "order", "covers"))
    at(fields, "order", subset, frozenset(scope.instance.variables))
    return AlphaProof("local-ratio", list(fields["order"]), at(fields, "covers", _covers, scope.instance))


def _covers(raw: object, instance: Instance) -> dict[str, Vector]:
    covers = keyed(raw, instance.variables, "a variable")
    return {j: at(covers, j, vector_of, instance.rows, "a constraint", proof_number) for j in covers}
