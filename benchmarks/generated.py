"""Seeded random instances, larger than those of the corpus. Each function writes a file and returns it."""

import random
from pathlib import Path

import refimpl

GOODS = 1024  # as in the largest auctions of the corpus


def auction(bids: int, largest_bundle: int, folder: Path) -> Path:
    """Bids in CATS format, with prices that grow with the size of the bundle."""
    draw = random.Random(bids)
    lines = [f"goods {GOODS}", f"bids {bids}", "dummy 0"]
    for bid in range(bids):
        bundle = draw.sample(range(GOODS), draw.randint(3, largest_bundle))
        lines.append(f"{bid} {draw.uniform(0, 333) * len(bundle):.3f} {' '.join(map(str, bundle))} #")
    (path := folder / "auction.txt").write_text("\n".join(lines))
    return path


def knapsack(items: int, percent: int, folder: Path) -> Path:
    """Values and weights from 1 to 1,000, with room for `percent` of the weight."""
    weights, values = _matrix(random.Random(items), 2, items, 1, 1000)
    lines = [(items, sum(weights) * percent // 100), *zip(values, weights, strict=True)]
    (path := folder / "knapsack.txt").write_text("".join(f"{a} {b}\n" for a, b in lines))
    return path


def assignment(size: int, folder: Path) -> Path:
    """One job for each agent, with values from 1 to 1,000."""
    return _written(refimpl.assignment(_matrix(random.Random(size), size, size, 1, 1000)), folder)


def tight_assignment(agents: int, jobs: int, folder: Path) -> Path:
    """Sizes from 5 to 25 and values from 10 to 50, with room for 80% of an even share of the jobs."""
    draw = random.Random(0)
    sizes, values = _matrix(draw, agents, jobs, 5, 25), _matrix(draw, agents, jobs, 10, 50)
    capacities = [sum(row) * 8 // (10 * agents) for row in sizes]
    return _written(refimpl.assignment(values, sizes, capacities), folder)


def _matrix(draw: random.Random, rows: int, columns: int, least: int, most: int) -> list[list[int]]:
    return [[draw.randint(least, most) for _ in range(columns)] for _ in range(rows)]


def _written(instance: refimpl.Instance, folder: Path) -> Path:
    refimpl.write_instance(instance, path := folder / "instance.json")
    return path
