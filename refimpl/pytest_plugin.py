"""The pytest plugin. Every pytest run loads it, so it imports the rest of refimpl only when it is used."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from refimpl.testing import Snapshot


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("refimpl").addoption(
        "--refimpl-update",
        action="store_true",
        help="Store the refimpl_snapshot results that are new or have changed.",
    )


@pytest.fixture
def refimpl_snapshot(request: pytest.FixtureRequest) -> Snapshot:
    """Call it with a certificate or a lottery to compare its value, mean and payments with stored ones."""
    from refimpl.testing import Snapshot

    # Not from the test's id, to which xdist adds "@group".
    nodes = request.node.listchain()
    test = "::".join(node.name for node in nodes[nodes.index(request.node.getparent(pytest.File)) + 1 :])
    return Snapshot(request.path, test, request.config.getoption("--refimpl-update"))
