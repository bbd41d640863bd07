"""A port's survey: its depth grid, and how the port wants it used."""

from typing import NamedTuple

from service.sea.bathymetry.grid import DepthGrid

YEAR_S = 365.25 * 86_400


class Survey(NamedTuple):
    grid: DepthGrid | None = None
    """None for the made-up bed of an illustration, which is shaped from the port's routes."""
    cross_track_m: float | None = None
    """Added to each side of the ship's swept width. Without it, the ship may be anywhere in the channel."""
    siltation_m_per_year: float = 0.0
    surveyed_s: float | None = None
    """For the cells that the grid does not date."""

    @property
    def made_up(self) -> bool:
        return self.grid is None
