import csv
import gzip
import re

import numpy as np
import pytest
from pytest import approx

from service.formats.responses import read_responses
from ship_models.findings import InvalidInputError
from tests.calibration.wave_accuracy import against_reference, reference_cases
from tests.spot.test_waves import SWELL, TANKER, request
from tests.support.shared import ROOT, reference
from tests.support.ships import codes, without

SAMPLE = (ROOT / "docs/examples/responses.csv").read_text()
HEAD, ROWS = SAMPLE.splitlines()[:7], SAMPLE.splitlines()[7:]
WITH_A_TABLE = TANKER | {"responses": SAMPLE}


def rewritten(change, head=HEAD):
    """The sample, with each row's numbers changed."""
    rows = [change(np.array(row.split(","), dtype=float)) for row in ROWS]
    return "\n".join([*head, *(",".join(map(str, row)) for row in rows if row is not None)])


def working(calculator, ship=WITH_A_TABLE, depth_m=16.5, speed_kn=0, waves=SWELL):
    reply = calculator.clearance(request(waves, ship, depth_m, speed_kn))
    return reply["allowances"]["waves"], codes(reply)


def test_the_references_own_responses_give_its_allowances(calculator):
    ship, cases = reference_cases(reference("waves/shallow-water-motion.csv"))
    cases = {name: column[cases["depth_ratio"] == 1.2] for name, column in cases.items()}
    with reference("waves/raos.csv").open() as file:
        lines = [",".join(row[1:]) for row in csv.reader(file) if row[0] in ("1.2", "depth_over_draught")]
    stated = ["# format: 1", "# draught_m: 11.5", "# gm_m: 5.3", "# min_depth_m: 13.5", "# max_depth_m: 14"]
    best_m, high_m = against_reference(calculator, ship | {"responses": "\n".join(stated + lines)}, cases)
    assert best_m == approx(cases["allowance_m"], rel=0.025, abs=0.003)
    assert high_m == approx(best_m, abs=2e-4)


def test_the_ships_table_replaces_the_estimate_and_closes_its_band(calculator):
    own, warned = working(calculator)
    assert (own["method"], own["reserve_high_m"]) == ("the ship's own response table", own["reserve_m"])
    assert not {code for code in warned if code.startswith(("responses", "waves"))}
    doubled, _ = working(calculator, TANKER | {"responses": rewritten(lambda row: row * [1, 1, 2, 1, 2, 1, 2, 1])})
    assert doubled["reserve_m"] == approx(2 * own["reserve_m"], abs=2e-4)


def test_the_ships_table_settles_the_doubt_about_a_method(calculator):
    verdicts = [
        calculator.clearance(request(SWELL | {"height_m": 0.5}, ship, 16.5, 0, wave_method="jensen"))["verdict"]
        for ship in (TANKER, WITH_A_TABLE)
    ]
    assert verdicts == ["confirm", "go"]


@pytest.mark.parametrize(
    ("ship", "depth_m"),
    [
        (WITH_A_TABLE | {"draught_m": 13.5}, 16.5),
        (WITH_A_TABLE | {"gm_m": 4.5}, 16.5),
        (without(WITH_A_TABLE, "gm_m"), 16.5),
        (WITH_A_TABLE, 15.5),
        (WITH_A_TABLE, 17.5),
    ],
)
def test_outside_its_loading_or_depths_the_estimate_is_used_and_says_so(calculator, ship, depth_m):
    found, warned = working(calculator, ship, depth_m)
    assert found == working(calculator, without(ship, "responses"), depth_m)[0]
    assert "responses_not_used" in warned


def test_it_gives_way_to_the_estimate_without_a_jump(calculator):
    ship = TANKER | {"responses": rewritten(lambda row: row * [1, 1, 2, 1, 2, 1, 2, 1])}
    reply = calculator.clearance_batch(request(SWELL, ship, np.arange(15.5, 17.5, 0.002).tolist(), 0))
    allowances_m = reply["allowances"]["waves"]["reserve_m"]
    assert np.ptp(allowances_m) > 1.5
    assert np.abs(np.diff(allowances_m)).max() < 0.04


def test_a_speed_that_the_table_lacks_adds_what_it_adds_to_the_estimate_and_takes_nothing_off(calculator):
    for angle_deg, grows in ((140, True), (40, False)):
        waves = SWELL | {"angle_deg": angle_deg, "period_s": 10}
        (still, _), (moving, warned) = (working(calculator, speed_kn=kn, waves=waves) for kn in (0, 10))
        guesses_m = [working(calculator, TANKER, speed_kn=kn, waves=waves)[0]["reserve_m"] for kn in (0, 10)]
        expected = guesses_m[1] / guesses_m[0] if grows else 1
        assert moving["reserve_m"] / still["reserve_m"] == approx(expected, rel=0.03)
        assert "responses_scaled_for_speed" in warned


