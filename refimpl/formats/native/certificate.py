"""Certificates as JSON documents. docs/certificates.md specifies the format."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from refimpl import checker
from refimpl.checker import exact, reading
from refimpl.errors import LimitError
from refimpl.formats.native import instance as native
from refimpl.formats.native.instance import number_text, number_texts
from refimpl.formats.text.output import atomic_writer, json_text
from refimpl.model.certificate import AlphaProof, Certificate, Changed, Payment, PriceProof, Range, Relaxation
from refimpl.model.instance import Instance, require_instance
from refimpl.model.lottery import Lottery
from refimpl.model.numbers import parse

MAX_BYTES, MAX_BITS, MAX_TOTAL_BITS = (
    reading.MAX_CERTIFICATE_BYTES,
    exact.MAX_COMMON_BITS,
    exact.MAX_TOTAL_BITS,
)
_MAPS = ("point", "duals", "bound_duals")


def write_certificate(certificate: Certificate, path: str | os.PathLike[str]) -> None:
    """Write `certificate` to `path` as JSON, atomically. Raises LimitError if the checker would."""
    try:
        with suppress(checker.Refuted, checker.Malformed):  # writing a claim is not vouching for it
            checker.verify(to_document(certificate))
    except checker.TooLarge as error:
        raise LimitError(f"the certificate could not be checked: {error.cause}") from None
    write_vouched(certificate, path)


def write_vouched(certificate: Certificate, path: str | os.PathLike[str]) -> None:
    """`write_certificate`, for one that the checker has already accepted."""
    with atomic_writer(path) as stream:
        stream.write(certificate_text(certificate))


def write_instance(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write `instance` to `path` in the native JSON format, atomically."""
    with atomic_writer(path) as stream:
        stream.write(json_text(native.to_document(require_instance(instance))))


def certificate_text(certificate: Certificate) -> str:
    """Return the content of the file of a certificate that the checker has seen."""
    text = json_text(to_document(certificate))
    if 4 * len(text) > MAX_BYTES and len(text.encode()) > MAX_BYTES:
        raise LimitError(f"the certificate needs more than the limit of {MAX_BYTES:,} bytes")
    return text


def to_document(certificate: Certificate) -> dict[str, Any]:
    """Return `certificate` ready for JSON, in version 1 wherever that can say the same."""
    changes = _changes_in(certificate)
    document: dict[str, Any] = {
        "format": "refimpl-certificate",
        "version": 2 if changes or _needs_version_2(certificate) else 1,
        "instance": native.to_document(certificate.instance),
        "alpha": number_text(certificate.alpha),
        "epsilon": number_text(certificate.epsilon),
    }
    if certificate.point is not None:
        document["point"] = number_texts(certificate.point)
    if certificate.relaxation:
        document["relaxation"] = _relaxation_document(certificate.relaxation)
    if inner := certificate.range:
        document.get("relaxation", {}).pop("bound_duals", None)  # each part has its own, which follow from y
        alpha = {} if inner.alpha is None else {"alpha": number_text(inner.alpha)}
        document["range"] = {"parts": list(inner.parts), **alpha, "bound": _relaxation_document(inner.bound)}
    document["lottery"] = [
        {"probability": number_text(p), "chosen": sorted(y)} for y, p in certificate.lottery.items()
    ]
    if certificate.payments is not None:
        document["payments"] = _payments_document(certificate.payments, changes)
    if proof := certificate.alpha_proof:
        document["alpha_proof"] = {"kind": proof.kind}
        if proof.kind == "local-ratio":
            covers = {name: number_texts(cover) for name, cover in proof.covers.items()}
            document["alpha_proof"] |= {"order": list(proof.order), "covers": covers}
    document["run"] = dict(certificate.run)
    return document


def from_document(document: Mapping[str, Any]) -> Certificate:
    """Return the certificate in `document`, which the checker must have accepted."""
    new = document if document["version"] == 2 else {}  # in version 1, "point" and "range" mean nothing
    relaxation = _relaxation(document["relaxation"]) if "relaxation" in document else None
    return Certificate(
        native.from_document(document["instance"]),
        parse(document["alpha"]),
        parse(document["epsilon"]),
        relaxation,
        Lottery((entry["chosen"], entry["probability"]) for entry in document["lottery"]),
        _payments(document["payments"], relaxation) if relaxation and "payments" in document else None,
        _alpha_proof(document["alpha_proof"]) if "alpha_proof" in document else None,
        run if isinstance(run := document.get("run"), dict) else {},  # the checker does not read it
        _numbers(new["point"]) if "point" in new else None,
        _range(new["range"]) if "range" in new else None,
    )


