"""From JSON data to an instance. This settles shapes, names and numbers, and tests no claim."""

from collections.abc import Callable
from typing import TypeVar

from .errors import Malformed
from .exact import Ratio, Vector, common_denominator, instance_number, show
from .model import Agent, Instance, Row
from .shapes import (
    Names,
    at,
    each,
    fields_of,
    header,
    keyed,
    labels_of,
    list_of,
    name_of,
    names_of,
    object_of,
    require_distinct,
    text_of,
    vector_of,
)

_T = TypeVar("_T")


def parse_instance(raw: object) -> Instance:
    required = ("format", "version", "variables", "constraints", "agents")
    top = fields_of(header(raw, "refimpl-instance"), required, ("titles", "description"))
    variables = at(top, "variables", names_of)
    rows = at(top, "constraints", _named, _row, variables, ("minimum",) if top["version"] == 2 else ())
    agents = at(top, "agents", _named, _agent, variables)
    titles = at(top, "titles", _titles, variables) if "titles" in top else {}
    if "description" in top:
        at(top, "description", text_of)
    oversized = frozenset(j for row in rows.values() for j, a in row.weights.items() if a > row.capacity)
    return Instance(variables, rows, agents, titles, oversized, _welfare(agents, len(variables)))


def _named(raw: object, parse: Callable[..., _T], *arguments: object) -> dict[str, _T]:
    parts = list_of(raw)
    names = each(parts, "entry", _name_field)
    require_distinct(names)
    by_name = dict(zip(names, parts, strict=True))
    return {name: at(by_name, name, parse, *arguments) for name in names}


def _name_field(raw: object) -> str:
    if "name" not in (fields := object_of(raw)):
        raise Malformed('the field "name" is missing')
    return name_of(fields["name"])


def _row(raw: object, variables: Names, optional: tuple[str, ...]) -> Row:
    fields = fields_of(raw, ("name", "weights", "capacity"), optional)
    weights, denominator = at(fields, "weights", vector_of, variables, "a variable", _amount)
    p, q = at(fields, "capacity", _amount)
    r, s = at(fields, "minimum", _amount) if "minimum" in fields else (0, 1)
    scale = common_denominator((denominator, q, s), len(weights))
    factor = scale // denominator
    weights = {j: a * factor for j, a in weights.items()} if factor > 1 else weights
    return Row(weights, p * (scale // q), scale, r * (scale // s))


def _agent(raw: object, variables: Names) -> Agent:
    fields = fields_of(raw, ("name", "values"), ("attributes",))
    values = at(fields, "values", vector_of, variables, "a variable", _amount)
    return Agent(values, at(fields, "attributes", labels_of) if "attributes" in fields else {})


def _titles(raw: object, variables: Names) -> dict[str, str]:
    return labels_of(keyed(raw, variables, "a variable"))


def _amount(raw: object) -> Ratio:
    if raw == "1":  # most weights of most files
        return 1, 1
    ratio = instance_number(raw)
    if ratio[0] < 0:
        raise Malformed(f"{show(*ratio)} is negative, which a packing problem does not allow")
    return ratio


def _welfare(agents: dict[str, Agent], count: int) -> Vector:
    common = common_denominator((agent.values.denominator for agent in agents.values()), count)
    totals: dict[str, int] = {}
    for (values, denominator), _ in agents.values():
        factor = common // denominator
        for j, value in values.items():
            totals[j] = totals.get(j, 0) + value * factor
    return Vector(totals, common)
