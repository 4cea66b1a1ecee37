"""A faulty verifier gets an error with a true witness: never a hang, and never a wrong lottery."""

from fractions import Fraction as F
from itertools import count, cycle, repeat

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl import Verifier, VerifierError
from tests.decomposition.spaces import METHODS, TRIANGLE, limited, problems, weight_of

HALVES = [F(1, 2)] * 3


def failure(point, choose, alpha=2, **options):
    with pytest.raises(VerifierError) as caught:
        refimpl.decompose(point, Verifier(limited(choose), alpha), **options)
    return caught.value


def promised(error, point, alpha):
    return sum(error.weights[k] * x for k, x in enumerate(point)) / alpha


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("choose", "alpha"), [(lambda w: [], 2), (lambda w: [0], 2), (None, 1), (None, F(7, 5))]
)
def test_a_missed_alpha_comes_with_the_last_call_as_its_witness(method, choose, alpha):
    calls, choose = [], choose or TRIANGLE.best().choose
    error = failure(HALVES, lambda w: calls.append((w, choose(w))) or calls[-1][1], alpha, method=method)
    assert error.statement == "Definition 2, guarantee"
    assert (list(error.weights.values()), error.chosen) == (calls[-1][0], set(calls[-1][1]))
    assert weight_of(error.weights, error.chosen) < promised(error, HALVES, alpha)


def test_the_message_and_the_witness_ignore_the_negative_part_of_the_residual():
    answers = iter([["a", "c"], ["c"]])
    error = failure({"a": "1/2", "b": "1/4", "c": 0}, lambda w: next(answers), 1, method="literal")
    assert (error.weights, error.chosen) == ({"a": F(1, 4), "b": F(1, 4), "c": 0}, {"c"})
    assert "misses its alpha of 1" in str(error)
    assert "worth 0.1875 less than point/alpha, which is worth 0.1875" in str(error)


def test_a_miss_by_the_least_amount_is_caught():
    error = failure([1, 1], lambda w: [0], "1.999999999999999999999", method="lossless")
    assert error.statement == "Definition 2, guarantee"
    error = failure([1, 1], lambda w: [0], 1)
    assert "worth 1 less than point/alpha, which is worth 2" in str(error)
    assert failure([1], lambda w: [], 1, method="literal").weights == {0: 1}


@pytest.mark.parametrize("method", METHODS)
def test_an_infeasible_answer_is_caught_where_the_polytope_is_known(method):
    error = failure(HALVES, lambda w: [0, 2], method=method, polytope=TRIANGLE.fits)
    assert (error.statement, error.chosen) == ("Definition 2, feasibility", {0, 2})
    assert error.weights == dict.fromkeys(range(3), F(1, 4))
    assert "is infeasible: 0, 2" in str(error)


@pytest.mark.parametrize(
    ("answer", "message"),
    [(["a", "b"], 'breaks constraint "one"'), (["huge"], 'holds "huge", which cannot be chosen even alone')],
)
def test_an_instance_says_why_the_answer_is_infeasible(answer, message):
    row = refimpl.Constraint("one", {"a": 1, "b": 1, "huge": 2}, 1)
    instance = refimpl.Instance(["huge", "b", "a"], [row], [])
    assert message in str(failure({"a": 1}, lambda w: answer, polytope=instance))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (None, "not NoneType"),
        (0, "not int"),
        ("01", "not str"),
        (b"\0", "not bytes"),
        ({0: 1, 1: 0}, "not dict"),
        ([2], "returned 2, which is not a variable"),
        ([-1], "returned -1, which"),
        (["0"], 'returned "0", which'),
        ([[0]], "returned [0], which"),
        ([(0, [1])], "returned (0, [1]), which"),
        ([True, False], "returned True, which"),
        ([1.0, 0.0], "returned 1.0, which"),
        ([1, 1], "returned 1 twice"),
        (repeat(0), "returned 0 twice"),
        (count, "returned 2, which"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_garbage(method, answer, message):
    error = failure([1, "1/2"], lambda w: answer() if callable(answer) else answer, method=method)
    assert error.statement == "Definition 2, answer"
    assert message in str(error)
    assert error.weights == {0: F(1, 2), 1: F(1, 4)}


def test_a_flag_is_no_variable_even_if_another_flag_is():
    assert "returned True" in str(failure({False: 1, 1: 1}, lambda w: [True]))
    assert "returned False" in str(failure({True: 1, 0: 1}, lambda w: [False]))


def test_the_verifiers_own_error_passes_through():
    with pytest.raises(ZeroDivisionError):
        refimpl.decompose(HALVES, Verifier(lambda w: [1 // 0], 2))


def test_a_verifier_that_spoils_its_weights_does_no_harm():
    best = TRIANGLE.best().choose

    def choose(weights):
        answer = best(weights)
        weights.clear()
        return answer

    TRIANGLE.assert_decomposes(refimpl.decompose(HALVES, Verifier(choose, 2), "1/10"), HALVES, F(11, 5))


@pytest.mark.parametrize("known", [False, True])
def test_a_small_share_of_a_variable_that_never_fits_is_not_padded_in(known):
    polytope = (lambda outcome: 1 not in outcome) if known else None
    error = failure([1, "1/1000"], lambda w: [0], polytope=polytope)
    assert (error.statement, error.weights) == ("Lemma 2", {0: 0, 1: 1})
    assert error.chosen == (set() if known else {0})
    assert ("cannot be chosen even alone" if known else "the verifier does not choose") in str(error)


def test_the_verifier_vouches_only_for_variables_that_no_outcome_has():
    calls = []
    verifier = Verifier(lambda w: calls.append(w) or [w.index(max(w))], 2)
    refimpl.decompose(["1/2", "1/1000", "1/1000"], verifier)
    assert calls[1:] == [[0, 1, 0], [0, 0, 1]]


@given(problems(), st.sampled_from(["rounded", "clipped", "lossless"]), st.data())
def test_arbitrary_answers_end_in_a_right_lottery_or_a_true_witness(problem, method, data):
    space, point, honest = problem
    lies = st.none() | st.frozensets(st.integers(0, space.n - 1))
    script = cycle(data.draw(st.lists(lies, min_size=1, max_size=5)))
    verifier = Verifier(lambda w: honest.choose(w) if (lie := next(script)) is None else lie, honest.alpha)
    epsilon = 0 if method == "lossless" else F(1, 5)
    try:
        result = refimpl.decompose(point, verifier, epsilon, method=method, polytope=space.fits)
    except VerifierError as error:
        missed = weight_of(error.weights, error.chosen) < promised(error, point, honest.alpha)
        assert missed or not space.fits(error.chosen)
    else:
        space.assert_decomposes(result, point, honest.alpha * (1 + epsilon))
