"""A pool with crossing quotas, and a lottery over its panels."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from random import Random
from typing import Any

from refimpl import Agent, Constraint, Instance

FEATURES = {"gender": 2, "age": 4, "region": 8, "education": 3, "area": 2, "view": 4, "origin": 2}


def panel_lottery(
    pool: int = 1727,
    size: int = 110,
    panels: int = 1500,
    *,
    slack: int = 1,
    features: Mapping[str, int] = FEATURES,
    seed: int = 0,
) -> tuple[Instance, list[list[str]], list[Fraction]]:
    """Return the instance, the panels and their exact probabilities. Quotas are targets give or take `slack`.

    Panels come from a random walk. A step replaces two members, by volunteers who have their traits in
    another mix, or with one trait changed where the quotas allow it.
    """
    random = Random(seed)
    values = [[f"{feature}: {k}" for k in range(n)] for feature, n in features.items()]
    traits = {f"p{k}": tuple(map(random.choice, values)) for k in range(pool)}
    alike = defaultdict(list)
    for name, own in traits.items():
        alike[own].append(name)
    panel = random.sample(list(traits), size)
    targets = Counter(trait for name in panel for trait in traits[name])
    counts, listed = targets.copy(), []
    for _ in range(panels):
        for _ in range(2 * size):
            places, k = random.sample(range(size), 2), random.randrange(len(values))
            first, second = (list(traits[panel[place]]) for place in places)
            lost = first[k]
            first[k], second[k] = second[k], random.choice([lost, random.choice(values[k])])
            new = [random.choice(alike.get(tuple(own), panel)) for own in (first, second)]
            allowed = counts[lost] > targets[lost] - slack and counts[second[k]] < targets[second[k]] + slack
            if (lost == second[k] or allowed) and new[0] != new[1] and not set(new).intersection(panel):
                panel[places[0]], panel[places[1]] = new
                counts[lost] -= 1
                counts[second[k]] += 1
        listed.append(sorted(panel))
    rows = [Constraint("size", dict.fromkeys(traits, 1), size, size)]
    for trait in (trait for feature in values for trait in feature):
        members = {name: 1 for name, own in traits.items() if trait in own}
        rows.append(Constraint(trait, members, targets[trait] + slack, max(targets[trait] - slack, 0)))
    weights = [random.randint(1, 10**6) for _ in listed]
    total = sum(weights)
    instance = Instance(traits, rows, [Agent(name, {name: 1}) for name in traits])
    return instance, listed, [Fraction(weight, total) for weight in weights]


def chances(panels: Iterable[list[str]], probabilities: Iterable[Any]) -> dict[str, Any]:
    """Return each volunteer's chance, added up in the arithmetic of `probabilities`."""
    sums: dict[str, Any] = defaultdict(int)
    for panel, probability in zip(panels, probabilities, strict=True):
        for name in panel:
            sums[name] += probability
    return dict(sums)
