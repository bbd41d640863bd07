import base64
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import shapely
from pytest import approx

from service.desk.desk import calculator_for
from service.desk.ports import Ports
from service.passage.swept_path.lanes import Lane
from service.schemas.port.ports import PortSchema
from service.sea.bathymetry.lattice import moved
from service.settings import Settings
from ship_models.findings import InvalidInputError
from tests.support.beds import grid, metres, patch, place, surveyed_port
from tests.support.ships import T0, plan_request, series, without

SHIP = {"type": "tanker", "loa_m": 300, "lpp_m": 288, "beam_m": 50, "draught_m": 9, "gm_m": 5}
CHANNEL = {"channel": {"width_m": 200}}
YEAR_S = 365.25 * 86_400
CALCULATOR = calculator_for(Settings())


class Piece(NamedTuple):
    depth_m: float
    sounding_m: float
    siltation_m: float
    no_data: bool
    basis: str
    position: object
    start_m: float
    end_m: float


def evaluator(document, ship=SHIP):
    return CALCULATOR.planned(plan_request(document, 1, ship, series(9, level_m=0))).evaluator


def pieces(document, ship=SHIP):
    """The seabed under each section of the track."""
    found = evaluator(document, ship)
    sections, depths = found.sections, found.depths
    bottoms = [[each.item() for each in depths.bottom(row)] for row in sections.on_the_track]
    return [
        Piece(*bottom, *depths.source(row, 0, bottom[0]), sections.start_m[row], sections.end_m[row])
        for row, bottom in enumerate(bottoms)
    ]


def least_at(found, distance_m):
    return min(piece for piece in found if piece.start_m <= distance_m <= piece.end_m)


def bottom_at(document, distance_m):
    return least_at(pieces(document), distance_m)


def under(document, east_m, north_m, heading_deg=0):
    """The hull and 10 m around it."""
    stern, bow = (moved(place(east_m, north_m), heading_deg, m) for m in (-160, 160))
    hull = Lane(0, stern, bow, north_m - 160, north_m + 160, is_round=False)
    return evaluator(document).seabed.under([hull], 35, np.array([0]), abs(east_m) < 100)


def test_a_shoal_counts_from_the_bow_reaching_it_until_the_stern_is_clear():
    found = pieces(surveyed_port(grid(patch(80, 1500, 11, 15)), leg=CHANNEL))
    assert [piece.depth_m for piece in found] == [15, 11, 15]
    assert 1320 <= found[1].start_m <= 1500 - 150
    assert 1510 + 150 <= found[1].end_m <= 1690
    assert metres(*found[1].position) == approx((85, 1505), abs=0.1)


@pytest.mark.parametrize(
    ("east_m", "leg", "survey", "counts"),
    [
        (90, CHANNEL, {}, True),
        (110, CHANNEL, {}, False),
        (120, {}, {}, True),  # open water: the half beam and 100 m
        (130, {}, {}, False),
        (40, CHANNEL, {"cross_track_m": 16}, True),
        (50, CHANNEL, {"cross_track_m": 16}, False),
        (50, CHANNEL | {"drift_deg": 4}, {"cross_track_m": 16}, True),  # 150 sin 4° is 10.5 m more
    ],
)
def test_the_corridor(east_m, leg, survey, counts):
    port = surveyed_port(grid(patch(east_m, 1500, 11, 15)), leg=leg, survey=survey)
    assert bottom_at(port, 1500).depth_m == (11 if counts else 15)


def test_nothing_past_the_ends_counts_and_a_bend_takes_the_ship_inside_its_corner():
    narrow = {"cross_track_m": 0}
    assert bottom_at(surveyed_port(grid(patch(0, 2990, 11, 15)), survey=narrow), 3000).depth_m == 11
    assert bottom_at(surveyed_port(grid(patch(0, 3000, 11, 15)), survey=narrow), 3000).depth_m == 15
    # Midway through a right angle of 500 m radius the ship is 500 (1 - cos 45°) = 146 m inside both legs.
    bend, shoal = ((-400, 0), (-400, 2000), (600, 2000)), grid(patch(-260, 1850, 11, 15), box=(-600, -600, 900, 2400))
    assert bottom_at(surveyed_port(shoal, bend, survey=narrow, radius_m=500), 2000).depth_m == 11
    assert bottom_at(surveyed_port(shoal, bend, survey=narrow), 2000).depth_m == 15


def test_a_gap_is_no_data_unless_the_port_maintains_a_depth_there():
    holed = grid(patch(0, 1500, np.nan, 15))
    assert [piece.no_data for piece in pieces(surveyed_port(holed))] == [False, True, False]
    maintained = surveyed_port(holed, leg={"maintained_depth_m": 13})
    assert bottom_at(maintained, 1500)[:5] == (13, 0.1, 0, False, "maintained")
    assert bottom_at(maintained, 500).depth_m == 15
    assert all(piece.no_data for piece in pieces(surveyed_port(holed, ((9e5, 9e5), (9e5, 9.1e5)))))


