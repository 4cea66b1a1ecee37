"""The usual float loop over SciPy's bipartite matching, as a program: MATRIX.csv LOTTERY.json."""

import json
import sys
from pathlib import Path

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching


def birkhoff(matrix: np.ndarray) -> list[tuple[float, list[int]]]:
    """Return (probability, each row's column) pairs. Nothing is checked, and what is left over is dropped."""
    rest, rows, lottery = matrix.copy(), np.arange(len(matrix)), []
    while (columns := maximum_bipartite_matching(csr_matrix(rest > 1e-12), perm_type="column")).min() >= 0:
        weight = rest[rows, columns].min()
        rest[rows, columns] -= weight
        lottery.append((float(weight), columns.tolist()))
    return lottery


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(birkhoff(np.loadtxt(sys.argv[1], delimiter=","))))
