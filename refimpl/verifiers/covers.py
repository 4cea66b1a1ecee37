"""Prove a smaller alpha for one set packing polytope: find an order for local ratio, and check its covers."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from refimpl.errors import require
from refimpl.model.certificate import AlphaProof
from refimpl.model.instance import Constraint, in_integers
from refimpl.model.polytope import NamedPolytope, Polytope, Vector
from refimpl.verifiers.greedy import BuiltinVerifier
from refimpl.verifiers.local_ratio import cover_bound, lack, local_ratio_verifier
from refimpl.verifiers.ordering.budget import search_budget
from refimpl.verifiers.ordering.neighbourhoods import Neighbourhoods
from refimpl.verifiers.ordering.smallest_last import best_peeling


def by_local_ratio(
    space: NamedPolytope, constraints: Iterable[Constraint], default: BuiltinVerifier, *, hint: bool = True
) -> tuple[BuiltinVerifier, AlphaProof | None]:
    """Return a verifier whose alpha is below `default`'s, with its proof; or `default` and None.

    Alpha and the order depend on the polytope alone. `hint` may change a cover, and nothing else.
    A checker's plain bound counts the repeated rows that `space` has dropped. So it takes all the
    instance's `constraints` to tell which covers that bound makes needless.
    """
    polytope = space.polytope
    if not polytope.is_set_packing or default.alpha == 1:
        return default, None
    if (found := _search(polytope, default.alpha, hint)) is None:
        return default, None
    covers, alpha = found
    order = list(covers)
    check_covers(polytope, covers, alpha)
    cliques = _clique_counts(constraints, space.position)
    covers = {j: cover for j, cover in covers.items() if cliques[j] > alpha}
    # A row of `polytope` is its constraint read as sum(x) <= 1, which is how a cover reads it too.
    named = {
        space.names[j]: {space.constraints[i].name: y for i, y in cover.fractions().items()}
        for j, cover in covers.items()
    }
    return local_ratio_verifier(polytope, order, alpha), AlphaProof(
        tuple(space.names[j] for j in order), named
    )


def _clique_counts(constraints: Iterable[Constraint], position: Mapping[str, int]) -> Counter[int]:
    """Count for each variable its constraints that are not slack, repeats included."""
    counts: Counter[int] = Counter()
    for weights, capacity, _ in map(in_integers, constraints):
        row = {position[name]: weight for name, weight in weights.items() if name in position}
        if sum(row.values()) > capacity:
            counts.update(row.keys())
    return counts


def _search(polytope: Polytope, default: Fraction, hint: bool) -> tuple[dict[int, Vector], Fraction] | None:
    """Return each variable's cover, in the order found, and an alpha below `default`; or None."""
    sorted_polytope, variables, rows = _smallest_first(polytope)
    budget = search_budget(polytope.size)
    questions = Neighbourhoods(sorted_polytope, budget, hint=hint)
    if (peeling := best_peeling(questions, default)) is None:
        return None
    budget.renew()
    alpha, covers, remaining = peeling.alpha, {}, (1 << polytope.size) - 1
    for j, cover in peeling.covers.items():
        y, one = questions.shortened(j, remaining, alpha, cover)
        covers[variables[j]] = Vector({rows[i]: multiplier for i, multiplier in y.items()}, one)
        remaining ^= 1 << j
    return covers, alpha


def _smallest_first(polytope: Polytope) -> tuple[Polytope, list[int], list[int]]:
    """Return the polytope renumbered, with the old number of each variable and of each row.

    Variables in few rows come first, as they are the likeliest to go early. Rows are sorted by content,
    because a file may leave them unnamed, and then their names follow its lines.
    """
    variables = sorted(range(polytope.size), key=lambda j: len(polytope.columns[j]))
    position = {j: k for k, j in enumerate(variables)}
    contents = [sorted(map(position.__getitem__, row)) for row in polytope.rows]
    rows = sorted(range(len(contents)), key=contents.__getitem__)
    renumbered = Polytope(polytope.size, [dict.fromkeys(contents[i], 1) for i in rows], polytope.capacities)
    return renumbered, variables, rows


def check_covers(polytope: Polytope, covers: Mapping[int, Vector], alpha: Fraction) -> None:
    """Require x(N(j)) <= alpha on X in the order of `covers`, trusting nothing of the search."""
    require(
        sorted(covers) == list(range(polytope.size)),
        "Local ratio, order",
        "the order does not hold each variable once",
    )
    later = [set(row) for row in polytope.rows]
    for j, cover in covers.items():
        own = [later[i] for i in polytope.columns[j]]
        require(
            _bound(cover, {j}.union(*own), later) <= alpha,
            "Local ratio, cover",
            "a neighbourhood's bound is above alpha",
        )
        for row in own:
            row.remove(j)


def _bound(cover: Vector, neighbourhood: set[int], rows: Sequence[set[int]]) -> Fraction:
    y, one = cover
    require(min(y.values(), default=0) >= 0, "Local ratio, multipliers", "a multiplier is negative")
    covered = dict.fromkeys(neighbourhood, 0)
    for i, multiplier in y.items():
        for k in rows[i] & neighbourhood:
            covered[k] += multiplier
    return Fraction(cover_bound(y.values(), [lack(g, one) for g in covered.values() if g < one]), one)
