import json

import pytest

from tests.support.ships import Q_FLEX, Q_FLEX_REQUEST, codes, without

BODY = json.dumps(Q_FLEX_REQUEST)


def with_ship(**changes):
    return Q_FLEX_REQUEST | {"ship": Q_FLEX | changes}


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        (with_ship(gm_m=0), "ship.gm_m", "not between"),
        (with_ship(gm_m=-1), "ship.gm_m", "not between"),
        (with_ship(beam_m=164), "ship.beam_m", "feet, which would be 49.98"),
        (with_ship(draught_m=41), "ship.draught_m", "feet"),
        (with_ship(draught_m=28, depth_m=27), "ship.draught_m", "deeper than the hull"),
        (
            {"ship": {"type": "lpg_carrier", "capacity_m3": 3500, "draught_m": 20}, "wind": {"speed_kn": 9}},
            "ship.draught_m",
            "feet",
        ),
        (with_ship(displacement_t=145_200_000), "ship.displacement_t", "kilograms"),
        (with_ship(displacement_t=400_000), "ship.displacement_t", "block coefficient of 2.13"),
        (with_ship(draught_density_kg_m3=1.025), "ship.draught_density_kg_m3", "1025"),
        (with_ship(gm_m=float("nan")), "ship.gm_m", "finite"),
        (with_ship(gm_m=10**400), "ship.gm_m", "finite"),
        (with_ship(gm_m=True), "ship.gm_m", "true or false"),
        (with_ship(gm_m="5.3"), "ship.gm_m", "text"),
        (with_ship(gm_m=None), "ship.gm_m", "null"),
        (with_ship(gm=5.3), "ship.gm", "gm_m?"),
        (with_ship(draft_m=12), "ship.draft_m", "draught_m?"),
        (with_ship(loa_m=290), "ship.lpp_m", "length overall"),
        (with_ship(draught_aft_m=12), "ship.draught_fore_m", "required"),
        (with_ship(windage_area_m2=7500), "ship.windage_area_m2", "not both"),
        (with_ship(name="A\r\nB"), "ship.name", "control characters"),
        (with_ship(gz_curve=[{"heel_deg": 10, "gz_m": -0.1}]), "ship.gz_curve", "upright"),
        (with_ship(windage=[{"area_m2": 1}]), "ship.windage.0.drag_coefficient", "required"),
        (Q_FLEX_REQUEST | {"speed_kn": 6}, "speed_kn", "not both"),
        (without(Q_FLEX_REQUEST, "speed_m_s"), "speed_kn", "with a turn"),
        (Q_FLEX_REQUEST | {"turn": {"rudder_deg": 5, "radius_m": 900}}, "turn.radius_m", "exactly one"),
        (Q_FLEX_REQUEST | {"ship": {"capacity_m3": 216_000}}, "ship.type", "required"),
        (Q_FLEX_REQUEST | {"ship": {"type": "lng_carrier"}}, "ship.beam_m", "capacity_m3"),
        (
            Q_FLEX_REQUEST | {"ship": without(Q_FLEX, "gm_m", "kg_m", "containment", "lpp_m") | {"type": "ro_ro"}},
            "ship.gm_m",
            "ro_ro",
        ),
        ([], "", "object"),
    ],
)
def test_the_impossible_is_refused_by_field(api, body, field, words):
    reply = api.post("/v1/list-reserve", data=json.dumps(body))
    assert (reply.status_code, reply.mimetype, reply.json["status"]) == (422, "application/problem+json", 422)
    assert reply.json["errors"][0]["field"] == field
    assert words in reply.json["errors"][0]["message"]


@pytest.mark.parametrize(
    ("ship", "code"),
    [
        ({"gm_m": 12}, "stability_does_not_fit_hull"),
        ({"max_draught_m": 12}, "past_load_line"),
        ({"block_coefficient": 0.6}, "particulars_disagree"),
    ],
)
def test_the_unusual_gets_an_answer_and_a_warning(api, ship, code):
    assert code in codes(api.post("/v1/list-reserve", json=with_ship(**ship)).json)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_body_with_a_byte_order_mark_is_read(api, encoding):
    assert api.post("/v1/list-reserve", data=BODY.encode(encoding)).json["total_m"] == 0.2166


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"", 400),
        (BODY[:-9], 400),
        (b"\xff\xfe\x00", 400),
        ("[" * 200_000, 400),
        ('{"\\ud800": 1}', 400),
        (" " * 2**20 + BODY, 413),
    ],
    ids=["empty", "cut", "binary", "deep", "surrogate", "large"],
)
def test_an_unreadable_body_is_refused(api, body, status):
    reply = api.post("/v1/list-reserve", data=body)
    assert (reply.status_code, reply.mimetype) == (status, "application/problem+json")


def test_a_wrong_method_or_path_is_a_problem_too(api):
    reply = api.get("/v1/list-reserve")
    assert (reply.status_code, "POST" in reply.headers["Allow"], reply.json["status"]) == (405, True, 405)
    assert api.get("/v1/nothing").json["status"] == 404


def test_an_unknown_model_is_refused_with_the_known_ones(api):
    listed = {model["id"] for model in api.get("/v1/ship-models").json["models"]}
    assert {"duru", "dong", "kristensen", "giernalczyk"} <= listed
    assert "kristensen" in api.post("/v1/ships/estimate", json={"ship": Q_FLEX, "models": ["dur"]}).json["detail"]
