"""Certificates as JSON documents. docs/certificates.md specifies the format."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from typing import Any

from refimpl.errors import LimitError
from refimpl.formats.native import instance as native
from refimpl.formats.native.instance import number_text
from refimpl.formats.text.output import atomic_writer, json_text
from refimpl.model.certificate import AlphaProof, Certificate, Payment, PriceProof, Relaxation
from refimpl.model.instance import Instance, require_instance
from refimpl.model.lottery import Lottery
from refimpl.model.numbers import denominator_bits, parse

# The checker's limits. Repeating them spares `solve` its import.
MAX_BYTES = 1 << 30
MAX_BITS = 400_000  # of a common denominator
MAX_TOTAL_BITS = 1 << 31  # that, times the count of numbers over it


def write_certificate(certificate: Certificate, path: str | os.PathLike[str]) -> None:
    """Write `certificate` to `path` as JSON, atomically."""
    with atomic_writer(path) as stream:
        stream.write(certificate_text(certificate))


def write_instance(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write `instance` to `path` in the native JSON format, atomically."""
    with atomic_writer(path) as stream:
        stream.write(json_text(native.to_document(require_instance(instance))))


def certificate_text(certificate: Certificate) -> str:
    """Return the content of the certificate's file. Raises LimitError if the checker would."""
    document = to_document(certificate)
    if not _surely_within_limits(certificate):
        from refimpl import checker

        try:
            with suppress(checker.Refuted, checker.Malformed):  # writing a claim is not vouching for it
                checker.verify(document)
        except checker.TooLarge as error:
            raise LimitError(f"the certificate could not be checked: {error.cause}") from None
    text = json_text(document)
    if 4 * len(text) > MAX_BYTES and len(text.encode()) > MAX_BYTES:
        raise LimitError(f"the certificate needs more than the limit of {MAX_BYTES:,} bytes")
    return text


def _surely_within_limits(certificate: Certificate) -> bool:
    """Each common denominator in the checker divides that of the instance times that of one map."""
    instance, relaxation = certificate.instance, certificate.relaxation
    given = [c.weights.values() for c in instance.constraints] + [a.values.values() for a in instance.agents]
    maps: list[Mapping[Any, Fraction]] = [certificate.lottery, relaxation.bound_duals]
    maps += [relaxation.point, relaxation.duals]
    for proof in {id(p.proof): p.proof for p in (certificate.payments or {}).values() if p.proof}.values():
        maps += [proof.point, proof.duals]
    if certificate.alpha_proof:
        maps += certificate.alpha_proof.covers.values()
    bits = denominator_bits(chain(*given, (c.capacity for c in instance.constraints)), MAX_BITS)
    bits += max(denominator_bits(numbers.values(), MAX_BITS) for numbers in maps)
    return bits <= MAX_BITS and bits * max(len(instance.variables), *map(len, maps)) <= MAX_TOTAL_BITS


def to_document(certificate: Certificate) -> dict[str, Any]:
    relaxation = certificate.relaxation
    document: dict[str, Any] = {
        "format": "refimpl-certificate",
        "version": 1,
        "instance": native.to_document(certificate.instance),
        "alpha": number_text(certificate.alpha),
        "epsilon": number_text(certificate.epsilon),
        "relaxation": {
            "value": number_text(relaxation.value),
            "point": _texts(relaxation.point),
            "duals": _texts(relaxation.duals),
            "bound_duals": _texts(relaxation.bound_duals),
        },
        "lottery": [
            {"probability": number_text(p), "chosen": sorted(y)} for y, p in certificate.lottery.items()
        ],
    }
    if certificate.payments is not None:
        document["payments"] = _payments_document(certificate.payments)
    if proof := certificate.alpha_proof:
        covers = {name: _texts(cover) for name, cover in proof.covers.items()}
        document["alpha_proof"] = {"kind": "local-ratio", "order": list(proof.order), "covers": covers}
    document["run"] = dict(certificate.run)
    return document


def from_document(document: Mapping[str, Any]) -> Certificate:
    """Return the certificate in `document`, which the checker must have accepted."""
    relaxation, proof = document["relaxation"], document.get("alpha_proof")
    return Certificate(
        native.from_document(document["instance"]),
        parse(document["alpha"]),
        parse(document["epsilon"]),
        Relaxation(
            parse(relaxation["value"]),
            *(_numbers(relaxation.get(key, {})) for key in ("point", "duals", "bound_duals")),
        ),
        Lottery((entry["chosen"], entry["probability"]) for entry in document["lottery"]),
        _payments(document["payments"]) if "payments" in document else None,
        proof and AlphaProof(tuple(proof["order"]), {v: _numbers(y) for v, y in proof["covers"].items()}),
        run if isinstance(run := document.get("run"), dict) else {},  # the checker does not read it
    )


def _payments_document(payments: Mapping[str, Payment]) -> dict[str, Any]:
    """Write each shared proof once, in the entry of the first agent that it serves."""
    holders: dict[int, str] = {}
    entries = {}
    for name, payment in payments.items():
        proof: object = "relaxation"
        if payment.proof is not None:
            holder = holders.setdefault(id(payment.proof), name)
            if holder == name:
                proof = {"point": _texts(payment.proof.point), "duals": _texts(payment.proof.duals)}
            else:
                proof = {"same_as": holder}
        entries[name] = {
            "expected": number_text(payment.expected),
            "price": number_text(payment.price),
            "proof": proof,
        }
    return entries


def _payments(entries: Mapping[str, Any]) -> dict[str, Payment]:
    written = {
        name: PriceProof(_numbers(entry["proof"]["point"]), _numbers(entry["proof"]["duals"]))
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


def _texts(numbers: Mapping[str, Fraction]) -> dict[str, str]:
    return {name: number_text(number) for name, number in numbers.items()}


def _numbers(texts: Mapping[str, str]) -> dict[str, Fraction]:
    return {name: number for name, text in texts.items() if (number := parse(text))}
