import pytest

from tests.support.harbour import SHIP
from tests.support.ships import HOUR, T0, iso, series

PATH = "/v1/ports/bar/restrictions"
PLAN = {"ship": SHIP, "port": "bar", "from": iso(T0), "to": iso(T0 + 6 * HOUR), "departure": iso(T0 + HOUR)}


def test_a_restriction_holds_at_once_and_stays_on_record(any_harbour, keelroom):
    harbour, path = any_harbour, any_harbour.register()
    shoal = {"start_waypoint": "Buoy", "end_m": 7000, "depth_m": 11, "note": "A lost anchor"}
    posted = harbour.client.post(PATH, json=shoal)
    assert (posted.status_code, harbour.client.post(PATH, json=shoal).status_code) == (201, 200)
    assert [event["type"] for event in harbour.events()[:2]] == ["restriction.posted", "arrival.verdict_changed"]
    assert harbour.board()["restrictions"] == [posted.json]
    calm = {"wind": {"speed_kn": 0}, "waves": {"height_m": 0, "period_s": 5}, "current": {"speed_kn": 0}}
    own_data = {"forecast": {"water_level": [series(12, level_m=1)]}, "stated": calm}
    for plan in (PLAN, PLAN | own_data):
        assert harbour.client.post("/v1/passages/plan", json=plan).json["passage"]["verdict"] == "no_go"

    assert harbour.client.delete(f"{PATH}/{posted.json['id']}").json["withdrawn"] == iso(T0)
    assert [(each["verdict"], each.get("because")) for each in harbour.history(path)] == [
        *(("go", None), ("no_go", ["restrictions"]), ("go", ["restrictions"])),
    ]
    assert [len(harbour.get(PATH + query)["restrictions"]) for query in ("", "?status=all")] == [0, 1]
    assert keelroom("replay", 2, KEELROOM_DATABASE_URL=harbour.database_url).exit_code == 0


def test_a_closure_counts_only_while_the_ship_would_be_there(harbour):
    early, late = harbour.register(hours=1), harbour.register(hours=4)
    harbour.client.post(PATH, json={"closed": True, "from": iso(T0 + 3 * HOUR), "to": iso(T0 + 5 * HOUR)})
    assert [harbour.get(path)["verdict"] for path in (early, late)] == ["go", "no_go"]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "depth_m"),
        ({"closed": True, "depth_m": 12}, "depth_m"),
        ({"closed": True, "start_m": 5000, "end_m": 4000}, "end_m"),
        ({"closed": True, "end_m": 50_000}, "end_m"),
        ({"closed": True, "start_waypoint": "Bouy"}, "start_waypoint"),
        ({"closed": True, "to": iso(T0 - 60)}, "to"),
        ({"closed": True, "route": "out"}, "route"),
    ],
)
def test_a_restriction_that_would_do_nothing_is_refused(harbour, body, field):
    reply = harbour.client.post(PATH, json=body)
    assert (reply.status_code, reply.json["errors"][0]["field"]) == (422, field)


def test_a_dry_run_lists_the_ships_that_it_would_stop_and_stores_nothing(harbour):
    early, late = harbour.register(hours=1), harbour.register(hours=4)
    events = harbour.events()
    typo = {"end_waypoint": "Buoy", "depth_m": 1.25, "from": iso(T0 + 3 * HOUR)}
    preview = harbour.client.post(f"{PATH}?dry_run=true", json=typo).json
    (stopped,), (unchanged,) = (preview["effect"][name] for name in ("stops", "unchanged"))
    assert (late.endswith(stopped["id"]), stopped["verdict_before"], stopped["verdict"]) == (True, "go", "no_go")
    assert (early.endswith(unchanged["id"]), unchanged["verdict"]) == (True, "go")
    assert (harbour.get(PATH + "?status=all")["restrictions"], harbour.events()) == ([], events)
    assert harbour.client.post(f"{PATH}?dryrun=true", json=typo).status_code == 422

    posted = harbour.client.post(PATH, json=typo).json
    assert (posted["area"], harbour.get(late)["reason"]) == (preview["area"], stopped["reason"])


def test_a_dry_run_says_which_ships_it_could_not_assess(harbour):
    ship = {"type": "tanker", "mmsi": 538_000_009}
    harbour.client.post("/v1/arrivals", json={"ship": ship, "port": "bar", "eta": iso(T0 + HOUR)})
    effect = harbour.client.post(f"{PATH}?dry_run=true", json={"closed": True}).json["effect"]
    assert [len(effect[name]) for name in ("stops", "unchanged", "not_assessed")] == [0, 0, 1]
