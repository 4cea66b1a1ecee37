"""The programs that refimpl is measured against."""

import re
import subprocess
from collections.abc import Callable
from fractions import Fraction
from math import sqrt
from pathlib import Path

import numpy as np

from refimpl.lp.program import Program
from refimpl.model.polytope import Polytope

HIGHS = "import sys, highspy; h = highspy.Highs(); h.readModel(sys.argv[1]); h.run(); h.getSolution()"


def write_lp(program: Program, path: Path) -> None:
    """Write the very LP that refimpl solves, already reduced and in integers, in CPLEX LP format."""
    polytope = program.polytope
    lines = [
        "Maximize",
        " obj:",
        *(f" + {value} x{j}" for j, value in enumerate(program.values)),
        "Subject To",
    ]
    for i, row in enumerate(polytope.rows):
        lines += [
            f" r{i}:",
            *(f" + {weight} x{j}" for j, weight in row.items()),
            f" <= {polytope.capacities[i]}",
        ]
    lines += ["Bounds", *(f" 0 <= x{j} <= 1" for j in range(polytope.size)), "End", ""]
    path.write_text("\n".join(lines))


def esolver_value(path: Path) -> Fraction:
    """Return the exact optimum that QSopt_ex finds."""
    solution = path.with_suffix(".sol")
    subprocess.run(["esolver", "-L", "-O", solution, path], capture_output=True, check=True)
    return Fraction(re.findall(r"Value = (\S+)", solution.read_text())[0])


def float_paper(
    polytope: Polytope, target: dict[int, float], by_root: bool, cap: float, clock: Callable[[], float]
) -> float:
    """Run Algorithm 1 in floats at eps = 1/100, with the greedy verifier that refimpl uses.

    Return the seconds taken, or `cap` if it is still running then. Padding and weakening are left out, and
    so is every check, all in the floats' favour.
    """
    n = polytope.size
    masks = [sum(1 << i for i in column) for column in polytope.columns]
    sizes = np.sqrt([max(1, len(column)) if by_root else 1 for column in polytope.columns])
    t, sigma = np.array([target.get(j, 0.0) for j in range(n)]), np.zeros(n)
    lottery = []
    start = clock()
    while np.linalg.norm(mu := t - sigma) > 0.01 / sqrt(n):
        if clock() - start > cap:
            return cap
        positive = np.flatnonzero(mu > 0)
        used, chosen = 0, []
        for j in positive[np.argsort(-mu[positive] / sizes[positive])].tolist():
            if not used & masks[j]:
                used |= masks[j]
                chosen.append(j)
        direction = -sigma
        direction[chosen] += 1
        share = min(1.0, mu @ direction / (direction @ direction))
        sigma = sigma + share * direction
        lottery.append((chosen, share))
    return clock() - start
