"""A port's survey: its depth grid, and how the port wants it used."""

from typing import NamedTuple

from service.sea.bed.grid import DepthGrid

YEAR_S = 365.25 * 86_400
DEFAULT_ALMOST_M = 0.5


class Survey(NamedTuple):
    grid: DepthGrid | None = None
    """None for the made-up bed of an illustration, which is shaped from the port's routes."""
    cross_track_m: float | None = None
    """Added to each side of her swept width. Without it, she may be anywhere in the channel."""
    siltation_m_per_year: float = 0.0
    surveyed_s: float | None = None
    """For the cells that the grid does not date."""
    almost_non_navigable_m: float = DEFAULT_ALMOST_M
    """Water with less than this to spare is marked on the chart and in S-129."""

    @property
    def made_up(self) -> bool:
        return self.grid is None
