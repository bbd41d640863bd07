"""Figures that contradict each other. Impossible figures are refused, and unlikely ones get a notice.

A figure that could make an allowance too small gets a doubt's code. `particulars_disagree` is only a warning.
"""

from collections.abc import Iterator, Mapping

from ship_models.findings import Notice
from ship_models.plausibility.draught import review_draught
from ship_models.plausibility.hull import review_hull
from ship_models.plausibility.impossible import refuse_impossible
from ship_models.plausibility.stability import review_stability
from ship_models.ship import DeclaredParticulars, Particular

__all__ = ["refuse_impossible", "review"]


def review(declared: DeclaredParticulars, known: Mapping[str, Particular]) -> Iterator[Notice]:
    """Compare the reported figures with the hull, as far as it has been worked out."""
    yield from review_draught(declared, known)
    yield from review_hull(declared, known)
    yield from review_stability(declared, known)
