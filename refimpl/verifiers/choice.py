"""Choose the verifier with the smallest proven alpha. It sees the polytope, and never a value."""

from refimpl.decomposition.verifier import NumberedVerifier
from refimpl.model.polytope import NamedPolytope, Polytope
from refimpl.verifiers.assignment import assignment_verifier
from refimpl.verifiers.general import general_verifier
from refimpl.verifiers.greedy import BuiltinVerifier
from refimpl.verifiers.knapsack import knapsack_verifier
from refimpl.verifiers.multi_unit import multi_unit_verifier
from refimpl.verifiers.set_packing import set_packing_verifier
from refimpl.verifiers.sparse import sparse_verifier
from refimpl.verifiers.structure import as_assignment


def applicable_verifiers(polytope: Polytope, *, hint: bool = True) -> list[BuiltinVerifier]:
    """Return every verifier that applies, the cheapest to run first. `hint` changes no answer."""
    found = [sparse_verifier(polytope), set_packing_verifier(polytope), knapsack_verifier(polytope)]
    if assignment := as_assignment(polytope):
        found += [multi_unit_verifier(polytope, assignment), assignment_verifier(polytope, assignment, hint)]
    return [*filter(None, found), general_verifier(polytope, hint)]


def best_verifier(polytope: Polytope, *, hint: bool = True) -> BuiltinVerifier:
    return min(applicable_verifiers(polytope, hint=hint), key=lambda verifier: verifier.alpha)


def numbered_verifier(builtin: BuiltinVerifier, space: NamedPolytope) -> NumberedVerifier:
    """Return `builtin` as the decomposition calls it, with its answers checked against `space`."""
    return NumberedVerifier(
        lambda weights: builtin.choose(weights.numerators), builtin.alpha, space.names, space.objection
    )
