"""The claim that alpha bounds the integrality gap of X, whatever the values. See docs/ranges.md."""

from fractions import Fraction

from .errors import Refuted
from .exact import show
from .local_ratio import check_local_ratio
from .model import AlphaProof, Instance
from .structure import alpha_by_count, is_laminar, normal_rows, reserve_share


def check_alpha(instance: Instance, proof: AlphaProof, alpha: Fraction) -> None:
    if proof.kind == "local-ratio":
        check_local_ratio(instance, proof, alpha)
        return
    rows = normal_rows(instance)
    if proof.kind == "laminar":
        if not is_laminar(rows):
            raise Refuted("alpha is not proved: the rows do not split into two laminar families")
        bound = Fraction(1)
    elif proof.kind == "small-items":
        if (share := reserve_share(rows)) >= 1:
            raise Refuted("alpha is not proved: the reserve takes the whole of a capacity")
        bound = 1 / (1 - share)
    else:
        bound = alpha_by_count(rows)
    if bound > alpha:
        raise Refuted(f"alpha is not proved: the bound is {show(bound)}, which is above {show(alpha)}")
