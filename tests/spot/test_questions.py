"""A question keeps its promise: posting the best estimate as the answer saves what `ask_for` said."""

import pytest
from pytest import approx

from tests.support.ships import Q_FLEX, Q_FLEX_REQUEST, codes, without

LNG = {"type": "lng_carrier", "capacity_m3": 174_000}
SHIPS = [
    LNG,
    LNG | {"containment": "membrane", "draught_m": 11.5},
    LNG | {"containment": "moss", "gm_m": 3.0},
    LNG | {"draught_m": 11.5, "roll_period_s": 30},
    {"type": "tanker", "deadweight_t": 110_000, "draught_m": 13.0, "kg_m": 12.0},
    {"type": "ro_ro", "loa_m": 200, "beam_m": 32.2, "draught_m": 9.0, "gm_m": 1.8},
]
SITE = {"site": {"depth_m": 15, "water_level_m": 0}}


def answered(calculator, ship, field):
    best = "membrane" if field == "containment" else calculator.estimate({"ship": ship})["ship"][field]["value"]
    return ship | {field: best}


@pytest.mark.parametrize("ship", SHIPS)
@pytest.mark.parametrize(
    ("check", "more", "key", "sign"),
    [("list_reserve", {}, "total_high_m", -1), ("clearance", SITE, "net_ukc_low_m", 1)],
)
def test_each_saving_is_what_the_answer_gives(calculator, ship, check, more, key, sign):
    def reply(ship):
        return getattr(calculator, check)(Q_FLEX_REQUEST | more | {"ship": ship})

    before = reply(ship)
    assert before["ask_for"]
    for question in before["ask_for"]:
        saved_m = sign * (reply(answered(calculator, ship, question["field"]))[key] - before[key])
        assert question["could_save_m"] == approx(saved_m, abs=0.005, rel=0.01), question
        assert saved_m > 0


def test_the_tank_type_is_asked_for_only_where_there_is_a_choice(calculator):
    def asked(ship):
        return [each["field"] for each in calculator.list_reserve(Q_FLEX_REQUEST | {"ship": ship})["ask_for"]]

    assert "containment" in asked(LNG)[:2]
    assert "containment" not in asked(LNG | {"capacity_m3": 216_000})
    assert "containment" not in asked(LNG | {"containment": "moss"})
    assert asked(without(Q_FLEX, "containment")) == []


@pytest.mark.parametrize(
    ("size", "fitting"),
    [
        ({"capacity_m3": 7500}, ["membrane", "type_c"]),
        ({"capacity_m3": 30_000, "draught_m": 7.5}, ["membrane", "moss", "type_c"]),
        ({"capacity_m3": 145_000, "draught_m": 9.5}, ["membrane", "moss"]),
        ({"capacity_m3": 182_000, "beam_m": 48.9}, ["membrane", "moss"]),
        ({"loa_m": 290, "beam_m": 49, "draught_m": 11.3}, ["membrane", "moss"]),
    ],
)
@pytest.mark.parametrize("known", [{}, {"gm_m": 2.5}, {"kg_m": 7.0}, {"roll_period_s": 24}])
def test_leaving_out_the_tank_type_never_makes_the_worst_case_better(calculator, size, fitting, known):
    def worst_m(**stated):
        ship = {"type": "lng_carrier", **size, **known, **stated}
        return calculator.list_reserve(Q_FLEX_REQUEST | {"ship": ship})["total_high_m"]

    assert worst_m() >= max(worst_m(containment=each) for each in fitting)


def test_a_tank_type_that_is_not_built_at_that_size_gets_a_warning(calculator):
    reply = calculator.estimate({"ship": LNG | {"containment": "type_c"}})
    assert [each["field"] for each in reply["warnings"] if each["code"] == "particulars_disagree"] == [
        "ship.containment"
    ]


@pytest.mark.parametrize("capacity_m3", [165_000, 174_000, 182_000])
@pytest.mark.parametrize(("check", "more"), [("list_reserve", {}), ("clearance", SITE)])
def test_gm_is_needed_where_its_estimate_takes_the_worst_case_past_the_limit(calculator, capacity_m3, check, more):
    def needed(**request):
        ship = {"type": "lng_carrier", "containment": "moss", "capacity_m3": capacity_m3, **request.pop("ship", {})}
        return "gm_needed" in codes(getattr(calculator, check)({"speed_kn": 6, **more, **request, "ship": ship}))

    loads = without(Q_FLEX_REQUEST, "ship", "speed_m_s")
    assert needed(**loads)
    assert not needed(**loads, ship={"gm_m": 0.5})
    assert not needed(wind={"speed_m_s": 2})
