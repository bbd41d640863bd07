"""Figures that contradict each other: the impossible is refused, and the unlikely gets a notice.

A figure that could make an allowance too small gets a code that is a doubt. `particulars_disagree` is none.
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
    """Hold the reported figures against the hull, as far as it has been worked out."""
    yield from review_draught(declared, known)
    yield from review_hull(declared, known)
    yield from review_stability(declared, known)
