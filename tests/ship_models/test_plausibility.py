"""A ship that cannot be never gives go, and an ordinary one is never in doubt."""

from itertools import combinations

import pytest

from service.schemas.spot.ships import CallingShipSchema
from service.spot.doubts import AT_BEST
from ship_models.answers import IN_THEIR_WORDS, settled_by
from ship_models.discovery import BUILT_IN
from ship_models.loading import loaded_to
from ship_models.resolver import Resolver
from ship_models.ship import IN_DOUBT, DeclaredParticulars
from tests.calibration.real_ships import real_ships
from tests.support.shared import reference
from tests.support.ships import Q_FLEX, Q_FLEX_REQUEST, codes, plan_request, series, straight_port, without

RESOLVER = Resolver(BUILT_IN)
LNG = {"type": "lng_carrier", "containment": "membrane", "loa_m": 300, "beam_m": 48, "draught_m": 12}
DEEP_AND_CALM = {"speed_kn": 6, "site": {"depth_m": 40, "water_level_m": 0}}


def curve(*points):
    return [{"heel_deg": heel_deg, "gz_m": gz_m} for heel_deg, gz_m in points]


def test_every_code_that_asks_for_a_figure_is_a_doubt():
    assert set(IN_DOUBT) <= AT_BEST.keys()


@pytest.mark.parametrize(
    ("ship", "code", "asked"),
    [
        (LNG | {"draught_m": 1.2}, "implausible_draught", "draught_m"),
        (LNG | {"draught_m": 3.66}, "implausible_draught", "draught_m"),
        (LNG | {"draught_m": 1.2, "block_coefficient": 0.75}, "implausible_draught", "draught_m"),
        (LNG | {"draught_m": 17}, "implausible_draught", "draught_m"),
        ({"type": "tanker", "deadweight_t": 300_000, "draught_m": 2.1}, "implausible_draught", "draught_m"),
        ({"type": "lng_carrier", "capacity_m3": 17_400, "draught_m": 11.5}, "implausible_draught", "draught_m"),
        (Q_FLEX | {"draught_m": 10.2}, "implausible_draught", "draught_m"),
        (Q_FLEX | {"displacement_t": 45_200}, "implausible_draught", "draught_m"),
        (LNG | {"draught_m": 13, "max_draught_m": 12}, "past_load_line", "draught_m"),
        (LNG | {"draught_m": 12.1, "max_draught_m": 12}, "past_load_line", "draught_m"),
        (Q_FLEX | {"design_displacement_t": 135_000}, "past_load_line", "displacement_t"),
        (
            without(LNG, "draught_m") | {"draught_fore_m": 11.8, "draught_aft_m": 1.25},
            "implausible_draught",
            "draught_m",
        ),
        (LNG | {"loa_m": 130}, "implausible_hull", "beam_m"),
        (Q_FLEX | {"towing_point_m": 2.6}, "implausible_hull", "depth_m"),
        (LNG | {"windage_drag_coefficient": 0.1}, "implausible_hull", "windage_area_m2"),
        (LNG | {"gm_m": 0.02}, "implausible_gm", "gm_m"),
        (LNG | {"gz_curve": curve((10, 0.01), (20, 0.1))}, "implausible_gm", "gm_m"),
        (LNG | {"gm_m": 2, "gz_curve": curve((5, 0.5), (10, 1))}, "implausible_gm", "gm_m"),
        (LNG | {"gm_m": 4, "roll_period_s": 5}, "implausible_gm", "roll_period_s"),
        (LNG | {"gm_m": 18}, "stability_does_not_fit_hull", "gm_m"),
        (LNG | {"kg_m": 1.7}, "stability_does_not_fit_hull", "kg_m"),
        (Q_FLEX | {"gm_m": 12}, "stability_does_not_fit_hull", "gm_m"),
        (LNG | {"kg_m": 23}, "may_be_unstable", "gm_m"),
        (LNG | {"block_coefficient": 0.35}, "implausible_hull", "displacement_t"),
        (LNG | {"windage_area_m2": 650}, "implausible_hull", "windage_area_m2"),
        (Q_FLEX | {"windage_centre_m": 1.3}, "implausible_hull", "windage_area_m2"),
        (Q_FLEX | {"capacity_m3": 21_600}, "implausible_hull", "beam_m"),
    ],
)
def test_a_ship_that_cannot_be_is_confirm_with_the_figure_to_ask_for(calculator, ship, code, asked):
    reply = calculator.clearance({"ship": ship, **DEEP_AND_CALM})
    assert reply["verdict"] == "confirm"
    assert code in {doubt["code"] for doubt in reply["doubts"]}
    assert asked in [question["field"] for question in reply["ask_for"][:2]]


