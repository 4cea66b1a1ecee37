"""Take a lottery's outcomes in the one way that suits them all: as names, or as 0/1 vectors.

If both ways do, with different results, it is refused.
"""

from collections.abc import Sequence

from refimpl.errors import quote_some
from refimpl.formats.lotteries.outcomes import Outcome, OutcomeError, Readings

LIST_REMEDY = "Write names in quotes, or vectors with true and false"
CELL_REMEDY = 'Give the column the title "names" or "vector"'


def decide(readings: Sequence[Readings], remedy: str, notices: list[str]) -> list[Outcome]:
    """Return the outcomes, all read in the same way. `remedy` tells how to say which way is meant."""
    names = [reading.names for reading in readings if not isinstance(reading.names, str)]
    vectors = [reading.vector for reading in readings if not isinstance(reading.vector, str)]
    if len(names) < len(readings) > len(vectors):
        raise _fault(readings, len(vectors) - len(names))
    for k, (as_names, as_vector, _) in enumerate(readings):
        if as_names == as_vector or isinstance(as_names, str) or isinstance(as_vector, str):
            continue
        if len(names) == len(vectors):
            both = f"{quote_some(sorted(as_names))}, and as a 0/1 vector {quote_some(sorted(as_vector))}"
            raise OutcomeError(k, f"is ambiguous: as names it chooses {both}. {remedy}")
        way = "names" if len(names) == len(readings) else "a 0/1 vector"
        notices.append(
            f"outcome {k + 1} could be names or a 0/1 vector, and was read as {way}, as others must be"
        )
        break
    return names if len(names) == len(readings) else vectors


def _fault(readings: Sequence[Readings], lead_of_vectors: int) -> OutcomeError:
    """Return the first fault of the way that suits more outcomes."""
    as_vectors = lead_of_vectors > 0 or (
        lead_of_vectors == 0 and all(r.like_vector for r in readings if r.names != r.vector)
    )
    faults = [reading.vector if as_vectors else reading.names for reading in readings]
    k, cause = next((k, fault) for k, fault in enumerate(faults) if isinstance(fault, str))
    if not isinstance(readings[k].names if as_vectors else readings[k].vector, str):
        cause += " (a lottery cannot mix names and vectors)"
    return OutcomeError(k, cause)
