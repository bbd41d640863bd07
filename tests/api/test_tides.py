import numpy as np
import pytest
from pytest import approx

from service.schemas.port.tides import tide_document
from service.schemas.times import iso, isos
from tests.support.ships import HOUR, T0, codes
from tests.support.tides import CONSTANTS_ALONE, fitted_tide

PAST_S = T0 - HOUR * np.arange(48.0)[::-1]


def post(api, tide, start_s=T0, **more):
    request = {"tide": tide, "from": iso(start_s), "to": iso(T0 + 6 * HOUR), "step_s": HOUR} | more
    return api.post("/v1/tides/forecast", json=request)


def observed(residual_m):
    return {"time": isos(PAST_S), "level_m": (fitted_tide().level_m(PAST_S) + residual_m).tolist()}


def test_constants_alone(api):
    reply = post(api, CONSTANTS_ALONE).json
    assert (len(reply["time"]), reply["time"][-1]) == (7, iso(T0 + 6 * HOUR))
    assert np.subtract(reply["level_m"], reply["low_m"]) == approx(0.6, abs=2e-4)
    assert codes(reply) == {"tide_not_fitted"}


def test_the_age_counts_from_the_first_time_and_the_lead_from_the_last_reading(api):
    tide = tide_document(fitted_tide())
    fresh, later, old = (post(api, tide, T0 + hours * HOUR, observed=observed(0.3)).json for hours in (0, 1, 4))
    assert (fresh["residual_m"], fresh["read_at"], fresh["credited"]) == (0.3, iso(T0), True)
    assert later["low_m"] == fresh["low_m"][1:]
    assert (old["level_m"], old["credited"]) == (old["tide_m"], False)


def test_a_rarer_probability_gives_a_lower_level(api):
    tide = tide_document(fitted_tide())
    lows_m = [post(api, tide, observed=observed(0), low_probability=each).json["low_m"] for each in (0.1, 0.01, 0.001)]
    assert (np.diff(lows_m, axis=0) < 0).all()


def test_a_stuck_gauge_is_a_doubt(api):
    reply = post(api, tide_document(fitted_tide()), observed={"time": isos(PAST_S), "level_m": [4.0] * 48}).json
    assert ("gauge_stuck", "confirm") in [(doubt["code"], doubt["at_best"]) for doubt in reply["doubts"]]
    assert reply["level_m"] == approx(np.minimum(reply["level_m"], reply["tide_m"]))


def test_no_readings_are_the_tide_alone(api):
    reply = post(api, tide_document(fitted_tide()), observed={"time": [], "level_m": []}).json
    assert reply["level_m"] == reply["tide_m"]
    assert "residual_m" not in reply


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"to": iso(T0 - 1)}, "to"),
        ({"to": iso(T0 + 401 * 24 * HOUR)}, "to"),
        ({"to": iso(T0 + 48 * HOUR), "step_s": 1}, "step_s"),
        ({"step_s": 0}, "step_s"),
        ({"low_probability": 0}, "low_probability"),
        ({"observed": {"time": [iso(T0)], "level_m": []}}, "observed.time"),
    ],
)
def test_refusals(api, change, field):
    response = post(api, CONSTANTS_ALONE, **change)
    assert (response.status_code, response.json["errors"][0]["field"]) == (422, field)
