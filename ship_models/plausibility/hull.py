"""Dimensions, weights and windage that do not belong to one hull. The limits are assumptions."""

import math
from collections.abc import Iterator, Mapping

from ship_models.findings import Notice, invalid
from ship_models.plugins import hydrostatics
from ship_models.ship import DeclaredParticulars, Particular
from ship_models.units import SEA_WATER_KG_M3, unit_hint
from ship_models.vocabulary import BUILT_M3, DEADWEIGHT_CARRIERS, GAS_CARRIERS, TANK_NAMES, TERMS, in_words

PER_CUBE_ROOT_OF_SIZE = {"beam_m": (0.6, 1.7), "loa_m": (3.8, 9.5), "lpp_m": (3.6, 9.5)}
"""Real ships have 0.75 to 1.2 and 4.5 to 7.5, by m³ or by tonne. A size that is ten times off moves them by 2.15."""
LENGTH_PER_BEAM = (3.2, 10.5)
BLOCKS = {**dict.fromkeys(GAS_CARRIERS, (0.55, 0.92)), **dict.fromkeys(DEADWEIGHT_CARRIERS, (0.6, 0.94))}
OTHERS_BLOCKS = (0.45, 0.92)
ANY_LENGTH_PER_BEAM, ANY_BLOCKS = (2.5, 14.0), (0.3, 1.0)
"""A ship of type other may be a tug or a barge."""
BLOCK_MISFIT = 0.03
DEEPEST_TRIM = 0.85
"""The mean draught over the deepest, in ballast. A ship that gives only the deepest seems finer by this much."""
DEEPEST_PER_DEPTH = 0.93
"""A small laden tanker, the lowest of ships, has about 0.87."""
LEAST_WINDAGE_PER_LENGTH_AND_BEAM = 0.07
"""A laden tanker, the lowest of ships, has about 0.17."""
LEAST_DRAG = 0.4
LEAST_CENTRE_PER_MEAN_HEIGHT = 0.3
"""No outline has its centre below half its mean height."""


def review_hull(declared: DeclaredParticulars, known: Mapping[str, Particular]) -> Iterator[Notice]:
    values = declared.values
    if {"lightweight_t", "deadweight_t", "design_displacement_t"} <= values.keys():
        total_t = values["lightweight_t"] + values["deadweight_t"]
        if abs(total_t / values["design_displacement_t"] - 1) > 0.02:
            yield disagreement(
                "design_displacement_t",
                f"The displacement at the load line is not lightweight plus deadweight, {total_t:g} t",
            )
    if declared.type == "lng_carrier" and declared.containment and "capacity_m3" in values:
        least_m3, most_m3 = BUILT_M3[declared.containment]
        if not least_m3 <= values["capacity_m3"] <= most_m3:
            yield disagreement(
                "containment",
                f"Ships with {TANK_NAMES[declared.containment]} tanks are built only from {least_m3:,} to "
                f"{most_m3:,} m³",
            )
    if declared.type in BLOCKS:
        yield from _review_size(values)
    least, most = _blocks(declared.type)
    if not least <= values.get("block_coefficient", least) <= most:
        fault = (
            f"A block coefficient of {values['block_coefficient']:g} is outside the range of {least:g} to {most:g} "
            "for this type of ship"
        )
        yield _unlikely("block_coefficient", fault, "Give the displacement instead.")
    length = known.get("lpp_m") or known.get("loa_m")
    if length and "beam_m" in known:
        if "displacement_t" in values and "draught_m" in known:
            yield from _review_displacement(declared, known, length)
        yield from _review_slenderness(declared.type, length, known["beam_m"])
        yield from _review_windage(known, length)
    if (declared.draught_m or 0) > DEEPEST_PER_DEPTH * values.get("depth_m", math.inf):
        fault = (
            f"A draught of {declared.draught_m:g} m leaves almost no freeboard with a moulded depth of "
            f"{values['depth_m']:g} m"
        )
        yield _unlikely(
            "depth_m", fault, "Check both with the master. The moulded depth is measured from the keel to the deck."
        )
    if values.get("towing_point_m", math.inf) < (declared.draught_m or 0):
        fault = f"A towing point {values['towing_point_m']:g} m above the keel is under water"
        yield _unlikely("towing_point_m", fault, "Give its height above the keel, or leave it out.")


