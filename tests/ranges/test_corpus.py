"""The inner range on public files: each solves and checks, and reaches the share that trials found."""

from fractions import Fraction
from statistics import geometric_mean

import pytest

import refimpl

pytestmark = pytest.mark.filterwarnings("ignore::refimpl.Notice")

PERCENTAGES = {
    "cats/gomea_regions-npv.txt": 68.4,
    "cats/gomea_arbitrary-upv.txt": 50.9,
    "cats/gomea_L3.txt": 53.6,
    "cats/mtech_regions_4000_1024_1.txt": 67.8,
    "lp/qoblib_C125-9.lp": 44.0,
    "pabulib/Netherlands_Amsterdam_166.pb": 76.1,
    "pabulib/France_Toulouse_2022.pb": 99.2,
    "pabulib/Hungary_Budapest_2024.pb": 93.3,
    "gap/c10400": 99.2,
    "mknap/mknapcb1.txt": 77.6,
    "mknap/mknapcb7.txt": 49.2,
}


@pytest.mark.parametrize("folder", ["cats", "knapsack", "mknap", "gap", "pabulib", "lp", "mps"])
def test_every_file(folder, corpus):
    shares = {}
    for name in (f"{folder}/{path.name}" for path in (corpus / folder).iterdir()):
        instance = refimpl.read_instance(corpus / name, index=1)
        certificate = refimpl.solve(instance, range="inner")  # which runs the checker
        if certificate.bound:
            shares[name] = certificate.expected_welfare / certificate.bound
            assert shares[name] >= 1 / refimpl.verifier_for(instance).alpha
    for name in PERCENTAGES:
        if name.startswith(f"{folder}/"):
            assert round(100 * float(shares[name]), 1) == PERCENTAGES[name]
    assert geometric_mean(shares.values()) > (Fraction(72, 100) if folder == "cats" else 0)
