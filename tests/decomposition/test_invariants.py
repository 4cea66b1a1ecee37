"""Every run-time check can fire."""

import json
import subprocess
import sys
from contextlib import nullcontext
from itertools import product
from pathlib import Path

import pytest

from refimpl.decomposition.numbered import NumberedLottery
from refimpl.decomposition.padding import dominates
from refimpl.model.polytope import Vector
from tests.decomposition.faults import FAULTS, fired


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: f"{fault.statement}: {fault.description}")
def test_the_fault_sets_off_that_very_check(fault):
    assert fired(fault) == fault.statement
    if fault.injection is not nullcontext:
        assert fired(fault._replace(injection=nullcontext)) is None


def test_the_checks_stay_on_under_python_dash_o():
    command = [sys.executable, "-O", "-m", "tests.decomposition.faults"]
    done = subprocess.run(
        command, cwd=Path(__file__).parents[2], capture_output=True, timeout=120, check=True
    )
    assert json.loads(done.stdout) == {"asserts": False, "fired": [fault.statement for fault in FAULTS]}


@pytest.mark.parametrize(("weights", "total"), [([], 0), ([2, 0], 2), ([3, -1], 2), ([1, 1], 1), ([1, 1], 3)])
def test_the_check_of_total_mass_refuses(weights, total):
    assert not NumberedLottery(
        {frozenset([k]): weight for k, weight in enumerate(weights)}, total
    ).has_mass_one()


def test_the_check_of_domination_compares_every_coordinate_exactly():
    for u0, u1, v0, v1 in product(range(4), repeat=4):
        upper, lower = ({k: entry for k, entry in enumerate(pair) if entry} for pair in [(u0, u1), (v0, v1)])
        assert dominates(Vector(upper, 3), Vector(lower, 6)) == (2 * u0 >= v0 and 2 * u1 >= v1)
