"""Strict JSON with exact numbers, and the way back from a place in a document to its line."""

import json
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NoReturn

from refimpl.errors import InputError, LimitError, RefimplError, quote
from refimpl.formats.text.source import Source
from refimpl.model import numbers

MAX_NESTING = 32

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_TOKEN = re.compile(rf'{_STRING}|[\[\]{{}},:]|[^\s\[\]{{}},:"]+', re.DOTALL)
_TO_BRACKET = re.compile(rf'(?:[^"\[\]{{}}]++|{_STRING})*+([\[\]{{}}]|\\?\Z)', re.DOTALL)

Place = Sequence[str | int]  # the keys and positions that lead from the top of a document to a value


def load(source: Source) -> object:
    """Return the document in `source`. Its numbers are ints, or Fractions if written with "." or "e".

    Repeated keys, NaN, Infinity and nesting past MAX_NESTING are refused.
    """
    _require_shallow(source)
    try:
        return json.loads(
            source.text,
            object_pairs_hook=_object,
            parse_int=_integer,
            parse_float=_decimal,
            parse_constant=_constant,
        )
    except json.JSONDecodeError as error:
        raise _syntax_error(source, error) from None
    except RefimplError:
        _raise_first_fault(source)  # the hooks above are not told where they are
        raise


def line_of(source: Source, place: Place) -> int | None:
    """Return the line on which the value at `place` starts."""
    wanted = list(place)
    found = (token for token, here, is_key in _walk(source.text) if not is_key and here == wanted)
    return next((source.line_at(token.start()) for token in found), None)


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise InputError("a key appears twice in one object")
    return members


def _integer(text: str) -> int:
    return int(text) if len(text) < 20 else numbers.parse(text).numerator


def _decimal(text: str) -> Fraction:
    return numbers.parse(text)


def _constant(text: str) -> NoReturn:
    raise InputError(f"{text} is not a number")


def _require_shallow(source: Source) -> None:
    depth = 0
    for match in _TO_BRACKET.finditer(source.text):
        depth += 1 if match[1] in ("[", "{") else -1
        if depth > MAX_NESTING:
            cause = f"the JSON is nested deeper than the limit of {MAX_NESTING}"
            raise LimitError(cause, file=source.name, line=source.line_at(match.start(1)))
        if depth <= 0:
            return


def _syntax_error(source: Source, error: json.JSONDecodeError) -> InputError:
    before, rest = source.text[: error.pos].rstrip(), source.text[error.pos :].strip()
    if not rest or error.msg.startswith("Unterminated"):
        return source.error("the JSON ends too early: the file is cut short", source.line_at(len(before)))
    if rest[0] in "]}" and before.endswith(","):
        return source.error(f"JSON allows no comma before {rest[0]}", source.line_at(len(before)))
    reason = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
    found = quote(rest[:21].partition("\n")[0], 20)
    return source.error(f"this is not valid JSON: {reason} at column {error.colno}, {found}", error.lineno)


def _raise_first_fault(source: Source) -> None:
    """Find the repeated key or the bad number that stopped `load`."""
    keys: dict[int, set[str | int]] = {}  # of the open object at each depth
    for token, place, is_key in _walk(source.text):
        try:
            if is_key:
                if place[-1] in keys[len(place)]:
                    raise InputError(f"the key {quote(place[-1])} appears twice in one object")
                keys[len(place)].add(place[-1])
            elif token[0] == "{":
                keys[len(place) + 1] = set()
            elif token[0][0] in "-0123456789NI":
                numbers.parse(token[0])
        except RefimplError as error:
            error.file, error.line = source.name, source.line_at(token.start())
            raise error from None


def _walk(text: str) -> Iterator[tuple[re.Match[str], list[str | int], bool]]:
    """Yield each key and each value's first token, with its place and whether it is a key."""
    place: list[str | int] = []
    previous = ""
    for token in _TOKEN.finditer(text):
        word = token[0]
        if word in ("]", "}"):
            place.pop()
        elif word == ",":
            if isinstance(place[-1], int):
                place[-1] += 1
        elif previous in ("{", ",") and isinstance(place[-1], str):
            place[-1] = json.loads(word)
            yield token, place, True
        elif word != ":":
            yield token, place, False
            if word in ("[", "{"):
                place.append(0 if word == "[" else "")
        previous = word
