"""Write files so that a reader sees the old content or all of the new, never a part."""

import json
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from refimpl.errors import InputError
from refimpl.model.numbers import to_text

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False, default=to_text).encode


@contextmanager
def atomic_writer(path: str | os.PathLike[str]) -> Iterator[TextIO]:
    """Open `path` for UTF-8 text, which replaces the file only if the block ends without an error.

    An unwritable path fails on entry, before any work is done. A device or a pipe is written directly.
    """
    name = os.fspath(path)
    try:
        mode = os.stat(name).st_mode if os.path.exists(name) else None
        descriptor = own_stream(name)
        if descriptor or not os.path.basename(name) or (mode is not None and not stat.S_ISREG(mode)):
            with open(
                descriptor or name, "w", encoding="utf-8", newline="", closefd=not descriptor
            ) as stream:
                yield stream
            return
        final = os.path.realpath(name)
        draft = os.path.join(os.path.dirname(final), f".refimpl-{os.urandom(6).hex()}.tmp")
        try:
            with open(draft, "x", encoding="utf-8", newline="") as stream:
                if mode is not None:
                    os.chmod(draft, stat.S_IMODE(mode))
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            os.replace(draft, final)
        finally:
            with suppress(OSError):
                os.remove(draft)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=name) from None


def own_stream(name: str) -> int | None:
    """Return 1 or 2 if `name` is this process's output. Replacing that file would lose all else printed."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(os.stat(name), os.fstat(descriptor)):
                return descriptor
    return None


def json_text(document: object) -> str:
    """Return `document` as JSON with one line for each row, agent, outcome or payment."""
    return _layout(document, "\n", 3) + "\n"


def _layout(value: object, newline: str, depth: int) -> str:
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if depth == 0 or not any(isinstance(part, dict | list) for part in parts):
        return _encode(value)
    inner = newline + " "
    if isinstance(value, dict):
        table = all(isinstance(part, dict) for part in parts)  # like a list: each entry gets one line
        lines = [f"{_encode(k)}: {_layout(v, inner, 0 if table else depth - 1)}" for k, v in value.items()]
        return "{" + inner + f",{inner}".join(lines) + newline + "}"
    return "[" + inner + f",{inner}".join(map(_encode, parts)) + newline + "]"