@pytest.mark.parametrize(
    "ship",
    [
        LNG,
        LNG | {"draught_m": 9, "gm_m": 11, "kg_m": 12.5},
        LNG | {"draught_m": 12.25, "max_draught_m": 12, "draught_density_kg_m3": 1000},
        without(LNG, "draught_m") | {"draught_fore_m": 11.6, "draught_aft_m": 12.4, "max_draught_m": 12},
        # In ballast and trimmed by the stern, with only the deepest draught given
        {"type": "tanker", "lpp_m": 320, "beam_m": 60, "draught_m": 11.5, "displacement_t": 135_000, "gm_m": 24},
        {"type": "tanker", "lpp_m": 320, "beam_m": 60, "draught_m": 11.5, "kg_m": 13, "gm_m": 25},
        {"type": "bulk_carrier", "deadweight_t": 180_000, "draught_m": 7.5},
        {"type": "bulk_carrier", "deadweight_t": 180_000, "draught_m": 18.2, "gm_m": 10.5, "kg_m": 8.3},
        {"type": "container_ship", "lpp_m": 230, "beam_m": 32.2, "draught_m": 10.8, "kg_m": 14.3, "gm_m": 0.6},
        {"type": "cruise_ship", "lpp_m": 290, "beam_m": 38, "draught_m": 8.5, "displacement_t": 65_000}
        | {"kg_m": 19, "gm_m": 2.5},
        {"type": "lpg_carrier", "capacity_m3": 5000, "draught_m": 6, "gm_m": 0.4}
        | {"gz_curve": curve((10, 0.082), (20, 0.23))},
    ],
)
def test_an_ordinary_ship_is_go(calculator, ship):
    reply = calculator.clearance({"ship": ship, **DEEP_AND_CALM})
    assert (reply["verdict"], reply["doubts"]) == ("go", [])


def test_no_real_ship_is_in_doubt_laden_or_in_ballast_whatever_it_leaves_out():
    tried = 0
    for ship in real_ships(reference("ships/real-ships.csv")):
        laden_m = ship.figures.get("max_draught_m") or ship.figures.get("design_draught_m")
        sizes = [name for name in ("capacity_m3", "deadweight_t", "loa_m", "beam_m") if name in ship.figures]
        ballast = 0.45 if ship.type in ("tanker", "bulk_carrier") else 0.7
        for given in (*combinations(sizes, 1), *combinations(sizes, 2), sizes) if laden_m else ():
            for draught_m in (laden_m, ballast * laden_m):
                values = {name: ship.figures[name] for name in given} | {"draught_m": draught_m}
                assert RESOLVER.describe(DeclaredParticulars(ship.type, values, ship.containment)).unconfirmed == (), (
                    ship.name
                )
                tried += 1
    assert tried > 400