def _needs_version_2(certificate: Certificate) -> bool:
    return (
        certificate.point is not None
        or certificate.range is not None
        or not certificate.instance.is_packing
        or (certificate.alpha_proof is not None and certificate.alpha_proof.kind != "local-ratio")
    )


def _relaxation_document(relaxation: Relaxation) -> dict[str, Any]:
    maps = {key: number_texts(getattr(relaxation, key)) for key in _MAPS}
    return {"value": number_text(relaxation.value), **maps}


def _relaxation(fields: Mapping[str, Any]) -> Relaxation:
    return Relaxation(parse(fields["value"]), *(_numbers(fields.get(key, {})) for key in _MAPS))


def _range(fields: Mapping[str, Any]) -> Range:
    alpha = parse(fields["alpha"]) if "alpha" in fields else None
    return Range(tuple(fields["parts"]), alpha, _relaxation(fields["bound"]))


def _alpha_proof(fields: Mapping[str, Any]) -> AlphaProof:
    covers = {name: _numbers(cover) for name, cover in fields.get("covers", {}).items()}
    return AlphaProof(tuple(fields.get("order", ())), covers, fields["kind"])


def _payments_document(payments: Mapping[str, Payment], changes: Mapping[int, object]) -> dict[str, Any]:
    """Write each shared proof once, in the entry of the first agent that it serves."""
    holders: dict[int, str] = {}
    entries = {}
    for name, payment in payments.items():
        proof: object = "relaxation"
        if payment.proof is not None:
            holder = holders.setdefault(id(payment.proof), name)
            if holder != name:
                proof = {"same_as": holder}
            elif id(payment.proof) in changes:
                proof = {"changes": changes[id(payment.proof)]}
            else:
                proof = {
                    "point": number_texts(payment.proof.point),
                    "duals": number_texts(payment.proof.duals),
                }
        entries[name] = {
            "expected": number_text(payment.expected),
            "price": number_text(payment.price),
            "proof": proof,
        }
    return entries


def _changes_in(certificate: Certificate) -> dict[int, object]:
    """Return the proofs of prices that are changes from the certificate's own relaxation, by their ids."""
    own, same, found = certificate.relaxation, dict[tuple[int, int], bool](), dict[int, object]()
    for proof in {id(p.proof): p.proof for p in (certificate.payments or {}).values() if p.proof}.values():
        if own and isinstance(x := proof.point, Changed) and isinstance(y := proof.duals, Changed):
            if (bases := (id(x.base), id(y.base))) not in same:
                same[bases] = x.base == own.point and y.base == own.duals
            if same[bases]:
                found[id(proof)] = {"point": number_texts(x.changes), "duals": number_texts(y.changes)}
    return found


def _payments(entries: Mapping[str, Any], relaxation: Relaxation) -> dict[str, Payment]:
    written = {
        name: _pair(entry["proof"], relaxation)
        for name, entry in entries.items()
        if entry["proof"] != "relaxation" and "same_as" not in entry["proof"]
    }
    return {
        name: Payment(
            parse(entry["price"]),
            parse(entry["expected"]),
            None if entry["proof"] == "relaxation" else written[entry["proof"].get("same_as", name)],
        )
        for name, entry in entries.items()
    }


def _pair(fields: Mapping[str, Any], relaxation: Relaxation) -> PriceProof:
    if "changes" not in fields:
        return PriceProof(_numbers(fields["point"]), _numbers(fields["duals"]))
    point, duals = (
        {k: parse(text) for k, text in fields["changes"][key].items()} for key in ("point", "duals")
    )
    return PriceProof(Changed(relaxation.point, point), Changed(relaxation.duals, duals))


def _numbers(texts: Mapping[str, str]) -> dict[str, Fraction]:
    return {name: number for name, text in texts.items() if (number := parse(text))}
