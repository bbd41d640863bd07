"""A draught that a ship cannot have. The limits are assumptions, set clear of ships in ballast and at their marks."""

from collections.abc import Iterator, Mapping

from ship_models.findings import Notice
from ship_models.ship import DeclaredParticulars, Particular
from ship_models.units import SEA_WATER_KG_M3

DRAUGHT_PER_BEAM = {"lng_carrier": (0.13, 0.42), "lpg_carrier": (0.13, 0.55)}
OTHERS_DRAUGHT_PER_BEAM = (0.1, 0.55)
"""In ballast a large LNG carrier draws 0.2 of its beam, and a very large tanker 0.14."""
LIGHTEST_PER_LOAD_LINE = 0.3
READING_M = 0.05
"""A ship that is loaded to its marks may read this much deeper."""
BLOCK_PER_WATERPLANE = 0.9
"""Cb/Cw, which sets how far a ship rises on reaching the sea."""
MOST_TRIM_PER_LENGTH = 0.025
MOST_TRIM_OF_SMALL_SHIPS_M = 3.5
"""A tanker in ballast may trim by 0.015 of its length, and a coaster trims by more."""
MOST_BENDING_PER_LENGTH = 0.004
MOST_BENDING_OF_SMALL_SHIPS_M = 0.4
"""Hog or sag. A laden ship bends by about a thousandth of its length."""
OVERLOAD = 1.03


def review_draught(declared: DeclaredParticulars, known: Mapping[str, Particular]) -> Iterator[Notice]:
    draught_m = declared.draught_m
    if draught_m is None:
        return
    load_line_m = declared.values.get("max_draught_m")
    if load_line_m and _mean_at_sea_m(declared.values) > load_line_m + READING_M:
        message = (
            f"A draught of {draught_m:g} m is deeper than the load line of {load_line_m:g} m. Check both with the "
            "master. If trim or fresh water explains it, give the draughts fore and aft and the water density."
        )
        yield Notice("past_load_line", message, "ship.draught_m")
    loaded_t = declared.values.get("design_displacement_t")
    if loaded_t and declared.values.get("displacement_t", 0) > OVERLOAD * loaded_t:
        message = (
            f"A displacement of {declared.values['displacement_t']:g} t is more than the {loaded_t:g} t at the load "
            "line. Check both with the master."
        )
        yield Notice("past_load_line", message, "ship.displacement_t")
    length = known.get("lpp_m") or known.get("loa_m")
    if "draught_fore_m" in declared.values:
        yield from _review_trim(declared.values, length)
    if length and "draught_mid_m" in declared.values:
        yield from _review_bending(declared.values, length)

    least_m, most_m = LIGHTEST_PER_LOAD_LINE * (load_line_m or 0), float("inf")
    if beam := known.get("beam_m"):
        least, most = DRAUGHT_PER_BEAM.get(declared.type, OTHERS_DRAUGHT_PER_BEAM)
        least_m, most_m = max(least_m, least * beam.low), max(most * beam.high, load_line_m or 0)
    if not least_m <= draught_m <= most_m:
        limit = f"at least {least_m:.1f} m in ballast" if draught_m < least_m else f"at most {most_m:.1f} m laden"
        message = (
            f"A draught of {draught_m:g} m does not fit a ship of this size, which draws {limit}. "
            "Check the draught and the size with the master."
        )
        yield Notice("implausible_draught", message, "ship.draught_m")


def _review_trim(values: Mapping[str, float], length: Particular | None) -> Iterator[Notice]:
    """The mistyped end may be the deeper one."""
    fore_m, aft_m = values["draught_fore_m"], values.get("draught_aft_m", values["draught_fore_m"])
    if length and abs(aft_m - fore_m) > _most_trim_m(length):
        message = (
            f"Draughts of {fore_m:g} m forward and {aft_m:g} m aft are too much trim for a ship of this length. Check "
            "both with the master."
        )
        yield Notice("implausible_draught", message, "ship.draught_m")


def _most_trim_m(length: Particular) -> float:
    return max(MOST_TRIM_PER_LENGTH * length.high, MOST_TRIM_OF_SMALL_SHIPS_M)


def _review_bending(values: Mapping[str, float], length: Particular) -> Iterator[Notice]:
    """Beside the deepest draught alone, trim may also make the midship draught the smaller."""
    sag_m = values["draught_mid_m"] - _mean_of_ends_m(values)
    most_m = max(MOST_BENDING_PER_LENGTH * length.high, MOST_BENDING_OF_SMALL_SHIPS_M)
    by_trim_m = 0.0 if "draught_fore_m" in values else _most_trim_m(length) / 2
    if not -most_m - by_trim_m <= sag_m <= most_m:
        message = (
            f"A midship draught of {values['draught_mid_m']:g} m differs from the other draughts by {abs(sag_m):.2f} "
            "m, which is too much for hog or sag. Check all the draughts with the master."
        )
        yield Notice("implausible_draught", message, "ship.draught_m")


def _mean_of_ends_m(values: Mapping[str, float]) -> float:
    ends_m = [values[name] for name in ("draught_fore_m", "draught_aft_m") if name in values] or [values["draught_m"]]
    return sum(ends_m) / len(ends_m)


def _mean_at_sea_m(values: Mapping[str, float]) -> float:
    """The load line is marked amidships and holds in sea water, so neither trim nor fresh water overloads a ship."""
    lighter = max(1 - values.get("draught_density_kg_m3", SEA_WATER_KG_M3) / SEA_WATER_KG_M3, 0)
    return (values.get("draught_mid_m") or _mean_of_ends_m(values)) * (1 - BLOCK_PER_WATERPLANE * lighter)
