"""The split into two laminar families, against trying every split."""

import random
from itertools import combinations, product

from refimpl.model.laminar import Crossing, Families, split


def cross(first, second):
    return bool(first & second and first - second and second - first)


def is_laminar(family):
    return not any(cross(*pair) for pair in combinations(family, 2))


def can_split(rows):
    return any(
        all(is_laminar([row for row, s in zip(rows, sides, strict=True) if s == side]) for side in (0, 1))
        for sides in product((0, 1), repeat=len(rows))
    )


def test_every_answer_proves_itself_and_agrees_with_brute_force():
    generator, kinds = random.Random(1), []
    for _ in range(600):
        size = generator.randint(1, 8)
        rows = [
            set(generator.sample(range(size), generator.randint(0, min(size, 4))))
            for _ in range(generator.randint(0, 8))
        ]
        answer = split(rows)
        kinds.append(type(answer))
        assert isinstance(answer, Families) == can_split(rows)
        if isinstance(answer, Crossing):
            cycle = [rows[i] for i in answer.rows]
            assert len(cycle) % 2 == 1
            assert all(cross(cycle[k - 1], cycle[k]) for k in range(len(cycle)))
            continue
        assert sorted(answer.first + answer.second) == list(range(len(rows)))
        for family in answer:
            assert is_laminar([rows[i] for i in family])
            assert not any(rows[i] < rows[k] for i, k in combinations(family, 2))
    assert kinds.count(Crossing) > 50 < kinds.count(Families)


def test_a_long_odd_cycle_is_named_whole():
    assert sorted(split([{k, (k + 1) % 9} for k in range(9)]).rows) == list(range(9))
    assert isinstance(split([{k, (k + 1) % 10} for k in range(10)]), Families)


def test_deep_nesting_is_one_family():
    assert split([range(k) for k in range(1, 600)]) == Families(list(range(598, -1, -1)), [])
