"""Who conflicts with whom, as bit sets, and the two greedy bounds on x(N) that need nothing else."""

from typing import TypeAlias

from refimpl.model.polytope import Polytope
from refimpl.verifiers.ordering.budget import Budget

Bits: TypeAlias = int  # the set of the variables k with bit k set


def members(variables: Bits) -> list[int]:
    """Return the variables in increasing order."""
    digits, found = f"{variables:b}"[::-1], []
    k = digits.find("1")
    while k >= 0:
        found.append(k)
        k = digits.find("1", k + 1)
    return found


def first(variables: Bits) -> int:
    return (variables & -variables).bit_length() - 1


class Conflicts:
    """Sets are built when first needed and charged to the budget, which so bounds their memory too."""

    def __init__(self, polytope: Polytope, budget: Budget) -> None:
        self._polytope, self._budget = polytope, budget
        self._rows: dict[int, Bits] = {}
        self._around: dict[int, Bits] = {}

    def _row(self, i: int) -> Bits:
        if i not in self._rows:
            self._budget.spend_on_sets(len(self._polytope.rows[i]), kept=1)
            self._rows[i] = sum(1 << k for k in self._polytope.rows[i])
        return self._rows[i]

    def around(self, j: int) -> Bits:
        """Return j and all that share a row with it."""
        if j not in self._around:
            self._budget.spend_on_sets(len(self._polytope.columns[j]), kept=1)
            found = 1 << j
            for i in self._polytope.columns[j]:
                found |= self._row(i)
            self._around[j] = found
        return self._around[j]

    def has_outcome(self, variables: Bits, size: int) -> bool:
        """Return whether first fit finds `size` of `variables` that fit together."""
        for _ in range(size):
            if not variables:
                return False
            self._budget.spend_on_sets(4)
            variables &= ~self.around(first(variables))
        return True

    def own_rows(self, j: int, variables: Bits, most: int) -> list[int] | None:
        """Return at most `most` of j's rows that hold all of `variables`, if greedy finds them."""
        rows = {i: self._row(i) for i in self._polytope.columns[j]}
        chosen: list[int] = []
        while variables:  # each turn covers a variable or gives up
            self._budget.spend_on_sets(2 * len(rows))
            gains = {i: (row & variables).bit_count() for i, row in rows.items()}
            i = max(gains, key=gains.__getitem__)
            if gains[i] * (most - len(chosen)) < variables.bit_count():
                return None
            chosen.append(i)
            variables &= ~rows.pop(i)
        return chosen
