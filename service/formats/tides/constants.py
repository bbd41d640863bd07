"""A tide from published constants. A name, a zone or a mean level that is not known is asked for, never guessed."""

from dataclasses import dataclass

from service.errors import UnreadableError
from service.formats.asking import OptionNeededError, with_all_else
from service.formats.tables.choices import parts_of
from service.formats.tables.zones import fixed_offset_h, zone_named
from service.formats.tides.mean_level import mean_above_m, noaa_datums_m, titled_datums_m
from service.formats.tides.sources import ConstantsFile, StatedValue, is_mean, read_source
from service.schemas.port.tides import CHART_DATUM, LARGEST_AMPLITUDE_M
from service.schemas.stored.uploads import TableOptions
from service.sea.tide.constituents import CONSTITUENTS, known_name
from service.sea.tide.harmonic import Constant, Tide
from ship_models.findings import Notice

MAIN_CONSTITUENTS = ("M2", "S2", "N2", "K1", "O1")
ANOMALISTIC_SA_DEG_H = 0.0410667
"""Some tables take SA's argument as h − p1, which is 77° from the h that NOAA and Rijkswaterstaat use."""


@dataclass(frozen=True, kw_only=True)
class ImportOptions(TableOptions):
    """For what the file does not state. `datums` is the content of NOAA's `datums.json`."""

    datums: bytes | None = None
    datum: str | None = None
    mean_m: float | None = None
    phase_tz: str | None = None
    drop: str | None = None
    """The constituents to leave out."""


def read_constants(data: bytes, options: ImportOptions) -> tuple[Tide, list[Notice]]:
    try:
        return _read(data, options)
    except OptionNeededError as error:
        raise with_all_else(error, lambda trial: _read(data, trial), options) from None


def _read(data: bytes, options: ImportOptions) -> tuple[Tide, list[Notice]]:
    to_drop = {known_name(name) or name.upper(): name for name in parts_of(options.drop)}
    dropped = set()

    def is_dropped(name: str) -> bool:
        dropped.update({key := known_name(name) or name.upper()} & to_drop.keys())
        return key in to_drop

    source = read_source(data, options, is_dropped)
    if strays := [name for key, name in to_drop.items() if key not in dropped]:
        raise UnreadableError(f"The file has no constituent {', '.join(strays)} to drop (--drop).", "drop")
    rows = [row for row in source.rows if not is_mean(row.name)]
    if not any(row.amplitude_m for row in rows):
        raise UnreadableError("The file has no constituents. NOAA publishes none for a subordinate station.")
    if unknown := [row.name for row in rows if known_name(row.name) is None]:
        names = "|".join([*to_drop.values(), *unknown])
        message = f"Keelroom does not know these constituents: {', '.join(map(repr, unknown[:100]))}."
        raise OptionNeededError(f'{message} If they are small, give --drop "{names[:1000]}".', "drop", names)
    zone_h = _zone_h(source, options.phase_tz)
    mean_m, datum, notices = _mean_level(source, options)
    constants: dict[str, Constant] = {}
    for row in rows:
        constant = _constant(row, zone_h)
        if constants.setdefault(constant.name, constant) is not constant:
            raise UnreadableError(f"{row.place}: {constant.name} is listed twice.")
    if to_drop:
        message = f"The tide leaves out {', '.join(to_drop.values())}, and may be wrong by the sum of their amplitudes."
        notices.append(Notice("few_constituents", message))
    if absent := [name for name in MAIN_CONSTITUENTS if name not in constants]:
        message = (
            f"The constants lack {', '.join(absent)}, which nearly every tide has. Check that the table is complete."
        )
        notices.append(Notice("few_constituents", message))
    return Tide(round(mean_m, 4), tuple(constants.values()), "mid_year", datum=datum), notices


def _zone_h(source: ConstantsFile, option: str | None) -> float:
    if option is None:
        if source.zone_h is None:
            message = "The file does not state the time zone of its phases. Give --phase-tz, such as UTC or +01:00."
            raise OptionNeededError(message, "phase_tz", "+01:00")
        return source.zone_h
    zone_h = 0.0 if option.strip() == "0" else fixed_offset_h(zone_named(option))
    if zone_h is None or abs(zone_h) > 14:
        raise UnreadableError(f"--phase-tz must be a fixed offset, such as UTC or +01:00, not {option!r}.", "phase_tz")
    if source.zone_h is None and source.not_greenwich and not zone_h:
        message = f'The file says "{source.not_greenwich.strip()}", so its phases are not for UTC.'
        remedy = "Give their offset east of Greenwich. For example, an Admiralty zone of -0100 is --phase-tz +01:00."
        raise UnreadableError(f"{message} {remedy}", "phase_tz")
    if source.zone_h not in (None, zone_h):
        message = f"The file's phases are for UTC{source.zone_h:+g}, but --phase-tz says {option}."
        raise UnreadableError(message, "phase_tz")
    return zone_h


def _constant(row: StatedValue, zone_h: float) -> Constant:
    name = known_name(row.name) or row.name
    speed_deg_h = CONSTITUENTS[name].speed_deg_h
    if row.speed_deg_h is not None:
        decimals = len(f"{row.speed_deg_h:.5f}".rstrip("0").partition(".")[2])
        is_other_sa = abs(row.speed_deg_h - ANOMALISTIC_SA_DEG_H) < 5e-7
        if is_other_sa or abs(row.speed_deg_h - speed_deg_h) > 2 * 10.0 ** -max(decimals, 2):
            speeds = f"its speed is {row.speed_deg_h:.7f}° an hour, but {name} has {speed_deg_h:.7f}"
            raise UnreadableError(
                f"{row.place}: {speeds}. It is another constituent, or follows another convention. "
                f"To leave it out, give --drop {row.name}."
            )
    if not 0 <= row.amplitude_m <= LARGEST_AMPLITUDE_M:
        limits = f"is not between 0 and {LARGEST_AMPLITUDE_M:g} m. Check the unit."
        raise UnreadableError(f"{row.place}: an amplitude of {row.amplitude_m:g} m {limits}")
    if abs(row.phase_deg) > 360:
        raise UnreadableError(f"{row.place}: a phase of {row.phase_deg:g}° is more than 360°.")
    return Constant(name, round(row.amplitude_m, 6), round((row.phase_deg - speed_deg_h * zone_h) % 360, 4))


def _mean_level(source: ConstantsFile, options: ImportOptions) -> tuple[float, str | None, list[Notice]]:
    datum = options.datum.upper() if options.datum else None
    if options.mean_m is not None:
        if options.datums is not None:
            raise UnreadableError("Give the mean level by --mean-m or by --datums, not both.", "mean_m")
        return options.mean_m, datum or CHART_DATUM, []
    if options.datums is not None:
        return *mean_above_m(noaa_datums_m(options.datums, options.unit), datum), []
    if datums_m := titled_datums_m(source.titles):
        return *mean_above_m(datums_m, datum), []
    means_m = {row.amplitude_m for row in source.rows if is_mean(row.name)}
    if len(means_m) != 1:
        message = "The file does not state one mean level. Give --datums and --datum, or --mean-m above chart datum."
        raise UnreadableError(message, "mean_m")
    return means_m.pop(), datum, [] if datum else [datum_not_stated("mean level")]


def datum_not_stated(of_what: str) -> Notice:
    message = (
        f"No datum is stated for the {of_what}. Chart datum is assumed, or the gauge's own zero if the port file "
        "gives that gauge a datum_offset_m."
    )
    return Notice("datum_not_stated", message)