def test_the_survey_need_not_reach_past_the_ends_of_the_corridor():
    port = surveyed_port(grid(15, box=(-100, -50, 100, 3050)), survey={"cross_track_m": 10})
    assert [piece.no_data for piece in pieces(port)] == [False]
    assert [under(port, *at).no_data for at in ((0, 20), (0, 2990), (90, 20), (0, -400))] == [False, False, True, True]


def test_the_allowances_are_those_that_leave_the_least_water():
    # The shoalest cell is well surveyed, but those beside it, 0.2 m deeper, may be 1 m out.
    depths = grid(patch(0, 1500, 14.8, 15), patch(0, 1500, 0.3, 1.0))
    assert bottom_at(surveyed_port(depths), 1500)[:3] == approx((14.8, 0.8, 0))
    assert bottom_at(surveyed_port(depths, rules={"sounding_m": 0.1}), 1500)[:3] == approx((14.8, 0.1, 0))
    silting = surveyed_port(
        grid(15, 1.0, T0 - 2 * YEAR_S), survey={"siltation_m_per_year": 0.25}, rules={"siltation_m": 0.1}
    )
    assert bottom_at(silting, 500)[:3] == approx((15, 1, 0.6 + 0.25 * 3 / 365), abs=0.001)  # up to the passage's end


def test_a_typed_depth_counts_where_it_is_the_shallower():
    port = surveyed_port(grid(patch(0, 1500, 11, 15)), leg={"depth_m": 13, "proposed": []})
    assert [(piece.depth_m, piece.basis) for piece in pieces(port)] == [
        (13, "typed"),
        (11, "survey"),
        (13, "typed"),
    ]


@pytest.mark.parametrize("seed", range(4))
def test_no_piece_is_deeper_than_any_cell_under_the_by_brute_force(seed):
    random = np.random.default_rng(seed)
    rough = grid(lambda x, y: 15 + np.sin(y / 300) - 4 * random.random(len(x)) ** 400, cell_m=20)
    track = np.array([(-200, 0), (random.uniform(-300, 300), 1400), (random.uniform(-300, 300), 3000)])
    found = pieces(surveyed_port(rough, track.tolist(), survey={"cross_track_m": 30}))
    assert len(found) <= 24
    row, column = np.divmod(rough.keys, rough.lattice.columns)
    squares = shapely.STRtree(shapely.box(column * 20 - 600, row * 20 - 600, column * 20 - 580, row * 20 - 580))
    line = shapely.LineString(track)
    for distance_m in np.arange(0, line.length, 7):
        lane = shapely.LineString([line.interpolate(max(distance_m + m, 0)) for m in range(-150, 151, 5)])
        touched = squares.query(lane.buffer(54.5, cap_style="flat"), "intersects")
        assert least_at(found, distance_m).depth_m <= rough.values[0, touched].min() / 100


def test_off_the_axis_the_bed_is_that_under_the_hull():
    banks = grid(lambda x, y: np.where(x > 300, np.nan, np.where(x > 100, 6, 15)))
    port = surveyed_port(banks, leg=CHANNEL | {"maintained_depth_m": 14})
    assert [under(port, east_m, 1500).depth_m for east_m in (0, 60, 70)] == [15, 15, 6]
    assert under(port, 0, 1500, heading_deg=90).depth_m == 6
    assert (under(port, 250, 1500).no_data, under(port, 500, 1500).no_data) == (False, True)


@pytest.mark.parametrize(("loa_m", "beam_m"), [(90, 14), (400, 62)])
def test_the_made_up_bed_of_tidewater_leaves_its_typed_depths_in_control(loa_m, beam_m):
    ship = SHIP | {"loa_m": loa_m, "lpp_m": 0.96 * loa_m, "beam_m": beam_m, "draught_m": beam_m / 4, "gm_m": 2}
    found = pieces(Ports().document("tidewater"), ship)
    assert {piece[:4] for piece in found} == {(depth_m, 0.15, 0, False) for depth_m in (17, 12.4, 13.2, 13.6)}


def test_a_grid_of_format_1_still_opens():
    stored = base64.b64encode((Path(__file__).parent / "format-1.grid").read_bytes()).decode()
    port = surveyed_port(grid(15), survey={"grid": stored})
    assert bottom_at(port, 1500)[:2] == approx((11, 0.3))


def test_a_survey_that_does_not_fit_its_port_is_refused():
    port = surveyed_port(grid(15, cell_m=100))
    content = base64.b64decode(port["survey"]["grid"])
    damaged = [content[:-9], content.replace(b"format 1", b"format 2"), content.replace(b'"cells":', b'"cells":1')]
    for document, words in [
        (without(port, "chart_datum"), "names its chart datum"),
        (port | {"chart_datum": "MSL"}, "below LAT, but the port's tides are above MSL"),
        (port | {"survey": {"made_up": True}}, "illustration = true"),
        (port | {"survey": {"grid": "ours.grid"}}, "base64, not its name"),
        (port | {"survey": port["survey"] | {"siltation_m_per_year": 0.1}}, "survey's date"),
        *((port | {"survey": {"grid": base64.b64encode(each).decode()}}, "damaged") for each in damaged),
    ]:
        with pytest.raises(InvalidInputError, match=words):
            PortSchema().read(document)
