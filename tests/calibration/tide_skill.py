"""The tide against the agencies' own predictions, and its correction against later years of two gauges.

Run `python -m tests.calibration.tide_skill`.
"""

import json

import numpy as np

from service.formats.tides.constants import ImportOptions, read_constants
from service.sea.series import Series
from service.sea.tide.fitting import fit_tide
from service.sea.tide.skill import skill_on
from tests.support.shared import reference

NOAA_STATIONS = ("boston_8443970", "seattle_9447130")
RECORDS = {
    "Hoek van Holland": ("hoek-van-holland_observed_1989-1994.csv", "1992"),
    "Providence": ("providence_observed_2015-2020.csv", "2018"),
}
"""Each is fitted on three years, and tried from this year on."""
SKILL_HEADING = (
    "| Forecast horizon | RMS, mm | Allowance, m | Below the lower bound | In the worst year | In winter "
    "| Largest shortfall, m |"
)


def seconds(texts):
    return np.array([text.rstrip("Z") for text in texts], dtype="datetime64[s]").astype(float)


def levels(name):
    times, values = zip(*(line.split(",") for line in reference(f"tides/{name}").read_text().split()[1:]), strict=True)
    return Series(seconds(times), {"level_m": np.array(values, dtype=float)})


def noaa_tide(station):
    folder = reference(f"tides/{station}")
    options = ImportOptions(datums=(folder / "datums.json").read_bytes(), datum="MLLW")
    return read_constants((folder / "harcon.json").read_bytes(), options)[0]


def noaa_tables(station, product):
    for path in sorted(reference(f"tides/{station}").glob(f"{product}_*.json")):
        rows = json.loads(path.read_text())["predictions"]
        yield Series(seconds(row["t"] for row in rows), {"level_m": np.array([float(row["v"]) for row in rows])})


def errors_m(tide, table):
    return tide.level_m(table.time_s) - table.columns["level_m"]


def noaa_errors(station):
    """The largest in a level, in metres, and in the time of a high or low water, in seconds."""
    tide = noaa_tide(station)
    worst_m = max(np.abs(errors_m(tide, table)).max() for table in noaa_tables(station, "predictions"))
    worst_s = max(
        np.abs(tide.extremes(table.time_s[0] - 600, table.time_s[-1] + 600).time_s - table.time_s).max()
        for table in noaa_tables(station, "hilo")
    )
    return worst_m, worst_s


def rijkswaterstaat_errors_m():
    tide, _ = read_constants(reference("tides/hoek-van-holland_rws/constants.csv").read_bytes(), ImportOptions())
    return errors_m(tide, levels("hoek-van-holland_rws/predictions_2020.csv"))


def later_skill(station, most_origins):
    name, first_later_year = RECORDS[station]
    record = levels(name)
    is_later = record.time_s >= seconds([first_later_year])[0]
    return skill_on(fit_tide(record.take(~is_later))[0], record.take(is_later), 0.01, most_origins=most_origins)


def missed_shares(trial):
    """In the worst year, and in all winters together: December to February."""
    months = trial.time_s.astype("datetime64[s]").astype("datetime64[M]").astype(int)
    years = [trial.take(months // 12 == year).score() for year in np.unique(months // 12)]
    winters = trial.take(np.isin(months % 12, (11, 0, 1))).score()
    return max(year.missed_share for year in years if year.cases > 100), winters.missed_share


def main():
    for station in NOAA_STATIONS:
        worst_m, worst_s = noaa_errors(station)
        print(f"{station} against NOAA: at most {1000 * worst_m:.1f} mm; highs and lows within {worst_s:.0f} s")
    errors = 1000 * rijkswaterstaat_errors_m()
    print(f"Hoek van Holland against Rijkswaterstaat, 2020: RMS {errors.std():.1f} mm, at most {abs(errors).max():.1f}")
    for station in RECORDS:
        print(f"\n{station}\n{SKILL_HEADING}")
        print("|---" * 7 + "|", flush=True)
        skill = later_skill(station, 30_000)
        by_horizon = {f"{hours} h": each for hours, each in skill.by_lead_h.items()} | {"Tide alone": skill.alone}
        for horizon, trial in by_horizon.items():
            score = trial.score()
            shares = " | ".join(f"{100 * share:.1f} %" for share in (score.missed_share, *missed_shares(trial)))
            errors = f"{1000 * score.rms_m:.0f} | {score.allowance_m:.2f}"
            print(f"| {horizon} | {errors} | {shares} | {score.worst_miss_m:.2f} |")


if __name__ == "__main__":
    main()
