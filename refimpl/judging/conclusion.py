"""Give a verdict its certificate: that of an exact lottery, or of the repair of a nearly right one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from refimpl.decomposition.numbered import NumberedLottery
from refimpl.decomposition.public import lottery_of
from refimpl.formats.lotteries.lottery import Entry
from refimpl.formats.native.verified import vouched
from refimpl.judging.claim import Terms
from refimpl.judging.region import Region
from refimpl.judging.repair.repair import total_variation
from refimpl.judging.verdict import Verdict
from refimpl.model.certificate import Certificate, Range, Relaxation
from refimpl.model.lottery import Lottery


def concluded(
    verdict: Verdict,
    region: Region,
    entries: Sequence[Entry],
    terms: Terms,
    repair: Callable[[], NumberedLottery | str] | None,
    relaxation: Relaxation | None = None,
    range: Range | None = None,
) -> Verdict:
    """`repair`, if one is wanted, returns an exact lottery or says why there is none.

    The certificate has the lottery's own x, as an optimum if there is a `relaxation`, whose duals prove
    every optimum, and otherwise as a given point.
    """
    if verdict.status == "exact":
        lottery, method = Lottery((entry.chosen, entry.probability) for entry in entries), "certify"
    elif not verdict or repair is None:
        return verdict
    elif isinstance(repaired := repair(), str):
        witness = f"the lottery is within the tolerance, but no repair exists: {repaired}"
        return replace(verdict, status="refuted", witness=witness, needed_tolerance=None)
    else:
        lottery, method = lottery_of(repaired, region.space.names), "repair"
    x = {name: chance * terms.scale for name, chance in lottery.mean().items()}
    certificate = Certificate(
        region.instance,
        terms.alpha,
        terms.epsilon,
        relaxation and replace(relaxation, point=x),
        lottery,
        run={"method": method},
        point=None if relaxation else x,
        range=range,
    )
    distance = None if repair is None else total_variation(entries, lottery)
    return replace(verdict, certificate=vouched(certificate), repair_distance=distance)
