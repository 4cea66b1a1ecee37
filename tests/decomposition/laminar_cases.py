"""Random instances whose rows are two laminar families, and tiny independent checks of a lottery."""

from fractions import Fraction
from itertools import combinations

from refimpl import Constraint, Instance


def laminar_family(generator, names):
    """Return some of the sets that cutting `names` in two, again and again, makes."""
    if len(names) < 2:
        return [names] * (generator.random() < 0.1)
    cut = generator.randrange(1, len(names))
    parts = laminar_family(generator, names[:cut]) + laminar_family(generator, names[cut:])
    return [names] * (generator.random() < 0.7) + parts


def around(generator, point, slack=1):
    """Return an instance of two laminar families, with whole bounds that `point` keeps."""
    names = list(point)
    rows = [row for _ in range(2) for row in laminar_family(generator, generator.sample(names, len(names)))]
    constraints = []
    for i, row in enumerate(rows):
        load, scale = sum(point[name] for name in row), generator.choice([1, 1, 2, Fraction(1, 3)])
        low = max(0, load // 1 - generator.randint(0, slack))
        high = -(-load // 1) + generator.randint(0, slack)
        constraints.append(Constraint(f"r{i}", dict.fromkeys(row, scale), high * scale, low * scale))
    return Instance(names, constraints, [])


def random_point(generator, size, unit):
    return {f"x{j}": Fraction(generator.randint(0, unit), unit) for j in range(size)}


def load(row, point):
    return sum(weight * point.get(name, 0) for name, weight in row.weights.items())


def is_inside(instance, point):
    return all(row.minimum <= load(row, point) <= row.capacity for row in instance.constraints)


def feasible_outcomes(instance):
    names = instance.variables
    subsets = (frozenset(y) for size in range(len(names) + 1) for y in combinations(names, size))
    return {outcome for outcome in subsets if is_inside(instance, dict.fromkeys(outcome, 1))}


def mean(lottery, names):
    return {name: sum(chance for outcome, chance in lottery.items() if name in outcome) for name in names}
