import random

import pytest

from tests.support.ships import Q_FLEX

ROWS = 25


def row_of(document, index):
    if isinstance(document, dict):
        return {key: value if key == "ship" else row_of(value, index) for key, value in document.items()}
    if isinstance(document, list):
        return [row_of(each, index) for each in document] if isinstance(document[0], dict) else document[index]
    return document


@pytest.mark.parametrize(
    "ship",
    [
        Q_FLEX,
        {"type": "lng_carrier", "capacity_m3": 216_000, "draught_m": 12},
        Q_FLEX | {"gz_curve": [{"heel_deg": 10, "gz_m": 0.9}]},
    ],
)
@pytest.mark.parametrize(("route", "parts"), [("list-reserve", "components"), ("clearance", "allowances")])
def test_each_row_equals_the_single_call(api, ship, route, parts):
    chance = random.Random(4)

    def some(low, high):
        return [chance.uniform(low, high) for _ in range(ROWS)]

    batch = {
        "ship": ship,
        "speed_kn": some(0, 14),
        "wind": {"speed_m_s": some(0, 25), "angle_deg": some(-180, 180)},
        "current": {"speed_kn": some(0, 2), "sudden": True},
        "turn": {"rudder_deg": some(-35, 35)},
        "tugs": [{"pull_t": some(0, 100)}, {"pull_t": 40, "angle_deg": some(0, 90)}],
    }
    if route == "clearance":
        channel = {"width_m": some(200, 400), "trench_height_m": some(0, 20)}
        batch["site"] = {
            "depth_m": some(13, 22),
            "water_level_m": 0.3,
            "water_density_kg_m3": some(995, 1030),
            "channel": channel,
        }
        batch |= {
            "waves": {"height_m": some(0, 1.5), "period_s": some(4, 12), "angle_deg": some(0, 360)},
            "rules": {"sounding_m": some(0, 0.3)},
        }
    reply = api.post(f"/v1/{route}/batch", json=batch).json
    listed = [
        key
        for key in ("total_m", "total_high_m", "gross_ukc_m", "net_ukc_m", "net_ukc_low_m", "verdict")
        if key in reply
    ]
    assert len(listed) in (2, 4)
    for index in range(ROWS):
        single = api.post(f"/v1/{route}", json=row_of(batch, index)).json
        assert [reply[key][index] for key in listed] == [single[key] for key in listed]
        assert all(reply[parts][name]["reserve_m"][index] == part["reserve_m"] for name, part in single[parts].items())


def test_a_batch_without_lists_has_one_row(api):
    assert api.post("/v1/list-reserve/batch", json={"ship": Q_FLEX}).json["total_m"] == [0.05]


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"speed_kn": [1, 2], "wind": {"speed_m_s": [1, 2, 3]}}, "wind.speed_m_s", "one length"),
        ({"speed_kn": []}, "speed_kn", "empty"),
        ({"speed_kn": [1, True]}, "speed_kn", "Item 1"),
        ({"speed_kn": [1, float("nan"), 2]}, "speed_kn", "Item 1"),
        ({"speed_kn": [1] * 100_001}, "speed_kn", "100,000"),
        ({"ship": Q_FLEX | {"gm_m": [1, 2]}}, "ship.gm_m", "not a list"),
    ],
)
def test_a_wrong_batch_is_refused_by_field(api, change, field, words):
    reply = api.post("/v1/list-reserve/batch", json={"ship": Q_FLEX} | change)
    assert (reply.status_code, reply.json["errors"][0]["field"]) == (422, field)
    assert words in reply.json["detail"]
