"""The areas and points on which the wind and the tugs act."""

from functools import partial

from ship_models.contract import Band, Rule, ShipModel
from ship_models.vocabulary import DEADWEIGHT_CARRIERS

TOPSIDES_PER_BEAM = (
    # types, containments, the mean height of all that stands on deck, in beams. Fitted to PIANC's typical ships.
    (("lng_carrier",), ("membrane",), 0.19),
    (("lng_carrier",), ("moss",), 0.28),
    (("lng_carrier",), ("type_c",), 0.32),
    (("lpg_carrier",), None, 0.32),
    (DEADWEIGHT_CARRIERS, None, 0.11),
    (("container_ship",), None, 0.49),
)
SMALL_SHIP_LOA_M = 200.0
SMALL_SHIP_TOPSIDES_PER_BEAM = 0.2
"""Assumption: a deckhouse does not shrink with the ship, so below that length up to this much is added."""


def side_area(topsides_per_beam: float, loa_m: float, beam_m: float, depth_m: float, draught_m: float) -> float:
    """LOA × (D − T + c B), in m²."""
    smallness = max(1 - loa_m / SMALL_SHIP_LOA_M, 0)
    return loa_m * (depth_m - draught_m + (topsides_per_beam + SMALL_SHIP_TOPSIDES_PER_BEAM * smallness) * beam_m)


def centre_height(area_m2: float, loa_m: float) -> float:
    """A little over half the mean height above the water; the list-reserve paper's Q-Flex has 0.546."""
    return 0.55 * area_m2 / loa_m


MODEL = ShipModel(
    id="windage",
    title="Side windage and towing point",
    source="Fitted to PIANC's typical ships and the Q-Flex of Drwięga, Gucma and Gralak",
    priority=50,
    rules=(
        *(
            Rule(
                "windage_area_m2",
                ("loa_m", "beam_m", "depth_m", "mean_draught_m"),
                partial(side_area, topsides),
                f"LOA × (D − T + {topsides} B)",
                Band.either_way(0.2),
                types=types,
                containments=containments,
            )
            for types, containments, topsides in TOPSIDES_PER_BEAM
        ),
        Rule("windage_drag_coefficient", (), lambda: 1.0, "typical drag", Band.either_way(0.1)),
        Rule(
            "windage_centre_m", ("windage_area_m2", "loa_m"), centre_height, "0.55 × area / LOA", Band.either_way(0.1)
        ),
        Rule("towing_point_m", ("depth_m",), float, "on deck", Band(0.15, 0.05)),
    ),
)
