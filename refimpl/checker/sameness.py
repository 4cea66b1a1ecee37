"""The claim that the certificate is about the user's own instance."""

from collections.abc import Mapping
from fractions import Fraction

from .errors import Refuted, quote
from .exact import Vector, contrast
from .model import Instance

_OTHER = "the certificate is about another instance"


def check_same(embedded: Instance, given: Instance) -> None:
    """The two differ at most in order, in the spelling of numbers, in zeros and in the description."""
    _same_names("variable", embedded.variables, given.variables)
    _same_names("constraint", embedded.rows, given.rows)
    _same_names("agent", embedded.agents, given.agents)
    for name, row in given.rows.items():
        if (twin := embedded.rows[name]) != row:
            owner = f"constraint {quote(name)}"
            ours, theirs = Vector(twin.weights, twin.scale), Vector(row.weights, row.scale)
            _same_numbers(f"in {owner}, the weight of", ours, theirs)
            capacities = Fraction(twin.capacity, twin.scale), Fraction(row.capacity, row.scale)
            _same_number(f"the capacity of {owner}", *capacities)
            minimums = Fraction(twin.minimum, twin.scale), Fraction(row.minimum, row.scale)
            _same_number(f"the minimum of {owner}", *minimums)
    for name, agent in given.agents.items():
        if (double := embedded.agents[name]) != agent:
            _same_numbers(f"for agent {quote(name)}, the value of", double.values, agent.values)
            _same_labels(f"for agent {quote(name)}, the attribute", double.attributes, agent.attributes)
    _same_labels("the title of", embedded.titles, given.titles)


def _same_names(noun: str, embedded: Mapping[str, object], given: Mapping[str, object]) -> None:
    for name in [*given, *embedded]:
        if name not in embedded:
            raise Refuted(f"{_OTHER}: it lacks the {noun} {quote(name)}")
        if name not in given:
            raise Refuted(f"{_OTHER}: it has the extra {noun} {quote(name)}")


def _same_numbers(noun: str, embedded: Vector, given: Vector) -> None:
    for name in given.numerators | embedded.numerators:
        p, q = embedded.numerators.get(name, 0), given.numerators.get(name, 0)
        if p * given.denominator != q * embedded.denominator:
            numbers = Fraction(p, embedded.denominator), Fraction(q, given.denominator)
            _same_number(f"{noun} {quote(name)}", *numbers)


def _same_number(what: str, embedded: Fraction, given: Fraction) -> None:
    if embedded != given:
        raise Refuted(f"{_OTHER}: {what} is {contrast(embedded, given)} as in the given one")


def _same_labels(noun: str, embedded: dict[str, str], given: dict[str, str]) -> None:
    for key in given | embedded:
        if embedded.get(key) != given.get(key):
            ours, theirs = (quote(side[key]) if key in side else "missing" for side in (embedded, given))
            raise Refuted(f"{_OTHER}: {noun} {quote(key)} is {ours}, not {theirs} as in the given one")
