"""AIS: what is kept of a log, and what of that concerns an arrival."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from service.desk.series.forecasts import CLOCK_SLACK_S
from service.formats.ships.ais import AisLog
from service.passage.under_way.fixes import CLOCKS_AGREE_S, USUAL_DELAY_S, Fix
from service.store.ais import POSITION, AisReport, reports_of
from service.store.arrivals import Arrival
from service.store.database import Database
from ship_models.vocabulary import TERMS

THIS_VOYAGE_S = 48 * 3600
"""A draught or an identity heard longer than this before the ship's passage may belong to another voyage."""
LONGEST_TRAIL = 2000
"""Of a longer run of one ship's reports in one request, evenly spaced ones are followed."""
_FACTS = ("imo", "loa_m", "beam_m", "draught_m")
_STATUS, _ANTENNA = "status", "antenna"
_MIDSHIP = ("midship_ahead_m", "midship_to_starboard_m")


def reports_in(log: AisLog, now_s: float) -> tuple[list[AisReport], int]:
    """A fact to each report, and how many were left out for being dated in the future.

    One that is a little ahead is put back to the present, or further, so as not to hold back the true ones after it.
    """
    reports, from_the_future = [], 0
    for heard in log.reports:
        time_s, values = now_s if heard.time_s is None else heard.time_s, heard.values
        if time_s > now_s + CLOCK_SLACK_S:
            from_the_future += 1
            continue
        time_s = min(time_s, now_s) if time_s <= now_s + CLOCKS_AGREE_S else now_s - USUAL_DELAY_S
        if heard.part != POSITION:
            parts = {name: {name: values[name]} for name in _FACTS if name in values} or {"heard": {}}
            if "loa_m" in values:
                parts[_ANTENNA] = {_ANTENNA: [values.get(name, 0) for name in _MIDSHIP]}
        else:
            parts = {POSITION if "lat" in values else _STATUS: values}
        reports += [AisReport(heard.mmsi, part, facts.get("imo"), int(time_s), facts) for part, facts in parts.items()]
    return reports, from_the_future


class AisMatch(NamedTuple):
    """`mmsis` are those that may be the ship's: more than one, if its MMSI and its IMO number are in conflict."""

    mmsis: tuple[int, ...] = ()
    figures: Mapping[str, float] = {}
    conflict: str | None = None
    motion: tuple[AisReport, ...] = ()
    """The latest position and status under each MMSI."""
    midship_m: tuple[float, float] = (0.0, 0.0)
    """How far ahead of the ship's antenna, whose position AIS gives, and how far to starboard of it."""

    def trail(self, mmsi: int, just_heard: Iterable[AisReport]) -> list[AisReport]:
        reports = [each for each in (*just_heard, *self.motion) if each.mmsi == mmsi and _is_of_motion(each)]
        reports.sort(key=lambda report: report.time_s)
        return reports[: -2 : len(reports) // LONGEST_TRAIL + 1] + reports[-2:]


def fix_of(report: AisReport) -> Fix:
    optional = (report.document.get(name) for name in ("sog_kn", "cog_deg", "heading_deg", _STATUS))
    return Fix(report.time_s, report.document["lat"], report.document["lon"], *optional)


def ais_matches(database: Database, arrivals: Sequence[Arrival]) -> dict[str, AisMatch]:
    """By arrival. A ship is found by its MMSI, and by the IMO number in its AIS particulars."""
    matches: dict[str, AisMatch] = {}
    for port_id in {arrival.port for arrival in arrivals}:
        matches |= _matches_at(database, port_id, [arrival for arrival in arrivals if arrival.port == port_id])
    return matches


def _matches_at(database: Database, port_id: str, arrivals: Sequence[Arrival]) -> dict[str, AisMatch]:
    ships = [arrival.document["ship"] for arrival in arrivals]
    mmsis, imos = ({ship[key] for ship in ships if key in ship} for key in ("mmsi", "imo"))
    heard: dict[int, dict[str, AisReport]] = defaultdict(dict)
    for report in reports_of(database, port_id, mmsis, imos):
        for part in (report.part,) if _is_of_motion(report) else report.document.keys() & (*_FACTS, _ANTENNA):
            heard[report.mmsi][part] = report
    by_imo: dict[int, list[AisReport]] = defaultdict(list)
    for named in sorted((facts["imo"] for facts in heard.values() if "imo" in facts), key=lambda each: -each.time_s):
        by_imo[named.document["imo"]].append(named)
    return {each.id: _match(each, heard, by_imo[each.document["ship"].get("imo", 0)]) for each in arrivals}


def _match(arrival: Arrival, heard: dict[int, dict[str, AisReport]], with_its_imo: list[AisReport]) -> AisMatch:
    # Counted back from the ship's passage and never from the clock, so that silence cannot end a doubt.
    since_s = min(arrival.eta_s, arrival.entered_s or arrival.eta_s) - THIS_VOYAGE_S
    ship = arrival.document["ship"]
    first = [ship["mmsi"]] if "mmsi" in ship else [report.mmsi for report in with_its_imo[:1]]
    mmsis = tuple(dict.fromkeys([*first, *(report.mmsi for report in with_its_imo if report.time_s >= since_s)]))
    figures: dict[str, float] = {}
    for name, value in _figures((heard[mmsi] for mmsi in mmsis), since_s):
        figures[name] = max(value, figures.get(name, 0))
    motion = tuple(heard[mmsi][part] for mmsi in mmsis for part in (POSITION, _STATUS) if part in heard[mmsi])
    named = heard[mmsis[0]].get("imo") if mmsis else None
    conflict = None
    if len(mmsis) > 1:
        conflict = f"AIS gives IMO {ship['imo']} to MMSI {mmsis[1]}, but the ship is known as MMSI {mmsis[0]}."
    elif named and named.time_s >= since_s and ship.get("imo", named.document["imo"]) != named.document["imo"]:
        conflict = f"AIS gives MMSI {mmsis[0]} the IMO number {named.document['imo']}, not {ship['imo']} as declared."
    antenna = heard[mmsis[0]].get(_ANTENNA) if len(mmsis) == 1 else None
    ahead_m, to_starboard_m = antenna.document[_ANTENNA] if antenna else (0.0, 0.0)
    return AisMatch(mmsis, dict(sorted(figures.items())), conflict, motion, (ahead_m, to_starboard_m))


def _figures(ships: Iterable[dict[str, AisReport]], since_s: float) -> Iterator[tuple[str, float]]:
    """Lengths, beams and draughts, as far as they are possible and of this voyage."""
    for facts in ships:
        for name in facts.keys() & TERMS.keys():
            value = float(facts[name].document[name])
            if TERMS[name].low <= value <= TERMS[name].high and (name != "draught_m" or facts[name].time_s >= since_s):
                yield name, value


def _is_of_motion(report: AisReport) -> bool:
    return report.part in (POSITION, _STATUS)
