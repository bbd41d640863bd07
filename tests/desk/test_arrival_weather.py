"""An arrival carries the weather of its plan in force, through the store."""

from pytest import approx

from tests.support.ships import series


def test_the_board_has_the_weather_of_each_plan(harbour):
    path = harbour.register()
    harbour.client.put("/v1/ports/bar/forecasts/wind", json=series(72, speed_m_s=9, from_deg=200))
    (arrival,), passage = harbour.board()["arrivals"], harbour.get(f"{path}/plan")["passage"]
    wind = arrival["assessment"]["weather"][0]
    assert (wind["kind"], wind["sources"], wind["speed_m_s"]) == ("wind", ["forecast"], approx(9))
    assert [arrival["assessment"][key] for key in ("weather", "limits")] == [passage["weather"], passage["limits"]]
