"""What a ship reports, or the wind shows, that must count: roll period, KG, gusts, hog and sag, a change of draught."""

import math

import pytest
from pytest import approx

from service.schemas.stored.arrivals import amended
from ship_models.discovery import BUILT_IN
from ship_models.findings import InvalidInputError
from ship_models.loading import LOADING_NEEDS, loaded_to
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars
from tests.support.ships import Q_FLEX, Q_FLEX_REQUEST, codes, without

RESOLVER = Resolver(BUILT_IN)
LNG = {"type": "lng_carrier", "containment": "membrane", "capacity_m3": 174_000, "beam_m": 46.4, "draught_m": 11.5}
SPOT = Q_FLEX_REQUEST | {"site": {"depth_m": 14, "water_level_m": 0}}


def gm_of(calculator, ship):
    return calculator.estimate({"ship": ship})["ship"]["gm_m"]


def test_a_slow_roll_bounds_an_estimated_gm(calculator):
    slow = LNG | {"roll_period_s": 35}
    # (2 c × 46.4 / 35)², with c of 0.3 and 0.45
    assert (gm_of(calculator, slow)["low"], gm_of(calculator, slow)["high"]) == approx((0.6327, 1.4236), abs=1e-4)
    assert [calculator.clearance(SPOT | {"ship": ship})["verdict"] == "go" for ship in (LNG, slow)] == [True, False]
    assert "may_be_unstable" in codes(calculator.estimate({"ship": LNG | {"roll_period_s": 120}}))


@pytest.mark.parametrize("period_s", [5, 12, 18, 25, 60])
def test_a_roll_period_never_raises_gm(calculator, period_s):
    before, after = gm_of(calculator, LNG), gm_of(calculator, LNG | {"roll_period_s": period_s})
    assert all(after[end] <= before[end] for end in ("low", "value", "high"))
    assert gm_of(calculator, LNG | {"roll_period_s": period_s, "gm_m": 4})["low"] == 4


def test_a_gust_counts_where_its_static_heel_is_past_the_doubled_heel(calculator):
    def wind(**gust):
        return calculator.list_reserve(Q_FLEX_REQUEST | {"wind": {"speed_m_s": 10, **gust}})["components"]["wind"]

    assert wind(gust_m_s=14)["reserve_m"] == wind(gust_m_s=0)["reserve_m"] == wind()["reserve_m"] == 0.0568
    # Four times the paper's 874.49 t·m, over 145,200 t × 5.3 m, × 25 m
    assert wind(gust_m_s=20)["reserve_m"] == approx(0.1136, abs=1e-4)
    batch = calculator.list_reserve_batch(Q_FLEX_REQUEST | {"wind": {"speed_m_s": 10, "gust_m_s": [14, 20]}})
    assert batch["components"]["wind"]["reserve_m"].tolist() == [0.0568, 0.1136]


def test_a_gust_that_the_ship_cannot_right_is_no_equilibrium(calculator):
    request = {"ship": Q_FLEX | {"gm_m": 0.2}, "wind": {"speed_m_s": 5, "gust_m_s": 70}}
    assert "no_equilibrium" in codes(calculator.list_reserve(request))


@pytest.mark.parametrize(("draught_m", "surface"), [(11.8, 0.005), (10.0, 0.02)], ids=["full", "slack"])
def test_with_kg_alone_the_range_of_gm_allows_for_free_surface(calculator, draught_m, surface):
    ship = LNG | {"draught_m": draught_m, "max_draught_m": 12.6, "kg_m": 14}
    known = calculator.estimate({"ship": ship})["ship"]
    assert known["gm_m"]["value"] == approx(known["km_m"]["value"] - 14, abs=2e-4)
    assert known["gm_m"]["low"] == approx(known["km_m"]["low"] - 14 - surface * 46.4**2 / draught_m, abs=2e-4)


@pytest.mark.parametrize(
    ("draughts", "deepest_m", "mean_m"),
    [
        ({"draught_fore_m": 11.4, "draught_aft_m": 11.6, "draught_mid_m": 11.7}, 11.7, 11.65),
        ({"draught_fore_m": 11.4, "draught_aft_m": 11.6, "draught_mid_m": 11.3}, 11.6, 11.35),
        ({"draught_m": 11.5, "draught_mid_m": 11.7}, 11.7, 11.7),
        ({"draught_m": 11.5, "draught_mid_m": 11.1}, 11.5, 11.2),
    ],
)
def test_the_deepest_of_the_draughts_counts(calculator, draughts, deepest_m, mean_m):
    request = SPOT | {"ship": without(LNG, "draught_m") | draughts | {"gm_m": 4}}
    reply = calculator.clearance(request)
    assert (reply["gross_ukc_m"], reply["ship"]["mean_draught_m"]["value"]) == approx((14 - deepest_m, mean_m))
    assert reply["verdict"] == "go"
    again = calculator.clearance(request | {"ship": reply["ship_at_max_draught"]})
    assert (again["verdict"], again["gross_ukc_m"]) == ("go", approx(14 - reply["max_draught_m"]))


