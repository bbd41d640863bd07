"""The examples of the OpenAPI document. The tests post each request, and check each reply against its schema."""

from functools import cache
from importlib.resources import files

import orjson

from service.schemas.base import Document

Q_FLEX = {
    "type": "lng_carrier",
    "containment": "membrane",
    "lpp_m": 300,
    "beam_m": 50,
    "draught_m": 12.5,
    "draught_density_kg_m3": 1000,
    "displacement_t": 145200,
    "kg_m": 17,
    "gm_m": 5.3,
    "windage": [
        {"area_m2": 4300, "drag_coefficient": 1.1},
        {"area_m2": 2200, "drag_coefficient": 0.7},
        {"area_m2": 1000, "drag_coefficient": 1.0},
    ],
    "windage_centre_m": 13,
    "towing_point_m": 26,
}
ESTIMATE = {"ship": {"type": "lng_carrier", "containment": "membrane", "capacity_m3": 174000}}
LIST_RESERVE = {
    "ship": Q_FLEX,
    "speed_m_s": 3.3,
    "wind": {"speed_m_s": 10, "angle_deg": 90},
    "turn": {"rudder_deg": 10},
    "tugs": [{"pull_t": 100, "angle_deg": 45}, {"pull_t": 100, "angle_deg": 45}],
}
LIST_RESERVES = LIST_RESERVE | {"wind": {"speed_m_s": [5, 10, 15]}}
CLEARANCE = LIST_RESERVE | {"site": {"depth_m": 14.5, "water_level_m": 0, "water_density_kg_m3": 1003}}
CLEARANCES = LIST_RESERVE | {"site": {"depth_m": 14.5, "water_level_m": [-1, -0.5, 0]}}
PLAN = {"ship": Q_FLEX, "port": "tidewater", "from": "2040-01-04T00:00:00Z", "to": "2040-01-05T00:00:00Z"}
ARRIVAL = {"ship": Q_FLEX | {"name": "Example"}, "port": "tidewater", "eta": "2040-01-04T09:00:00Z"}
AMENDMENT = {"version": 1, "ship": {"gm_m": 4.9}}


@cache
def reply_examples() -> Document:
    """Real replies with shortened lists, by the name of their view. `make api-examples` writes the file."""
    replies: Document = orjson.loads(files(__package__).joinpath("replies.json").read_bytes())
    return replies
