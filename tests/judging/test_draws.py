from collections import Counter
from fractions import Fraction as F
from math import comb
from random import Random

import pytest

from refimpl import InputError, InvariantError, certify_draws
from refimpl.judging import binomial
from refimpl.judging.binomial import too_few, too_many
from tests.judging.cases import triangle

POINT = {"a": 0.9, "b": 0.5, "c": 0.3, "d": 0.2, "e": 0.1}
COIN = {"heads": "1/2", "tails": "1/2"}


def term(k, n, p):
    return comb(n, k) * p**k * (1 - p) ** (n - k)


def tosses(heads, tails):
    return {("heads",): heads, ("tails",): tails}


def systematic(point, random):
    """Madow's method, which gives each name exactly its chance, with strongly dependent names."""
    mark, reached, chosen = random.random(), 0, []
    for name, chance in point.items():
        reached += chance
        if mark < reached:
            chosen.append(name)
            mark += 1
    return tuple(chosen)


@pytest.mark.parametrize("p", [F(1, 1000), F(1, 3), F(1, 2), F(99, 100)])
@pytest.mark.parametrize("n", [1, 7, 60, 200])
def test_a_tail_is_never_taken_for_smaller_than_it_is_and_far_out_hardly_for_larger(n, p):
    tail = 0
    for k in range(n, 0, -1):
        tail += term(k, n, p)
        assert not too_many(k, n, p, tail * (1 - F(1, 10**30)))
        if tail < 1e-7:
            assert too_many(k, n, p, tail * F(104, 100)) and too_few(n - k, n, 1 - p, tail * F(104, 100))


@pytest.mark.parametrize("level", [F(1, 2), F(1, 20), F(1, 1000)])
def test_the_exact_chance_of_refuting_a_fair_coin_is_within_the_level(level):
    refuted = [k for k in range(81) if not certify_draws(COIN, tosses(k, 80 - k), level=level)]
    assert level / 10 < sum(term(k, 80, F(1, 2)) for k in refuted) <= level


def test_right_samplers_are_refuted_no_more_often_than_the_level_and_a_biased_one_mostly():
    random, runs = Random(0), 300

    def refutations(sampler):
        samples = (Counter(sampler() for _ in range(200)) for _ in range(runs))
        return sum(not certify_draws(POINT, counts, level=0.2) for counts in samples)

    assert 0 < refutations(lambda: systematic(POINT, random)) <= 0.2 * runs
    shuffled = refutations(lambda: systematic(dict(random.sample(list(POINT.items()), 5)), random))
    assert 0 < shuffled <= 0.2 * runs
    assert refutations(lambda: systematic(POINT | {"b": 0.4, "c": 0.4}, random)) > 0.8 * runs


def test_a_true_bias_exceeds_the_stated_one_no_more_often_than_the_level():
    level, truth = F(1, 10), F(6, 10)
    verdicts = {k: certify_draws(COIN, tosses(k, 100 - k), level=level) for k in range(101)}
    understated = [
        k for k, verdict in verdicts.items() if verdict and verdict.missable_bias < truth - F(1, 2)
    ]
    assert level / 10 < sum(term(k, 100, truth) for k in understated) <= level


def test_more_draws_could_miss_less_and_any_number_is_quick():
    missable = [certify_draws(COIN, tosses(n, n)).missable_bias for n in (1, 5000, 5 * 10**17)]
    assert missable == [F(1, 2), F("0.024"), F("2.4e-9")]
    assert not certify_draws(COIN, tosses(5 * 10**17 + 10**10, 5 * 10**17))


def test_one_infeasible_draw_refutes():
    verdict = certify_draws(COIN, tosses(10**6, 10**6) | {(): 1, ("heads", "tails"): 0})
    assert (verdict.status, verdict.infeasible_draws, verdict.biased) == ("refuted", 1, ())
    assert verdict.witness.startswith('draw 3 breaks constraint "total"') and verdict.missable_bias is None


def test_one_draw_against_a_certainty_refutes_unless_the_tolerance_allows_it():
    point, draws = {"heads": 1.0000000000000002, "tails": -1e-17}, tosses(10**6, 1)
    assert certify_draws(point, tosses(10**6, 0))
    assert certify_draws(point, draws).biased == ("heads", "tails")
    assert certify_draws(point, draws, tolerance=1e-6)


def test_the_level_is_shared_among_the_uncertain_variables_only():
    draws = tosses(20, 0)  # a tail of 2^-20, one of four
    assert not certify_draws(COIN | dict.fromkeys("xyz", 0), draws, level=F(401, 100 << 20))
    assert certify_draws(COIN, draws, level=F(399, 100 << 20))


def test_alpha_and_epsilon_scale_the_chances():
    claim = {"point": dict.fromkeys("abc", 0.5), "draws": {"a": 200, "b": 200, "c": 200, (): 400}}
    assert certify_draws(triangle(), **claim, alpha=2, epsilon="1/4")
    assert not certify_draws(triangle(), **claim)


@pytest.mark.parametrize(
    ("instance", "draws", "level", "words"),
    [
        (COIN, [], 0.1, "no draws"),
        (COIN, tosses(0, 0), 0.1, "no draws"),
        (COIN, tosses(1, 1), 0, "between 0 and 1"),
        (COIN, tosses(1, 1), 1, "between 0 and 1"),
        (triangle(), [["a"]], 0.1, "--point"),
    ],
)
def test_what_cannot_be_tested_is_refused(instance, draws, level, words):
    with pytest.raises(InputError, match=words):
        certify_draws(instance, draws, level=level)


def test_terms_that_do_not_fall_are_caught(monkeypatch):
    monkeypatch.setattr(binomial, "next_term_ratio", lambda *_: 2)
    with pytest.raises(InvariantError) as caught:
        too_many(9, 10, F(1, 2), F(1, 10))
    assert caught.value.statement == "Draws, falling terms"
