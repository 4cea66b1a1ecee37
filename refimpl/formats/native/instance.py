"""The native instance: a JSON document, and the only format that is also written."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeVar

from refimpl.errors import InputError, LimitError, RefimplError, quote, quote_some
from refimpl.formats.text import jsontext
from refimpl.formats.text.source import Source
from refimpl.model.instance import Agent, Constraint, Instance
from refimpl.model.numbers import MAX_DIGITS, non_negative, shared_number, to_text

FORMAT = "refimpl-instance"

_FIELDS = {"format", "version", "description", "variables", "titles", "constraints", "agents"}
_CONSTRAINT_FIELDS = {"name", "weights", "capacity", "minimum"}
_AGENT_FIELDS = {"name", "values", "attributes"}
_KINDS = {dict: "an object", list: "a list", str: "text in quotes", bool: "true or false", type(None): "null"}

_Place = tuple[str | int, ...]
_Part = TypeVar("_Part", Constraint, Agent)


class _Fault(Exception):
    """An error, with the place in the document that caused it."""

    def __init__(self, error: RefimplError | str, *place: str | int) -> None:
        self.error = InputError(error) if isinstance(error, str) else error
        self.place = place


def sniff(text: str) -> bool:
    return re.match(r'(?:\s++|//.*+)*+(?:\{|\[\s*[\[{"\]])', text) is not None


def read(source: Source) -> Instance:
    document = jsontext.load(source)
    try:
        return _instance(document)
    except _Fault as fault:
        fault.error.file, fault.error.line = source.name, jsontext.line_of(source, fault.place)
        raise fault.error from None


def from_document(document: object) -> Instance:
    """Return the instance that a parsed JSON document describes."""
    try:
        return _instance(document)
    except _Fault as fault:
        raise fault.error from None


def to_document(instance: Instance) -> dict[str, Any]:
    """Return `instance` ready for JSON. Numbers are strings, and empty optional fields are left out."""
    return {
        "format": FORMAT,
        "version": 1 if instance.is_packing else 2,
        **({"description": instance.description} if instance.description else {}),
        "variables": list(instance.variables),
        **({"titles": dict(instance.titles)} if instance.titles else {}),
        "constraints": [
            {
                "name": constraint.name,
                "weights": number_texts(constraint.weights),
                "capacity": number_text(constraint.capacity),
                **({"minimum": number_text(constraint.minimum)} if constraint.minimum else {}),
            }
            for constraint in instance.constraints
        ],
        "agents": [
            {
                "name": agent.name,
                "values": number_texts(agent.values),
                **({"attributes": dict(agent.attributes)} if agent.attributes else {}),
            }
            for agent in instance.agents
        ],
    }


def number_texts(numbers: Mapping[str, Fraction]) -> dict[str, str]:
    if len(numbers) > 1 and (shared := shared_number(numbers.values())) is not None:
        return dict.fromkeys(numbers, number_text(shared))
    return {name: number_text(number) for name, number in numbers.items()}


def number_text(number: Fraction) -> str:
    """Return `number` as it stands in a file, unless it is too long to be read back."""
    text = to_text(number)
    if len(text) > MAX_DIGITS and max(map(len, text.split("/"))) > MAX_DIGITS:
        raise LimitError(f"the file needs a number of more digits than the limit of {MAX_DIGITS:,}")
    return text


def _instance(document: Any) -> Instance:
    _require_header(document)
    _require_only(document, _FIELDS, ())
    variables = _field(document, "variables", list, ())
    known: set[str] = set()
    for k, name in enumerate(variables):
        if not isinstance(name, str) or not name:
            raise _Fault(f"a variable's name must be text in quotes, not {_kind(name)}", "variables", k)
        if name in known:
            raise _Fault(f"two variables are named {quote(name)}", "variables", k)
        known.add(name)
    constraints = _parts(document, "constraints", _constraint, known)
    for k, entry in enumerate(document["constraints"] if document["version"] == 1 else ()):
        if "minimum" in entry:
            raise _Fault('"minimum" needs "version": 2', "constraints", k, "minimum")
    agents = _parts(document, "agents", _agent, known)
    titles = _labels(document, "titles", ())
    _require_known(titles, known, '"titles"', ("titles",))
    description = _field(document, "description", str, ()) if "description" in document else ""
    try:
        return Instance(variables, constraints, agents, titles=titles, description=description)
    except RefimplError as error:
        raise _Fault(error) from None


def _require_header(document: Any) -> None:
    if not isinstance(document, dict):
        raise _Fault(f"an instance is a JSON object, not {_kind(document)}")
    if document.get("format") == "refimpl-certificate":
        raise _Fault("this is a certificate, not an instance: refimpl check reads it", "format")
    if "format" not in document:
        if "lottery" in document:
            raise _Fault("this is a lottery, not an instance")
        raise _Fault(f'this JSON is not an instance: it has no "format": "{FORMAT}"')
    if document["format"] != FORMAT:
        found = (
            quote(document["format"]) if isinstance(document["format"], str) else _kind(document["format"])
        )
        raise _Fault(f'"format" must be "{FORMAT}", not {found}', "format")
    if "version" not in document:
        raise _Fault('the instance has no "version": 1, or 2 if it has minimums')
    version = document["version"]
    if type(version) is not int or not 0 <= version < 10**6:
        raise _Fault('"version" must be written 1 or 2, with no quotes or decimals', "version")
    if version not in (1, 2):
        raise _Fault(f"the instance has version {version}, and this refimpl reads only 1 and 2", "version")


def _parts(
    document: Any, key: str, build: Callable[[Any, set[str], _Place], _Part], known: set[str]
) -> list[_Part]:
    parts: dict[str, _Part] = {}
    for k, entry in enumerate(_field(document, key, list, ())):
        if not isinstance(entry, dict):
            raise _Fault(f"each of the {key} must be an object, not {_kind(entry)}", key, k)
        try:
            part = build(entry, known, (key, k))
        except RefimplError as error:
            raise _Fault(error, key, k, *_first_bad_number(entry)) from None
        if parts.setdefault(part.name, part) is not part:
            raise _Fault(f"two {key} are named {quote(part.name)}", key, k, "name")
    return list(parts.values())


def _constraint(entry: Any, known: set[str], place: _Place) -> Constraint:
    _require_only(entry, _CONSTRAINT_FIELDS, place)
    name, weights = _field(entry, "name", str, place), _field(entry, "weights", dict, place)
    if not known.issuperset(weights):
        _require_known(weights, known, f"constraint {quote(name)}", (*place, "weights"))
    return Constraint(name, weights, _field(entry, "capacity", object, place), entry.get("minimum", 0))


def _agent(entry: Any, known: set[str], place: _Place) -> Agent:
    _require_only(entry, _AGENT_FIELDS, place)
    name, values = _field(entry, "name", str, place), _field(entry, "values", dict, place)
    if not known.issuperset(values):
        _require_known(values, known, f"agent {quote(name)}", (*place, "values"))
    return Agent(name, values, _labels(entry, "attributes", place))


def _require_only(entry: Any, fields: set[str], place: _Place) -> None:
    """Refuse a field that we do not know, since it could change the meaning of those that we do."""
    if not fields.issuperset(entry):
        key = next(key for key in entry if key not in fields)
        raise _Fault(f"{quote(key)} is not one of the fields {quote_some(sorted(fields), 7)}", *place, key)


def _field(entry: Any, key: str, kind: type, place: _Place) -> Any:
    if key not in entry:
        owner = f"entry {int(place[1]) + 1} of the {place[0]}" if place else "the instance"
        raise _Fault(f'{owner} has no "{key}"', *place)
    if not isinstance(entry[key], kind):
        raise _Fault(f'"{key}" must be {_KINDS[kind]}, not {_kind(entry[key])}', *place, key)
    return entry[key]


def _labels(entry: Any, key: str, place: _Place) -> dict[str, str]:
    labels: dict[str, Any] = _field(entry, key, dict, place) if key in entry else {}
    for name, label in labels.items():
        if not isinstance(label, str):
            cause = f'{quote(name)} in "{key}" must be text in quotes, not {_kind(label)}'
            raise _Fault(cause, *place, key, name)
    return labels


def _require_known(names: Mapping[str, object], known: set[str], owner: str, place: _Place) -> None:
    for name in names:
        if name not in known:
            raise _Fault(f"{owner} names {quote(name)}, which is not a variable", *place, name)


def _first_bad_number(entry: dict[str, Any]) -> _Place:
    """Return the place within a refused constraint or agent of the number at fault, if it is one."""
    key = "weights" if isinstance(entry.get("weights"), dict) else "values"
    places: dict[_Place, object] = {(key, name): number for name, number in entry[key].items()}
    places |= {(side,): entry.get(side, 0) for side in ("capacity", "minimum")}
    for place, number in places.items():
        try:
            non_negative(number, "it")
        except RefimplError:
            return place
    return ()


def _kind(value: object) -> str:
    return "empty" if value == "" else _KINDS.get(type(value), "a number")
