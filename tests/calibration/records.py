"""Real records, replayed through the hindcast.

Run `python -m tests.calibration.records`, or name the parts to run: baltic, seiches, ordinary, winter, ais, dropouts.
"""

import gzip
import json
import sys
from collections import Counter
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from service.schemas.times import iso
from service.sea.series import Series
from service.sea.tide.fitting import fit_tide
from tests.calibration.tide_skill import RECORDS, levels, seconds
from tests.support.nmea import position
from tests.support.shared import reference
from tests.support.studies import StudyFolder

HOUR, DAY = 3600, 86_400
HISTORY_S = 9 * DAY
FIXED_ALLOWANCE_M = 0.1
BASES = {"fitted tide": True, "tide table": False}
BALTIC = {"Drogden": "drogden_10min.csv.gz", "Klagshamn": "klagshamn_hourly.csv.gz"}
SEICHE_PERIODS_MIN = ((4, 15), (15, 60), (60, 120), (120, 240))
SEICHE_HEIGHT_M = 1.0
SEICHE_DAYS = 8
DROPOUTS_S = (200, 400)
HEARD_BETWEEN_S = (30, 300)


def at(text):
    return seconds([text])[0]


def between(record, start_s, end_s):
    return record.take((record.time_s >= start_s) & (record.time_s <= end_s))


@contextmanager
def study_folder(*arguments, **options):
    with TemporaryDirectory() as folder:
        yield StudyFolder(Path(folder), *arguments, **options)