@pytest.mark.parametrize(
    "figures",
    [
        {"deadweight_t": 3000, "loa_m": 87, "beam_m": 14.3, "draught_m": 5.5, "displacement_t": 4460},
        {"deadweight_t": 10_000, "loa_m": 127, "beam_m": 20.8, "draught_m": 7.9},
        {"deadweight_t": 11_500, "draught_m": 8.8},
        {"deadweight_t": 19_900, "draught_m": 9.7},
        {"deadweight_t": 24_000, "loa_m": 160, "draught_m": 10.1},
        {"loa_m": 121, "beam_m": 20, "max_draught_m": 8.7, "draught_m": 8.7, "displacement_t": 14_750},
    ],
)
def test_a_small_tanker_near_a_class_border_fits_its_own_figures(calculator, figures):
    assert codes(calculator.estimate({"ship": {"type": "tanker", **figures}})) <= {"gm_needed"}


@pytest.mark.parametrize(
    "change",
    [{"gm_m": -0.4}, {"gm_m": 0}, {"gz_curve": curve((5, -0.02), (20, 0.3))}, {"kg_m": 30}],
    ids=["negative", "none", "loll", "kg"],
)
def test_an_unstable_ship_is_completed_with_its_notice_and_cannot_be_loaded(change):
    ship = RESOLVER.describe(CallingShipSchema().read(Q_FLEX | change))
    assert "unstable" in {notice.code for notice in ship.notices}
    assert all(each.low > 0 for each in ship.particulars.values())
    assert "roll_period_s" in ship.particulars
    assert loaded_to(ship, 11) is None
    assert "unstable" in {notice.code for notice in RESOLVER.describe(ship.declared).notices}


@pytest.mark.parametrize("change", [{"gm_m": -0.4}, {"gz_curve": curve((5, -0.02), (20, 0.3))}, {"kg_m": 30}])
@pytest.mark.parametrize("weather", [False, True], ids=["calm", "rough"])
def test_no_departure_is_open_to_an_unstable_ship(calculator, change, weather):
    rough = {"wind": series(9, speed_m_s=12, from_deg=270), "waves": series(9, height_m=1, period_s=9, from_deg=270)}
    port = straight_port({"depth_m": 60, "speed_kn": 8})
    reply = calculator.plan(plan_request(port, 3, Q_FLEX | change, series(9, level_m=0), **rough if weather else {}))
    assert (reply["passage"]["verdict"], reply["windows"], reply["doubts"][0]["code"]) == ("no_go", [], "unstable")
    assert "max_draught_m" not in reply["passage"]


def test_a_kg_well_above_the_metacentre_is_no_go(calculator):
    assert calculator.clearance({"ship": LNG | {"kg_m": 30}, **DEEP_AND_CALM})["verdict"] == "no_go"


def test_gm_is_needed_only_where_it_is_used_and_its_range_reaches_instability(calculator):
    moss = {"type": "lng_carrier", "containment": "moss", "capacity_m3": 135_000}
    needed = [
        "gm_needed" in codes(calculator.list_reserve(request))
        for request in (
            Q_FLEX_REQUEST | {"ship": moss},
            Q_FLEX_REQUEST | {"ship": moss | {"gm_m": 3}},
            Q_FLEX_REQUEST | {"ship": without(Q_FLEX, "gm_m", "kg_m")},
            {"ship": moss},
        )
    ]
    assert needed == [True, False, False, False]


def test_a_master_is_asked_only_for_what_he_knows_and_has_not_said():
    ship = RESOLVER.describe(DeclaredParticulars("tanker", {"deadweight_t": 110_000.0, "draught_m": 13.0}))
    estimated = [name for name, each in ship.particulars.items() if each.source == "estimated"]
    settled = settled_by(ship, estimated)
    assert settled.keys() <= IN_THEIR_WORDS.keys() - {"draught_m"}
    assert {"block_coefficient", "displacement_t"} <= set(settled["displacement_t"])
    assert "roll_period_s" in settled["gm_m"]

    weighed = RESOLVER.describe(
        DeclaredParticulars("tanker", {"beam_m": 42.0, "draught_m": 13.0, "displacement_t": 105_000.0})
    )
    assert settled_by(weighed, ["block_coefficient", "waterplane_coefficient"]) == {"lpp_m": ["block_coefficient"]}
