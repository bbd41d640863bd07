"""A known series, in a random layout with random wording, gives that series or a refusal, and never another."""

import csv
import io
import math
import random
from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

from service.errors import RefusedError
from service.passage.port import Gauge
from tests.formats.series.support import read_file

GAUGE = Gauge("land", "m", "UTC", 3.0, "ODN")
# Each statement with what it does to the figures. The last of each kind are in no vocabulary.
UNITS = [("", 1), ("m", 1), ("cm", 100), ("ft", 1 / 0.3048), ("feet", 1 / 0.3048), ("mm", 1000), ("codos", 1 / 0.3048)]
DATUMS = [("", -3), ("ODN", -3), ("AOD", -3), ("CD", 0), ("chart datum", 0), ("MLLW", 0.4), ("Poolbeg", 1.1)]
ZONES = [("", 0), ("UTC", 0), ("CET", 1), ("EST", -5), ("UTC+10", 10), ("Europe/Lisbon", 0), ("QXT", 7)]
NAMES = ["Level", "Tide", "Water level", "height", "Wasserstand", "Observed", "sea_level", "Predicted tide"]
TIMES = ["time", "Date Time", "Timestamp", "Zeitpunkt", "Tid"]
DATES = [
    "%Y-%m-%d %H:%M",
    "%d.%m.%Y %H:%M:%S",
    "%Y-%m-%dT%H:%M",
    "%d %b %Y %H:%M",
    "%m/%d/%Y %I:%M %p",
    "%m-%d-%Y %H:%M",
]
BESIDE = [
    "Observed wave height (m)",
    "Air gap (ft)",
    "Wind (kn)",
    "Sigma",
    "Battery level",
    "Sensor height (m)",
    "Zork",
]
FILLERS = ["", "-", "NaN", "-9999", "-999.9", "n/a", "-32768"]


def written(pick, times, levels_m):
    """The file, and the rows that it gives a value for."""
    (unit, per_metre), (datum, shift_m), (zone, hours) = map(pick.choice, (UNITS, DATUMS, ZONES))
    titles, value, time, constant = ["Example harbour"] * pick.randint(0, 1), pick.choice(NAMES), pick.choice(TIMES), {}
    for word, key, in_heading, in_title in (
        (unit, "Unit", ["{} ({})", "{} [{}]", "{} in {}", "{}_{}"], ["Units: {}", "Heights in {}"]),
        (datum, "Datum", ["{} ({})", "{} above {}"], ["Datum: {}", "Levels relative to {}"]),
        (zone, "Time zone", ["{} ({})", "{} [{}]"], ["Time zone: {}", "All times are {}"]),
    ):
        place = pick.choice(["heading", "title", "column"]) if word else None
        if place == "heading" and key == "Time zone":
            time = pick.choice(in_heading).format(time, word)
        elif place == "heading":
            value = pick.choice(in_heading).format(value, word)
        elif place == "title":
            titles.append(pick.choice(in_title).format(word))
        elif place:
            constant[key] = word
    layout, mark, is_flagged = pick.choice(DATES), pick.choice(".,"), pick.random() < 0.3
    rows, kept = [], []
    for moment, level_m in zip(times, levels_m, strict=True):
        is_lost = pick.random() < 0.15
        figure = f"{(level_m + shift_m + 0.7 * is_lost) * per_metre:.4f}".replace(".", mark)
        row = {time: (moment + timedelta(hours=hours)).strftime(layout), **constant}
        row[value] = pick.choice(FILLERS) if is_lost and not is_flagged else figure
        rows.append(row | ({"Quality": "Bad" if is_lost else "Good"} if is_flagged else {}))
        kept.append(not is_lost)
    headings = [*rows[0], *pick.sample(BESIDE, pick.randint(0, 2))]
    pick.shuffle(headings)
    out = io.StringIO()
    writer = csv.writer(out, delimiter=pick.choice(",;\t"))
    writer.writerows([*([title] for title in pick.sample(titles, len(titles))), headings])
    writer.writerows(
        [row.get(name, f"{pick.uniform(0, 5):.1f}") for name in headings] for row in rows[:: pick.choice([1, -1])]
    )
    return out.getvalue().encode(pick.choice(["utf-8", "utf-8-sig", "utf-16"])), kept


@pytest.mark.parametrize("seed", range(2))
def test_that_series_or_a_refusal(seed):
    pick, read_whole = random.Random(seed), 0
    for _ in range(150):
        start = datetime(2027, 1, pick.randint(1, 28), 20, tzinfo=UTC)
        times = [start + timedelta(hours=hour) for hour in range(30)]
        levels_m = [2.5 + 2 * math.sin(hour / 2) for hour in range(30)]
        data, kept = written(pick, times, levels_m)
        try:
            series = read_file(data, gauge=GAUGE).series
        except RefusedError:
            continue
        read_whole += 1
        assert series.time_s.tolist() == [
            each.timestamp() for each, is_kept in zip(times, kept, strict=True) if is_kept
        ], data
        assert series.columns["level_m"] == approx(
            [each for each, is_kept in zip(levels_m, kept, strict=True) if is_kept], abs=1e-3
        ), data
    # Nearly half have a word that is unknown or a datum that is not the gauge's. Refusing all would prove nothing.
    assert read_whole > 50
