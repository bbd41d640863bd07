"""KG from weights: the light ship, its cargo at the centre of its tanks, and its ballast.

Every figure here is an assumption, taken from how such ships are laid out. A liquid cargo counts at its virtual
centre, which holds its free surface, so that KM − KG is the GM that a master would report.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from ship_models.contract import Band, Rule
from ship_models.vocabulary import ARRIVAL_DRAUGHTS

DOUBLE_BOTTOM_PER_BEAM = 1 / 15
CARGO_PER_DEADWEIGHT = 0.93
"""At most. The rest is fuel, stores and water, which count with the ballast."""
WATERPLANE_PER_BLOCK = 1.12
"""Cw/Cb, the power of the draught by which the displacement grows."""
KG_ERROR = 0.08
SERVICE_TANKS_SURFACE = 0.003
"""The GM that slack fuel and ballast tanks take, as a multiple of B²/T."""
SLACK_BELOW, FULL_FROM = 0.8, 0.88
"""Shares of the summer draught, between which the cargo tanks come to be full."""


def _free_surface_m(surface_m: float, width_m: float, height_m: float) -> float:
    """i/v of a tank whose liquid has a surface this wide."""
    return surface_m**3 / (12 * width_m * height_m)


def membrane_centre_m(depth_m: float, beam_m: float) -> float:
    """One tank abreast, up into a trunk of a fifth of the depth. Its upper chamfers narrow the surface."""
    bottom_m = DOUBLE_BOTTOM_PER_BEAM * beam_m
    height_m = 1.2 * depth_m - bottom_m
    return bottom_m + 0.48 * height_m + _free_surface_m(0.55 * beam_m, 0.87 * beam_m, height_m)


def sphere_centre_m(_: float, beam_m: float) -> float:
    """Spheres of 0.84 B, with 0.05 B below them. At any filling, a sphere's liquid acts at its centre."""
    return (0.05 + 0.84 / 2) * beam_m


def independent_tank_centre_m(depth_m: float, beam_m: float) -> float:
    """Cylinders of 0.7 B stand out of a small hull. With size they turn to lobes, then to prisms below the deck."""
    bottom_m = DOUBLE_BOTTOM_PER_BEAM * beam_m
    height_per_beam = 0.7 - 0.2 * min(max((beam_m - 16) / (30 - 16), 0), 1)
    return bottom_m + max(depth_m - bottom_m, height_per_beam * beam_m) / 2


def hold_centre_m(depth_m: float, beam_m: float) -> float:
    """Holds that are full to the deck, as with grain or coal."""
    return (DOUBLE_BOTTOM_PER_BEAM * beam_m + depth_m) / 2


def oil_centre_m(depth_m: float, beam_m: float) -> float:
    """Two slack tanks abreast."""
    height_m = depth_m - DOUBLE_BOTTOM_PER_BEAM * beam_m
    return hold_centre_m(depth_m, beam_m) + _free_surface_m(0.45 * beam_m, 0.45 * beam_m, height_m)


class WeightLayout(NamedTuple):
    """Where one kind of ship carries its weights. A share is of its displacement at the load line."""

    tanks: str
    cargo_centre_m: Callable[[float, float], float]
    topweight_m: float
    """How far the deckhouse, tanks and gear lift the light ship's centre above half the depth."""
    light_share: float
    ballast_share: float
    """Up to here the ship carries only ballast."""
    laden_share: float
    """From here on it carries none. In between, cargo takes its place."""
    full_tanks_share: float = 1.0
    """Gas fills a ship's tanks before it is down to its load line. Any weight past that is fuel and ballast."""
    ballast_centre_per_depth: float = 0.35
    band: Band = Band.either_way(KG_ERROR)
    free_surface: tuple[float, float] = (SERVICE_TANKS_SURFACE, SERVICE_TANKS_SURFACE)
    """The most GM that free surface takes, as a multiple of B²/T: with full cargo tanks, and with slack ones."""

    def kg_m(self, depth_m: float, beam_m: float, share: float, light_share: float) -> float:
        """Σ w z / Σ w, at a displacement of `share`."""
        deadweight = max(share - light_share, 0.0)
        filled = min(max((share - self.ballast_share) / (self.laden_share - self.ballast_share), 0.0), 1.0)
        cargo = filled * min(CARGO_PER_DEADWEIGHT * deadweight, self.full_tanks_share)
        moment_m = (
            light_share * (depth_m / 2 + self.topweight_m)
            + cargo * self.cargo_centre_m(depth_m, beam_m)
            + (deadweight - cargo) * self.ballast_centre_per_depth * depth_m
        )
        return moment_m / (light_share + deadweight)

    def laden_kg_m(self, depth_m: float, beam_m: float) -> float:
        """Midway through the laden range, which for an LNG carrier is about its design draught."""
        return self.kg_m(depth_m, beam_m, (self.laden_share + 1) / 2, self.light_share)

    def kg_at_share_of_draught_m(self, depth_m: float, beam_m: float, draught_share: float) -> float:
        return self.kg_m(depth_m, beam_m, min(draught_share, 1.0) ** WATERPLANE_PER_BLOCK, self.light_share)

    def kg_at_draught_m(
        self, depth_m: float, beam_m: float, draught_m: float, load_line_m: float, light_t: float, loaded_t: float
    ) -> float:
        return self.kg_m(depth_m, beam_m, (draught_m / load_line_m) ** WATERPLANE_PER_BLOCK, light_t / loaded_t)


