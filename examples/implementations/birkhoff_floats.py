"""The Birkhoff-von Neumann decomposition in floating point, with nothing of refimpl.

As a program it answers one request of `refimpl conform`:

    refimpl conform --family matching --no-skip --tolerance 1e-9 -- python birkhoff_floats.py
"""

import json
import sys

NOISE = 1e-13  # an entry below this is taken for 0


def perfect_matching(matrix):
    """Return each row's column among the entries above the noise, or None, by augmenting paths."""
    owner = {}

    def place(i, seen):
        for j, entry in enumerate(matrix[i]):
            if entry > NOISE and j not in seen:
                seen.add(j)
                if j not in owner or place(owner[j], seen):
                    owner[j] = i
                    return True
        return False

    return sorted(owner, key=owner.get) if all(place(i, set()) for i in range(len(matrix))) else None


def birkhoff(square):
    """Yield (weight, each row's column) for a doubly stochastic matrix."""
    rest = [list(row) for row in square]
    while columns := perfect_matching(rest):
        weight = min(row[j] for row, j in zip(rest, columns, strict=True))
        for row, j in zip(rest, columns, strict=True):
            row[j] -= weight
        yield weight, columns


def padded(matrix):
    """Return a doubly stochastic matrix with `matrix` in its corner. New lines share what the others lack."""
    height, width = len(matrix), len(matrix[0])
    if height > width:
        return [row + [(1 - sum(row)) / (height - width)] * (height - width) for row in matrix]
    lacking = [1 - sum(column) for column in zip(*matrix, strict=True)]
    return matrix + [[entry / (width - height) for entry in lacking] for _ in range(width - height)]


def answer(request):
    if "matrix" not in request:
        return {"skip": "only matchings"}
    matrix = request["matrix"]
    return {
        "lottery": [
            {
                "probability": weight,
                "chosen": [[j == k for k in range(len(matrix[0]))] for j in columns[: len(matrix)]],
            }
            for weight, columns in birkhoff(padded(matrix))
        ]
    }


if __name__ == "__main__":
    json.dump(answer(json.load(sys.stdin)), sys.stdout)
