"""Keep the proofs of prices short, and so quick to check. Nothing here moves x* or a price.

A row is *private* if one agent alone values its variables, as in "at most one of my bids". If the other
rows' duals are as low as they can be, the duals without an agent are often the same but for its private
rows. In an assignment they always are, since the lowest prices that clear the market are the VCG prices.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction

from refimpl.lp.hint import worth_asking
from refimpl.lp.maximize import solve_program
from refimpl.lp.program import TIE_RANGE, Change, row_ties_for
from refimpl.mechanism.relaxation import Relaxed
from refimpl.model.certificate import Changed, PriceProof
from refimpl.model.instance import Agent

_LARGE = 100_000  # numbers in all proofs together. Below that they stay in full, as version 1 has them.


def lowest_priced(relaxed: Relaxed, agents: Iterable[Agent], *, hint: bool = True) -> Relaxed:
    """Return `relaxed` with optimal duals that put as much as they can on private rows."""
    program, names = relaxed.program, [relaxed.space.names[j] for j in relaxed.variables]
    if not worth_asking(program):
        return relaxed
    owners: dict[str, str | None] = {}
    for agent in agents:
        owners |= {name: None if name in owners else agent.name for name in agent.values}
    holders = [{owners[names[j]] for j in row} for row in program.polytope.rows]
    private = [len(holder) == 1 and None not in holder for holder in holders]
    if not any(private):
        return relaxed
    weights = zip(row_ties_for(program), private, strict=True)
    ties = [1 + t // 2**16 if cheap else TIE_RANGE - t // 2 for t, cheap in weights]
    return relaxed._replace(solution=solve_program(program._replace(row_ties=ties), hint=hint))


def named_proofs(relaxed: Relaxed, changes: Sequence[Change]) -> dict[int, PriceProof]:
    """Return the proof for each change, by its identity. Equal pairs share one, and x*'s own has none."""
    distinct = {id(c): c for c in changes if c.point.numerators or c.duals.numerators}
    keys = {identity: _key(change) for identity, change in distinct.items()}
    pairs = {keys[identity]: change for identity, change in distinct.items()}
    point, duals = relaxed.named_point(relaxed.solution.point), relaxed.named_duals(relaxed.solution.duals)
    in_full = len(pairs) * (len(point) + len(duals))
    as_changes = sum(len(x.numerators) + len(y.numerators) for _, x, y in pairs.values())
    form: Callable[..., Mapping[str, Fraction]] = _in_full
    if in_full > max(_LARGE, 2 * as_changes):
        form = Changed
    proofs = {
        key: PriceProof(form(point, relaxed.named_point(x)), form(duals, relaxed.named_duals(y)))
        for key, (_, x, y) in pairs.items()
    }
    return {identity: proofs[key] for identity, key in keys.items()}


def _in_full(base: dict[str, Fraction], changes: dict[str, Fraction]) -> dict[str, Fraction]:
    numbers = base | changes
    return {name: numbers[name] for name in sorted(numbers) if numbers[name]}


def _key(change: Change) -> object:
    return tuple([(*entries.items(), denominator) for entries, denominator in (change.point, change.duals)])
