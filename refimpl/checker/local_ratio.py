"""The claim that local ratio along a stated order is an alpha-verifier for this polytope.

Let N(j) be j with the later variables that conflict with it. Local ratio loses at most the largest
sum(x[N(j)]) over all j and all x in X, so each of those sums must be bounded by alpha.
"""

from fractions import Fraction

from .duality import check_non_negative
from .errors import Refuted, quote
from .exact import Vector, show
from .model import AlphaProof, Instance


def check_local_ratio(instance: Instance, proof: AlphaProof, alpha: Fraction) -> None:
    """The polytope is a set packing, and sum(x[N(j)]) <= alpha on X for every variable j that fits."""
    _check_order(instance, proof)
    cliques = _cliques(instance)  # each loses its variables as the order passes them
    cliques_of: dict[str, list[set[str]]] = {j: [] for j in proof.order}
    for clique in cliques.values():
        for j in clique:
            cliques_of[j].append(clique)
    for j in proof.order:
        if j in proof.covers:
            bound = _cover_bound(j, proof.covers[j], {j}.union(*cliques_of[j]), cliques)
        else:  # j's own cliques cover N(j); with none, N(j) is j alone and the bound is 1 <= alpha
            bound = Fraction(len(cliques_of[j]))
        if bound > alpha:
            raise Refuted(
                f"alpha is not proved: the bound for {quote(j)} and its later conflicts is {show(bound)}, "
                f"which is above {show(alpha)}"
            )
        for clique in cliques_of[j]:
            clique.remove(j)


def _check_order(instance: Instance, proof: AlphaProof) -> None:
    """The order holds exactly the variables that fit, and only they have covers."""
    for j in [*proof.order, *proof.covers]:
        if j in instance.oversized:
            raise Refuted(f"alpha is not proved: its proof names {quote(j)}, which is oversized")
    placed = instance.oversized.union(proof.order)
    for j in instance.variables:
        if j not in placed:
            raise Refuted(f"alpha is not proved: the order leaves out {quote(j)}")


def _cliques(instance: Instance) -> dict[str, set[str]]:
    """Return the rows that are not slack, each of which must say sum(x) <= 1 of the variables that fit."""
    cliques = {}
    for name, row in instance.rows.items():
        weights = {j: a for j, a in row.weights.items() if j not in instance.oversized}
        if sum(weights.values()) > row.capacity:
            if set(weights.values()) != {row.capacity}:
                raise Refuted(f"alpha is not proved: constraint {quote(name)} is neither a clique nor slack")
            cliques[name] = set(weights)
    return cliques


def _cover_bound(j: str, cover: Vector, neighbours: set[str], cliques: dict[str, set[str]]) -> Fraction:
    """Return the bound of weak duality on sum(x[neighbours]), with x <= 1 for what `cover` leaves."""
    check_non_negative(cover, f"alpha is not proved: in the cover of {quote(j)}, the multiplier of")
    y, one = cover
    left = dict.fromkeys(neighbours, one)
    for name, multiplier in y.items():
        if name not in cliques:
            raise Refuted(f"alpha is not proved: the cover of {quote(j)} uses {quote(name)}, which is slack")
        for k in cliques[name] & neighbours:
            left[k] -= multiplier
    return Fraction(sum(y.values()) + sum([lack for lack in left.values() if lack > 0]), one)
