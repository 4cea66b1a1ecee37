"""Local ratio along an order verifies alpha = max x(N(j)), and a cover bounds each x(N(j)).

N(j) is j with the later variables that conflict with it. The charge c_k sums the shares δ_j of the earlier
j with k in N(j). So by the exchange of sums, Σ (δ_k + c_k) x_k = Σ δ_j x(N(j)) for every point x.
"""

from proofs_checks.engine.claims import Claim, Identity, obligation, summed
from proofs_checks.engine.symbols import Real, assume, both, implies, positive
from proofs_checks.statements.coordinate import in_unit_interval, is_bit
from refimpl.verifiers.local_ratio import cover_bound, lack, residual


@obligation("Local ratio", "shares and charges reach w at any x >= 0, and equal it on variables with a share")
def shares(w: Real, earlier: Real, latest: Real, x: Real, taken: Real) -> Claim:
    share, charge = positive(residual(w, [earlier, latest])), earlier + latest
    assume(x >= 0, is_bit(taken), implies(taken == 1, share > 0))
    return summed(
        [w * x, (share + charge) * x, w * taken, (share + charge) * taken],
        lambda wx, reached_x, wy, reached_y: both(wx <= reached_x, wy == reached_y),
        twin=lambda wx, reached_x, wy, reached_y: wx == reached_x,
    )


@obligation("Local ratio", "if y meets N(j) for each j with a share, and x(N(j)) <= alpha, y is within alpha")
def ratio(alpha: Real, share: Real, x_near: Real, y_near: Real) -> Claim:
    assume(alpha >= 1, share >= 0, x_near <= alpha, implies(share > 0, y_near >= 1))
    return summed(
        [share * x_near, share, share * y_near],
        lambda wx, shares, wy: both(wx <= alpha * shares, shares <= wy),
        twin=lambda wx, shares, wy: wx <= wy,
    )


@obligation("Local ratio", "a cover: x(N(j)) is at most the sum of g_k x_k and of the positive lacks 1 - g_k")
def lacks(x: Real, covered: Real, one: Real) -> Claim:
    assume(in_unit_interval(x), one > 0)
    return summed(
        [x, covered / one * x, positive(lack(covered, one)) / one],
        lambda near, gx, lacking: near <= gx + lacking,
        twin=lambda near, gx, lacking: near <= gx,
    )


@obligation("Local ratio", "the code's bound is the sum of the y_i and of the positive lacks")
def bound(earlier_y: Real, y: Real, earlier_lacks: Real, positive_lack: Real) -> Identity:
    # That it bounds x(N(j)) needs Σ g_k x_k <= Σ y_i as well: weak duality over rows of capacity 1.
    rise = cover_bound([earlier_y, y], [earlier_lacks, positive_lack]) - cover_bound(
        [earlier_y], [earlier_lacks]
    )
    return Identity(
        [(cover_bound([], []), 0), (rise, y + positive_lack)], twin=rise == y, method="SymPy, induction"
    )


@obligation("Local ratio", "a variable in a clique with y = 1 lacks nothing")
def plain(shared_cliques: Real) -> Claim:
    assume(shared_cliques >= 1)
    return Claim(lack(shared_cliques, 1) <= 0, twin=lack(shared_cliques, 1) == 0)