def _review_size(values: Mapping[str, float]) -> Iterator[Notice]:
    for size in ("capacity_m3", "deadweight_t"):
        if size not in values:
            continue
        for name, (least, most) in PER_CUBE_ROOT_OF_SIZE.items():
            if name in values and not least <= values[name] / math.cbrt(values[size]) <= most:
                fault = (
                    f"The {in_words(name)} of {values[name]:g} {TERMS[name].unit} does not fit the {in_words(size)} "
                    f"of {values[size]:g} {TERMS[size].unit}"
                )
                yield _unlikely(name, fault, "Check both with the master.")
                break


def _blocks(ship_type: str) -> tuple[float, float]:
    return ANY_BLOCKS if ship_type == "other" else BLOCKS.get(ship_type, OTHERS_BLOCKS)


def _review_slenderness(ship_type: str, length: Particular, beam: Particular) -> Iterator[Notice]:
    least, most = ANY_LENGTH_PER_BEAM if ship_type == "other" else LENGTH_PER_BEAM
    if length.high < least * beam.low or length.low > most * beam.high:
        fault = f"A length of {length.value:.0f} m does not fit a beam of {beam.value:.3g} m"
        yield _unlikely("beam_m", fault, "Check both with the master.")


def _review_displacement(
    declared: DeclaredParticulars, known: Mapping[str, Particular], length: Particular
) -> Iterator[Notice]:
    values = declared.values
    beam, draught = known["beam_m"], known.get("mean_draught_m", known["draught_m"])
    displacement_t, density = values["displacement_t"], values.get("draught_density_kg_m3", SEA_WATER_KG_M3)
    block = hydrostatics.block_coefficient(displacement_t, length.value, beam.value, draught.value, density)
    low = hydrostatics.block_coefficient(displacement_t, length.high, beam.high, draught.high, density)
    high = hydrostatics.block_coefficient(displacement_t, length.low, beam.low, draught.low, density)
    least, most = _blocks(declared.type)
    if "draught_fore_m" not in values:
        least *= DEEPEST_TRIM
    given = values.get("block_coefficient", block)
    if low <= most and high >= least and low - BLOCK_MISFIT < given < high + BLOCK_MISFIT:
        return
    fault = f"gives the hull a block coefficient of {block:.2f}"
    if low > 1 or high < 0.2:
        hint = unit_hint(displacement_t, "t", 0.2 * displacement_t / block, displacement_t / block)
        raise invalid("ship.displacement_t", f"{displacement_t:g} t {fault}, which no ship has.{hint}")
    yield disagreement("displacement_t", f"The displacement {fault}")
    if low > most or high < least:
        message = (
            f"A displacement of {displacement_t:g} t does not fit a draught of {draught.value:.4g} m: it {fault}. "
            "Check both with the master."
        )
        yield Notice("implausible_draught", message, "ship.draught_m")
    elif given < low:
        fault = f"The displacement {fault}, not {given:g}"
        yield _unlikely("block_coefficient", fault, "Check the displacement, and leave the coefficient out.")


def _review_windage(known: Mapping[str, Particular], length: Particular) -> Iterator[Notice]:
    area, centre = known.get("windage_area_m2"), known.get("windage_centre_m")
    if (drag := known.get("windage_drag_coefficient")) and drag.high < LEAST_DRAG:
        fault = f"A drag coefficient of {drag.value:.2g} is too low for a ship's side"
        yield _unlikely("windage_drag_coefficient", fault, "Check it, or leave it out.")
    if area is None:
        return
    if area.high < LEAST_WINDAGE_PER_LENGTH_AND_BEAM * length.low * known["beam_m"].low:
        fault = f"A windage area of {area.value:g} m² is too small for a ship of {length.value:.0f} m"
        yield _unlikely("windage_area_m2", fault, "Ask the master for the whole side area, or leave it out.")
    elif centre and centre.high < LEAST_CENTRE_PER_MEAN_HEIGHT * area.low / length.high:
        fault = f"A windage centre of {centre.value:g} m is too low for an area of {area.value:.0f} m²"
        yield _unlikely("windage_centre_m", fault, "Check its height above the water, or leave it out.")


def _unlikely(name: str, fault: str, remedy: str) -> Notice:
    return Notice("implausible_hull", f"{fault}. {remedy}", f"ship.{name}")


def disagreement(name: str, fault: str) -> Notice:
    return Notice("particulars_disagree", f"{fault}. Check it with the master.", f"ship.{name}")
