"""Algorithm 2 and Theorem 3: from a mean that dominates a point x to a mean that equals it."""

from flint import fmpq

from refimpl.errors import require
from refimpl.paper.notation import Combination, QVector, Scalar, collected, is_convex, sigma


def algorithm_2(lam_prime: Combination, x: QVector, n: int) -> tuple[Combination, int]:
    """Return λ'' with σ(λ'') = x, and the number of iterations, at most `step_bound`.

    Where the paper picks some y, this picks the last term that will do. Terms are collected only at the end.
    """
    lam, i, bound = list(lam_prime), 0, step_bound(fmpq(n), len(lam_prime))
    surpluses = sigma(lam) - x  # the steps for one k leave the others as they are
    for k in range(n):
        surplus, psi = surpluses[k], len(lam)
        while surplus > 0:  # while σ(λ)_k > x_k
            require(i < bound, "Theorem 3, step bound", "weakening takes too many steps")
            j = next(j for j in reversed(range(len(lam))) if k in lam[j][0])
            y, weight = lam[j]  # y ← some y with λ_y > 0 and y_k = 1
            amount = moved(weight, surplus)
            if amount == weight:  # λ ← λ - amount τ(y) + amount τ(y - e^k)
                lam[j] = y - {k}, amount
            else:
                lam[j] = y, weight - amount
                lam.append((y - {k}, amount))
            surplus -= amount
            i += 1
        require(len(lam) <= psi + 1, "Theorem 3, support growth", "one variable added more than one outcome")

    lam, mean = collected(lam), sigma(lam)
    require(
        is_convex(lam) and all(mean[k] == x[k] for k in range(n)),
        "Theorem 3, exactness",
        "the result is not a lottery whose mean is the target",
    )
    return lam, i


def moved(weight: Scalar, surplus: Scalar) -> Scalar:
    """Return how much of λ_y passes to y - e^k, where the surplus is σ(λ)_k - x_k: the paper's `if`."""
    return surplus if weight >= surplus else weight


def step_bound(n: Scalar, support: Scalar) -> Scalar:
    """Return Theorem 3's bound, where `support` is ψ(λ')."""
    return n * support + (n**2 + n) / 2