def test_a_midship_draught_needs_the_others_and_must_fit_them(calculator):
    with pytest.raises(InvalidInputError, match="required with draught_mid_m"):
        calculator.estimate({"ship": without(LNG, "draught_m") | {"draught_mid_m": 11.5}})
    assert "implausible_draught" in codes(calculator.estimate({"ship": LNG | {"draught_mid_m": 1.15}}))


def test_an_amended_midship_draught_joins_the_others_and_a_new_draught_replaces_it():
    sagging = amended({"ship": LNG}, {"ship": {"draught_mid_m": 11.7}})
    assert sagging["ship"] == LNG | {"draught_mid_m": 11.7}
    assert amended(sagging, {"ship": {"draught_m": 10}})["ship"] == LNG | {"draught_m": 10}
    assert "draught_mid_m" not in amended(sagging, {"ship": {"draught_fore_m": 9, "draught_aft_m": 10}})["ship"]


def gm_at(draught_m, ship):
    declared = DeclaredParticulars(ship["type"], without(ship, "type", "containment"), ship.get("containment"))
    loaded = loaded_to(RESOLVER.complete(declared, LOADING_NEEDS), draught_m)
    return RESOLVER.describe(loaded).particulars["gm_m"]


BOX_SHIP = {"type": "container_ship", "loa_m": 300, "beam_m": 48.2}


@pytest.mark.parametrize(
    ("ballast", "laden_m", "laden_gm_m"),
    [
        (LNG | {"draught_m": 9.3, "gm_m": 12}, 11.8, 4),
        (LNG | {"draught_m": 9.3, "kg_m": 11.5}, 11.8, 4),
        (BOX_SHIP | {"draught_m": 9, "gm_m": 9}, 14, 1.5),
    ],
)
def test_a_ship_in_ballast_does_not_keep_its_gm_when_laden(ballast, laden_m, laden_gm_m):
    gm = gm_at(laden_m, ballast)
    assert gm.source == "estimated"
    assert gm.low < laden_gm_m < gm.high
    assert gm.value < laden_gm_m + 1.5


def test_the_range_of_gm_grows_with_the_change_of_draught():
    ship = LNG | {"gm_m": 4}
    assert gm_at(11.5, ship)[:4] == (4, 4, 4, "given")
    for draughts_m in ((11.51, 11.7, 12.0, 12.6), (11.49, 11.3, 11.0)):
        widths_m = [gm.high - gm.low for gm in (gm_at(each, ship) for each in draughts_m)]
        assert widths_m == sorted(set(widths_m))
        assert widths_m[0] < 0.05


def test_a_tender_ship_gets_no_credit_for_loading_and_can_still_be_lightened():
    assert gm_at(12.5, LNG | {"gm_m": 1.5}).value <= 1.5
    assert gm_at(12.5, BOX_SHIP | {"draught_m": 14, "gm_m": 1.0}).low >= 0.5


def test_the_maximum_draught_from_ballast_is_no_deeper_than_that_of_the_laden_ship(calculator):
    ballast, laden = (
        calculator.clearance(SPOT | {"ship": LNG | each})
        for each in ({"draught_m": 9.3, "gm_m": 12}, {"draught_m": 12.3, "gm_m": 4})
    )
    assert laden["max_draught_m"] - 0.3 < ballast["max_draught_m"] <= laden["max_draught_m"]
    again = calculator.clearance(SPOT | {"ship": ballast["ship_at_max_draught"]})
    assert (again["verdict"], again["ship"]["gm_m"]["source"]) == ("go", "estimated")


def test_an_error_of_kg_lowers_a_gz_curve_in_the_worst_case(calculator):
    curve = [{"heel_deg": heel, "gz_m": 5.3 * math.sin(math.radians(heel))} for heel in (1, 10, 30)]
    request = {
        "ship": without(Q_FLEX, "gm_m") | {"gz_curve": curve, "kg_error_m": 2.65},
        "tugs": Q_FLEX_REQUEST["tugs"],
    }
    reply = calculator.list_reserve(request)
    assert (reply["total_m"], reply["total_high_m"]) == approx((0.05 + 0.0907, 0.05 + 2 * 0.0907), abs=2e-4)
