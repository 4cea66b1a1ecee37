"""The built-in verifier of an instance, for use with `decompose`."""

from collections.abc import Mapping

from refimpl.decomposition.adapter import Verifier
from refimpl.errors import InputError, quote_some
from refimpl.model.instance import Instance, require_packing
from refimpl.model.numbers import Number, non_negative, over_common_denominator
from refimpl.model.polytope import polytope_of
from refimpl.verifiers.choice import best_verifier


def verifier_for(instance: Instance) -> Verifier:
    """Return the built-in verifier with the smallest proven alpha. The agents' values play no part."""
    space = polytope_of(require_packing(instance))
    builtin = best_verifier(space.polytope)
    variables = frozenset(instance.variables)

    def choose(weights: Mapping[str, Number]) -> list[str]:
        if not isinstance(weights, Mapping):
            raise InputError("this verifier knows variables by name, so the point must map names to numbers")
        if unknown := [name for name in weights if name not in variables]:
            raise InputError(f"the instance has no variable {quote_some(unknown)}")
        scaled, _ = over_common_denominator(
            non_negative(weights.get(name, 0), "a weight") for name in space.names
        )
        return [
            space.names[j] for j in builtin.choose({j: weight for j, weight in enumerate(scaled) if weight})
        ]

    return Verifier(choose, builtin.alpha)