# Gas is light, so a gas carrier's ballast draught is not far from its laden one.
_LNG = partial(WeightLayout, ballast_share=0.72, laden_share=0.85)
_LPG = partial(WeightLayout, ballast_share=0.55, laden_share=0.85)
_DENSE = partial(WeightLayout, topweight_m=1.7, ballast_share=0.45, laden_share=0.6)
_INDEPENDENT = "independent tanks", independent_tank_centre_m
MEMBRANE = _LNG(
    "membrane tanks",
    membrane_centre_m,
    topweight_m=2.5,
    light_share=0.28,
    full_tanks_share=0.61,
    free_surface=(0.005, 0.02),
)
MOSS = _LNG(
    "spheres", sphere_centre_m, topweight_m=4.0, light_share=0.31, full_tanks_share=0.56, free_surface=(0.003, 0.011)
)
TYPE_C = _LNG(*_INDEPENDENT, topweight_m=1.7, light_share=0.42, full_tanks_share=0.4, free_surface=(0.003, 0.008))
LPG = _LPG(*_INDEPENDENT, topweight_m=1.7, light_share=0.33, full_tanks_share=0.58, free_surface=(0.003, 0.008))
# A dense oil brings a tanker to its load line with slack tanks.
TANKER = _DENSE("oil tanks", oil_centre_m, light_share=0.18, free_surface=(0.013, 0.013))
# It has ballast tanks under its deck too, and ore or steel fills only the bottom of its holds.
BULK_CARRIER = _DENSE("holds", hold_centre_m, light_share=0.16, ballast_centre_per_depth=0.45, band=Band(0.3, 0.08))

LAYOUTS = (
    # types, containments, layout
    (("lng_carrier",), ("membrane",), MEMBRANE),
    (("lng_carrier",), ("moss",), MOSS),
    (("lng_carrier",), ("type_c",), TYPE_C),
    (("lpg_carrier",), None, LPG),
    (("tanker",), None, TANKER),
    (("bulk_carrier",), None, BULK_CARRIER),
)
_WEIGHTS = ("lightweight_t", "design_displacement_t")
_RISES_WITH_KM = ("beam_m",)
"""A wider ship has higher tanks, but a higher metacentre too. In GM the two errors do not add."""


def layout_of(ship_type: str, containment: str | None) -> WeightLayout | None:
    fitting = (each for types, kinds, each in LAYOUTS if ship_type in types and (kinds is None or containment in kinds))
    return next(fitting, None)


def free_surface_loss_m(layout: WeightLayout | None, beam_m: float, draught_m: float, draught_share: float) -> float:
    """The most that Σ ρ i / Δ may be, at this share of the summer draught."""
    full, slack = layout.free_surface if layout else (SERVICE_TANKS_SURFACE, SERVICE_TANKS_SURFACE)
    filled = min(max((draught_share - SLACK_BELOW) / (FULL_FROM - SLACK_BELOW), 0.0), 1.0)
    return (slack + filled * (full - slack)) * beam_m**2 / draught_m


def kg_rules() -> Iterator[Rule]:
    for types, containments, layout in LAYOUTS:
        yield Rule(
            "kg_m",
            ("depth_m", "beam_m", "mean_draught_m", "max_draught_m", *_WEIGHTS),
            layout.kg_at_draught_m,
            f"light ship, {layout.tanks} and ballast, at its draught",
            layout.band,
            types=types,
            containments=containments,
            if_reported=(*ARRIVAL_DRAUGHTS, "displacement_t", "lightweight_t"),
            band_covers=(*_WEIGHTS, *_RISES_WITH_KM),
        )
        yield Rule(
            "kg_m",
            ("depth_m", "beam_m"),
            layout.laden_kg_m,
            f"light ship and {layout.tanks}, laden",
            layout.band,
            types=types,
            containments=containments,
            band_covers=_RISES_WITH_KM,
        )