def test_between_its_speeds_a_table_is_interpolated(calculator):
    head = [*HEAD[:-1], f"{HEAD[-1]},speed_kn"]
    faster = rewritten(lambda row: [*row * [1, 1, 2, 1, 2, 1, 2, 1], 12], [])
    ship = TANKER | {"responses": f"{rewritten(lambda row: [*row, 0], head)}\n{faster}"}
    found, warned = working(calculator, ship, speed_kn=3)
    assert found["reserve_m"] == approx(1.25 * working(calculator)[0]["reserve_m"], rel=1e-3)
    assert "responses_scaled_for_speed" not in warned


def test_the_ship_at_its_maximum_draught_keeps_its_table(calculator):
    reply = calculator.clearance(request(SWELL | {"height_m": 0.5}, WITH_A_TABLE, 16.5))
    assert reply["ship_at_max_draught"]["responses"] == SAMPLE


@pytest.mark.parametrize(
    "saved",
    [
        SAMPLE.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(SAMPLE.encode()),
        SAMPLE.replace(",", ";").replace(".", ",").encode("utf-8-sig"),
        SAMPLE.replace(",", "\t").upper().encode(),
        re.sub(r"(?m)^(#.*)$", r'"\1",,,,,,,', SAMPLE).encode(),
        "\n".join([*HEAD, *reversed(ROWS), "", ",,,"]).encode(),
        "\n".join([*HEAD[:-1], f"sway_m_per_m,{HEAD[-1]},", *(f"1,{row}," for row in ROWS)]).encode(),
    ],
    ids=["utf-16", "gzip", "decimal commas", "tabs", "through a spreadsheet", "another order", "more columns"],
)
def test_a_table_reads_the_same_however_it_was_saved(saved):
    clean, read = read_responses(SAMPLE.encode()), read_responses(saved)
    assert (read.draught_m, read.gm_m, read.depths_m) == (13, 5, (16, 17))
    assert (read.motions == clean.motions).all()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("responses.csv", "not the name of its file"),
        (SAMPLE.replace("format: 1", "format: 2"), "reads format 1"),
        (SAMPLE.replace("# gm_m: 5\n", ""), "must state gm_m"),
        (SAMPLE.replace("# gm_m: 5\n", "# gm_m: 5\n# gm_m: 6\n"), "stated twice"),
        (SAMPLE.replace("min_depth_m: 16", "min_depth_m: 1.2"), "more than draught_m"),
        (SAMPLE.replace("roll_deg_per_m", "roll_rad_per_m"), "unknown"),
        (SAMPLE[:-30], "cells"),
        ("\n".join(HEAD), "no rows"),
        ("\n".join([*HEAD, *ROWS[:-1]]), "missing or repeated"),
        ("\n".join([*HEAD, *ROWS[:-1], ROWS[0]]), "missing or repeated"),
        (rewritten(lambda row: row * [1, 1, np.nan, 1, 1, 1, 1, 1]), "Line 8"),
        (rewritten(lambda row: row if row[0] <= 90 else None), "from 0 to 180"),
        (rewritten(lambda row: row if row[0] % 45 == 0 else None), "apart"),
        (rewritten(lambda row: row / [1, 6.283, 1, 1, 1, 1, 1, 1]), "hertz"),
        (rewritten(lambda row: row / [1, 1, 2, 1, 2, 1, 2, 1]), "must tend to 1"),
        (rewritten(lambda row: row / [1, 1, 1, 1, 1, 1, 57.3, 1]), "the pitch"),
        (rewritten(lambda row: [180 - row[0], *row[1:]]), "angle 0 is a head sea"),
        (rewritten(lambda row: row / [1, 1, 1, 1, 57.3, 1, 1, 1]), "hardly rolls"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_table_is_refused_with_its_cause(api, text, cause):
    (error,) = api.post("/v1/clearance", json=request(ship=TANKER | {"responses": text})).json["errors"]
    assert (error["field"], cause in error["message"]) == ("ship.responses", True), error
    with pytest.raises(InvalidInputError, match=cause):
        read_responses(text.encode())


def test_either_bilge_counts_whichever_way_the_table_signs_its_roll(calculator):
    def turned(degrees):
        return TANKER | {"responses": rewritten(lambda row: row * [1, 1, 1, 1, 5, 1, 1, 1] + np.eye(8)[5] * degrees)}

    for angle_deg in (60, 90, 120):
        one, other = (working(calculator, turned(each), waves=SWELL | {"angle_deg": angle_deg})[0] for each in (0, 180))
        assert one["reserve_m"] == approx(other["reserve_m"], abs=2e-4)
