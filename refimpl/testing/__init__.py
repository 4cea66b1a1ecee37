"""refimpl as the oracle in your own tests. docs/ci.md is the guide.

The suite and the assertions need no more than refimpl. `refimpl.testing.strategies` needs Hypothesis,
and pytest finds the fixture `refimpl_snapshot` by itself.
"""

from refimpl.judging.conformance.problem import Case
from refimpl.judging.conformance.suite import hard_cases
from refimpl.testing.lotteries import assert_lottery
from refimpl.testing.snapshots import Snapshot
from refimpl.testing.verifiers import assert_verifier

__all__ = ["Case", "Snapshot", "assert_lottery", "assert_verifier", "hard_cases"]
