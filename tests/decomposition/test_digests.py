"""Users keep digests as expected values, so no change to a method may move these."""

from pathlib import Path

import pytest

import refimpl

pytestmark = pytest.mark.filterwarnings("ignore::refimpl.Notice")

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(
    ("name", "method", "epsilon", "iterations", "digest"),
    [
        ("auction.txt", "clipped", None, 13, "0992036e9a5b6985"),
        ("auction.txt", "lossless", None, 3, "72053ed9db8624a7"),
        ("auction.txt", "rounded", "1/4", 4, "4a54626d272a6a2f"),
        ("budget.pb", "clipped", None, 11, "7b68f78d2949ce1f"),
        ("budget.pb", "lossless", None, 2, "90ba416372e8f5c1"),
        ("budget.pb", "rounded", "1/4", 5, "4532299fba7c5023"),
        ("budget.pb", "literal", 3, 1, "f59af6c078695bef"),
        ("bids.csv", "clipped", None, 1, "b1983b5a09c5917a"),
        ("model.lp", "clipped", None, 1, "7c8a58d21d1acb57"),
    ],
)
def test_the_examples(name, method, epsilon, iterations, digest):
    certificate = refimpl.solve(refimpl.read_instance(EXAMPLES / name), epsilon, method=method)
    assert (certificate.run["iterations"], refimpl.digest(certificate)[:16]) == (iterations, digest)


@pytest.mark.parametrize(
    ("name", "index", "epsilon", "iterations", "digest"),
    [
        ("knapsack/knapPI_3_10000_1000_1", 1, None, 474, "077efa89b452815f"),
        ("knapsack/knapPI_3_10000_1000_1", 1, "1/1000", 885, "dca58f47eb51932c"),
        ("cats/mtech_L3_4000_1024_1.txt", 1, None, 592, "46b69b5fd22662c4"),
        ("gap/c10400", 1, None, 632, "beb2d7ac9986f909"),
        ("gap/gap1.txt", 3, None, 1024, "3ac4e5fa363a3930"),  # it ends by reweighting
    ],
)
def test_the_longest_runs_of_the_corpus(name, index, epsilon, iterations, digest, corpus):
    certificate = refimpl.solve(refimpl.read_instance(corpus / name, index=index), epsilon)
    assert (certificate.run["iterations"], refimpl.digest(certificate)[:16]) == (iterations, digest)
