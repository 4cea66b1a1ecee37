"""The way to the independent checker. A certificate file is only ever read through here."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from refimpl import checker
from refimpl.errors import InputError, InvariantError, LimitError, RefutedError

if TYPE_CHECKING:
    from refimpl.model.certificate import Certificate
    from refimpl.model.instance import Instance

Claim: TypeAlias = "Certificate | Mapping[str, Any] | str | os.PathLike[str]"

_ERRORS = {error.exit_status: error for error in (RefutedError, InputError, LimitError)}


def check(certificate: Claim, instance: Instance | None = None) -> checker.Report:
    """Verify a certificate: an object, a parsed JSON document, or the path of a file.

    With `instance`, also verify that the certificate is about that very problem. Returns what was
    proved and what was not. Raises RefutedError with a witness if a claim is false, and InputError if
    the certificate cannot be read.
    """
    return _checked(certificate, instance)[1]


def read_certificate(path: str | os.PathLike[str]) -> Certificate:
    """Return the certificate in the file at `path`, after verifying it as `check` does."""
    return verified(path)


def verified(certificate: Claim, instance: Instance | None = None) -> Certificate:
    """Return `certificate` as an object, if `check` accepts it."""
    from refimpl.formats.native.certificate import from_document
    from refimpl.model.certificate import Certificate

    document, _ = _checked(certificate, instance)
    return certificate if isinstance(certificate, Certificate) else from_document(document)


def vouched(certificate: Certificate) -> Certificate:
    """Return a certificate that refimpl has just made, once the checker accepts it."""
    try:
        check(certificate)
    except (RefutedError, InputError) as error:
        raise InvariantError(error.cause, statement="the checker accepts our certificate") from None
    except LimitError as error:
        raise LimitError(f"the certificate could not be checked: {error.cause}") from None
    return certificate


def _checked(claim: Claim, instance: Instance | None) -> tuple[Any, checker.Report]:
    own = None
    if instance is not None:
        from refimpl.formats.native.instance import to_document
        from refimpl.model.instance import require_instance

        own = to_document(require_instance(instance))
    try:
        document = _document(claim)
        return document, checker.verify(document, own)
    except checker.CheckError as error:
        file = os.fspath(claim) if isinstance(claim, str | os.PathLike) else None
        raise _ERRORS[error.exit_status](error.cause, file=file, line=error.line) from None


def _document(claim: Claim) -> Any:
    if isinstance(claim, str | os.PathLike):
        return checker.load(claim)
    if isinstance(claim, Mapping):
        return dict(claim)
    from refimpl.formats.native.certificate import to_document
    from refimpl.model.certificate import Certificate

    if not isinstance(claim, Certificate):
        raise InputError(f"expected a Certificate or the path of one, not {type(claim).__name__}")
    return to_document(claim)