def replay(records, tides, is_fitted, start_s, end_s):
    """By gauge and horizon in hours. Without a fitted tide, the port uploads that tide as a table every day."""
    in_the_port = tides if is_fitted else dict.fromkeys(tides)
    with study_folder(in_the_port, 0 if is_fitted else FIXED_ALLOWANCE_M) as study:
        for gauge, record in records.items():
            rows = between(record, start_s - HISTORY_S, end_s)
            study.observe(rows.time_s, rows.columns["level_m"], gauge)
            for issued_s in () if is_fitted else np.arange(start_s - 2 * DAY, end_s, DAY):
                time_s = issued_s + np.arange(0, 2 * DAY, 600)
                study.forecast(issued_s, time_s, tides[gauge].level_m(time_s), gauge)
        return {(cases.gauge, cases.lead_s // HOUR): cases for cases in study.run(start_s, end_s).levels}


def print_heading(title, *headings):
    print(f"\n{title}\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|", flush=True)


def print_level_heading(title):
    shares = "Below the lower bound", "The same, with no open question"
    heights = "Largest shortfall, m", "Mean unused depth, m", "Allowance needed, m"
    print_heading(title, "Record", "Height of tide from", "Forecast horizon", "Cases", *shares, *heights)


def print_levels(name, basis, cases):
    score = cases.score(0.01)
    print(
        f"| {name} | {basis} | {cases.lead_s // HOUR} h | {score.cases} | {100 * score.missed_share:.1f} % "
        f"| {100 * score.unflagged_share:.1f} % | {score.worst_miss_m:.2f} | {score.given_away_m:.3f} "
        f"| {score.allowance_needed_m:.2f} |",
        flush=True,
    )


def baltic_record(name):
    lines = gzip.decompress(reference(f"records/{name}").read_bytes()).decode().split()[1:]
    times, values = zip(*(line.split(",") for line in lines), strict=True)
    time_s, rows = np.unique(seconds(times), return_index=True)
    return Series(time_s, {"level_m": np.array(values, dtype=float)[rows]})


def baltic():
    """Both gauges in one port, with tides fitted on January to May."""
    records = {gauge: baltic_record(name) for gauge, name in BALTIC.items()}
    tides = {gauge: fit_tide(between(record, 0, at("2018-06-01")))[0] for gauge, record in records.items()}
    print_level_heading("Drogden and Klagshamn, 2018")
    in_june = {}
    for period, start, end in (("June", "2018-06-06", "2018-07-06"), ("October", "2018-10-01", "2018-11-01")):
        for basis, is_fitted in BASES.items():
            found = replay(records, tides, is_fitted, at(start), at(end))
            in_june.setdefault(basis, found)
            for gauge in records:
                for lead_h in (1, 6):
                    print_levels(f"{gauge}, {period}", basis, found[gauge, lead_h])
    print_fault(records["Drogden"], in_june)


def print_fault(record, by_basis):
    """The gauge's own readings are no reference here. Klagshamn shows a flat sea, so the day's median stands for it."""
    sea_m = np.median(between(record, at("2018-06-09"), at("2018-06-10")).columns["level_m"])
    title = f"Drogden's fault of 9 June, plans made from 08:00 to 18:00. The lower bound, less the sea's {sea_m:.2f} m"
    print_heading(title, "Height of tide from", "Forecast horizon", "At most, m", "With no open question, m")
    for basis, found in by_basis.items():
        for lead_h in (1, 3, 6):
            cases = found["Drogden", lead_h]
            cases = cases.take(np.abs(cases.time_s - cases.lead_s - at("2018-06-09T13:00")) <= 5 * HOUR)
            excess_m = cases.counted_on_m - sea_m
            undoubted_m = excess_m[~cases.is_doubted].max(initial=-np.inf)
            print(f"| {basis} | {lead_h} h | {excess_m.max():+.2f} | {undoubted_m:+.2f} |")


@cache
def tidal_record(station):
    """With its tide, fitted on the first three years, and the year that follows those."""
    name, year = RECORDS[station]
    record = levels(name)
    return record, fit_tide(between(record, 0, at(year) - 1))[0], int(year)


def every_minute(station, start_s, end_s):
    """The record is hourly. Between its rows the level follows the tide's curve."""
    record, tide, _ = tidal_record(station)
    time_s, near = np.arange(start_s - HISTORY_S, end_s + 1, 60), between(record, start_s - 2 * HISTORY_S, end_s + DAY)
    residual_m = np.interp(time_s, near.time_s, near.columns["level_m"] - tide.level_m(near.time_s))
    return time_s, tide.level_m(time_s) + residual_m


def seiche_m(minutes, periods_min, seed):
    """Noise within a band of periods, so no two swings are alike. The highest, crest to trough, is SEICHE_HEIGHT_M."""
    spectrum = np.fft.rfft(np.random.default_rng(seed).normal(size=minutes))
    per_min = np.fft.rfftfreq(minutes)
    swing = np.fft.irfft(spectrum * ((per_min >= 1 / periods_min[1]) & (per_min <= 1 / periods_min[0])), minutes)
    highest = np.ptp(np.lib.stride_tricks.sliding_window_view(swing, periods_min[1]), axis=1).max()
    return swing * SEICHE_HEIGHT_M / highest


def print_overlaid(name, added_m):
    """`added_m` gives what is laid over Providence in June 2018, from the seconds since the study's start."""
    start_s = at("2018-06-10")
    end_s = start_s + SEICHE_DAYS * DAY
    time_s, level_m = every_minute("Providence", start_s, end_s)
    record = Series(time_s, {"level_m": level_m + added_m(time_s - start_s)})
    for basis, is_fitted in BASES.items():
        found = replay({"pier": record}, {"pier": tidal_record("Providence")[1]}, is_fitted, start_s, end_s)
        print_levels(name, basis, found["pier", 1])


def seiches():
    print_level_heading("Made-up seiches over Providence, read every minute. They build up in the six hours before")
    for seed, periods_min in enumerate(SEICHE_PERIODS_MIN):

        def added_m(since_s, seed=seed, periods_min=periods_min):
            swing_m = seiche_m((since_s >= -6 * HOUR).sum(), periods_min, seed)
            return np.pad(swing_m, (len(since_s) - len(swing_m), 0)) * np.interp(since_s, (-6 * HOUR, 0), (0, 1))

        print_overlaid("{} to {} minutes".format(*periods_min), added_m)


def ordinary():
    print_level_heading("The same days without seiches; then whole months as they were read, every hour")
    print_overlaid("No seiche", lambda since_s: 0)
    for surge_m in (0.5, -0.5):
        print_overlaid(
            f"A steady surge of {surge_m:+} m", lambda since_s, m=surge_m: np.interp(since_s, (-2 * DAY, -DAY), (0, m))
        )
    for station in RECORDS:
        record, tide, year = tidal_record(station)
        found = replay({"pier": record}, {"pier": tide}, True, at(f"{year}-03-01"), at(f"{year}-05-01"))
        for lead_h in (1, 6):
            print_levels(f"{station}, March and April {year}", "fitted tide", found["pier", lead_h])


def winter():
    print_level_heading(f"December to February. The tide table has a fixed allowance of {FIXED_ALLOWANCE_M} m")
    for station in RECORDS:
        record, tide, year = tidal_record(station)
        for basis, is_fitted in BASES.items():
            found = replay({"pier": record}, {"pier": tide}, is_fitted, at(f"{year}-12-01"), at(f"{year + 1}-03-01"))
            for lead_h in (1, 6):
                print_levels(f"{station}, from {year}", basis, found["pier", lead_h])


def passages():
    return json.loads(gzip.decompress(reference("records/ais_portsmouth.json.gz").read_bytes()))["passages"]


def history_of(passage, route, reports):
    """In deep water, so that every alert is a false one. The study ends with the last report."""
    mmsi, waypoints = int(passage["id"].split("-")[0]), passage["routes"][route]
    leg = "depth_m = 30, speed_kn = 10, channel = { width_m = 300, side_slope = 5, trench_height_m = 2 }"
    ship = {"type": "lng_carrier", "mmsi": mmsi, "loa_m": passage["loa_m"], "beam_m": passage["beam_m"], "gm_m": 2}
    start_s, end_s = reports[0][0] - 60, reports[-1][0]
    with study_folder(waypoints=waypoints, leg=leg) as study:
        study.forecast(start_s, start_s + np.arange(0, 4 * DAY, HOUR), 1.0)
        draught = {"draught_m": round(passage["beam_m"] / 4, 1)}
        study.calls({"ship": ship | draught, "eta": iso(passage["start_s"]), "direction": passage["direction"]})
        study.ais(
            line
            for time_s, lat, lon, sog_kn, cog_deg, heading_deg, status, _ in reports
            for line in position(mmsi, lat, lon, sog_kn, cog_deg, time_s, heading=int(heading_deg), status=status)
        )
        return study.run(start_s, end_s).calls[0]


def with_dropouts(reports, seed):
    """Silences of a few minutes, again and again, as at the edge of a receiver's range."""
    random, kept, heard_from_s = np.random.default_rng(seed), [], reports[0][0]
    while heard_from_s <= reports[-1][0]:
        heard_until_s = heard_from_s + random.uniform(*HEARD_BETWEEN_S)
        kept += [report for report in reports if heard_from_s <= report[0] <= heard_until_s]
        heard_from_s = heard_until_s + random.uniform(*DROPOUTS_S)
    return kept


def print_alerts(title, heard):
    print_heading(title, "Passage", "Route", "Changes of verdict", "Alerts")
    total = Counter()
    for seed, passage in enumerate(passages()):
        for route in passage["routes"]:
            history = history_of(passage, route, heard(passage["reports"], seed))
            codes = Counter(alert.code for alert in history.alerts)
            total += codes
            print(f"| {passage['id']} | {route} | {len(history.verdicts) - 1} | {counted(codes)} |", flush=True)
    print(f"| All | | | {total.total()}: {counted(total)} |")


def counted(codes):
    return ", ".join(f"{count} {code}" for code, count in codes.most_common()) or "none"


def ais():
    print_alerts("Real passages at Portsmouth, in a channel 300 m wide", lambda reports, seed: reports)


def dropouts():
    print_alerts("The same with made-up dropouts of {} to {} s".format(*DROPOUTS_S), with_dropouts)


PARTS = {part.__name__: part for part in (baltic, seiches, ordinary, winter, ais, dropouts)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - PARTS.keys():
        sys.exit(f"There is no part {', '.join(unknown)}. The parts are {', '.join(PARTS)}.")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
