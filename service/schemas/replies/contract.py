"""The shape of every reply. A field that is not required is left out where it has no value; none is ever null."""

from typing import Any

from marshmallow import INCLUDE, Schema, fields

from service.schemas.arrivals import STATUSES
from service.schemas.fields import Choice
from service.schemas.replies.list_reserve import COMPONENTS
from service.spot.budget import Allowances
from service.spot.doubts import Verdict

Field = fields.Field[Any]


def _shape(
    title: str, required: dict[str, Field], optional: dict[str, Field] | None = None, base: type[Schema] = Schema
) -> type[Schema]:
    for field in required.values():
        field.required = True
    # Later releases add fields, so a client must not take these lists for closed.
    meta = type("Meta", (), {"unknown": INCLUDE, "register": False, "include": required | (optional or {})})
    return type(title, (base,), {"Meta": meta})


def _all(kind: Any, names: str) -> dict[str, Field]:
    return {name: kind() for name in names.split()}


def _list(item: type[Schema] | Field) -> Field:
    return fields.List(item if isinstance(item, fields.Field) else fields.Nested(item))


def _numbers() -> Field:
    return _list(fields.Float())


def _texts() -> Field:
    return _list(fields.String())


def _verdict() -> Field:
    return Choice(map(str, Verdict))


_number, _text, _flag, _whole, _time, _object = (
    fields.Float,
    fields.String,
    fields.Boolean,
    fields.Integer,
    fields.DateTime,
    fields.Dict,
)
_part = fields.Nested

Problem = _shape(
    "Problem",
    {
        **_all(_text, "type title detail"),
        "status": _whole(),
        "errors": _list(_shape("Fault", _all(_text, "field message"))),
    },
)
_Warning = _shape("Warning", _all(_text, "code message"), _all(_text, "field"))
_Particular = _shape(
    "Particular",
    {
        **_all(_number, "value low high"),
        "source": Choice(("given", "register", "ais", "derived", "estimated")),
        "method": _text(),
    },
)
_Question = _shape("Question", {"field": _text(), "could_save_m": _number()})


def _closing() -> dict[str, Field]:
    return {"warnings": _list(_Warning), "version": _text()}


def _of_a_ship() -> dict[str, Field]:
    return {"ship": _object(keys=_text(), values=_part(_Particular)), **_closing()}


_Component = _shape(
    "Component",
    {"reserve_m": _number(), "equation": _text()},
    _all(_number, "heel_deg static_heel_deg force_n force_t lever_m moment_t_m radius_m"),
)
_Components = _shape("Components", {name: _part(_Component) for name in COMPONENTS})
_SquatMethod = _shape("SquatMethod", {"squat_m": _number(), "in_range": _flag(), "outside": _texts()})
_Allowance = _shape(
    "Allowance",
    {"reserve_m": _number()},
    {"components": _part(_Components), "method": _text(), "methods": _object(keys=_text(), values=_part(_SquatMethod))},
)
_Allowances = _shape("Allowances", {name: _part(_Allowance) for name in Allowances._fields})
_Criterion = _shape(
    "Criterion", {"name": _text(), **_all(_number, "required actual"), **_all(_flag, "holds holds_at_worst")}
)
_CLEARANCES = "gross_ukc_m net_ukc_m net_ukc_low_m"


def _budget() -> dict[str, Field]:
    return {**_all(_number, _CLEARANCES), "allowances": _part(_Allowances), "criteria": _list(_Criterion)}


def _deepest() -> dict[str, Field]:
    limits = Choice(("clearance", "load_line", "hull"))
    return {"max_draught_m": _number(), "max_draught_limited_by": limits, "ship_at_max_draught": _object()}


Estimate = _shape("Estimate", _of_a_ship())
_Model = _shape("ShipModel", {**_all(_text, "id title source"), "priority": _whole(), "rules": _list(_object())})
ShipModels = _shape("ShipModels", {"models": _list(_Model), **_closing()})
ListReserve = _shape(
    "ListReserve",
    {
        **_all(_number, "total_m total_high_m"),
        "components": _part(_Components),
        "ask_for": _list(_Question),
        **_of_a_ship(),
    },
)
Clearance = _shape(
    "Clearance",
    {"verdict": _verdict(), "reason": _text(), **_budget(), "ask_for": _list(_Question), **_of_a_ship()},
    {**_deepest(), "max_speed_kn": _number()},
)
_Reserves = _shape("Reserves", {"reserve_m": _numbers()})
ListReserves = _shape(
    "ListReserves",
    {
        **_all(_numbers, "total_m total_high_m"),
        "components": _object(keys=_text(), values=_part(_Reserves)),
        **_of_a_ship(),
    },
)
Clearances = _shape(
    "Clearances",
    {
        "verdict": _list(_verdict()),
        **_all(_numbers, _CLEARANCES),
        "allowances": _object(keys=_text(), values=_part(_Reserves)),
        **_of_a_ship(),
    },
)

_Period = _shape("Period", {**_all(_time, "start end"), "verdict": _verdict()}, _all(_text, "code reason"))
_Point = _shape(
    "Point",
    {"time": _time(), **_all(_number, "lat lon distance_m speed_kn depth_m"), "leg": _whole(), "verdict": _verdict()},
    {"name": _text(), **_all(_number, "water_level_m margin_m max_speed_kn"), **_budget()},
)
_PassageLeg = _shape(
    "PassageLeg",
    {"leg": _whole(), **_all(_number, "start_m end_m depth_m"), "verdict": _verdict()},
    {"margin_m": _number()},
)
_Passage = _shape(
    "Passage",
    {
        "verdict": _verdict(),
        "reason": _text(),
        **_all(_time, "departure arrival"),
        "controlling_point": _part(_Point),
        "legs": _list(_PassageLeg),
        "points": _list(_Point),
    },
    {"least_net_ukc_m": _number(), **_deepest()},
)
Plan = _shape(
    "Plan",
    {
        **_all(_text, "port route"),
        "windows": _list(_Period),
        "closed": _list(_Period),
        "passage": _part(_Passage),
        "ask_for": _list(_Question),
        **_of_a_ship(),
    },
    {"charts": _object()},
)

_PortSummary = _shape(
    "PortSummary",
    {**_all(_text, "id name time_zone"), "illustration": _flag(), "gauges": _texts(), "routes": _list(_object())},
    {"note": _text()},
)
PortList = _shape("PortList", {"ports": _list(_PortSummary), **_closing()})
_Held = _shape(
    "StoredForecast", {"kind": _text(), **_all(_time, "issued from to"), "stale": _flag()}, {"gauge": _text()}
)
PortDetail = _shape("PortDetail", {"definition": _object(), "forecasts": _list(_Held), **_closing()}, base=_PortSummary)
Upload = _shape(
    "Upload", {"kind": _text(), **_all(_time, "issued from to"), "rows": _whole(), **_closing()}, {"gauge": _text()}
)
StoredSeries = _shape("StoredSeries", {"time": _list(_time()), **_closing()})

_Summary = _shape(
    "AssessmentSummary",
    {
        **_all(_whole, "id arrival_version"),
        **_all(_time, "time departure"),
        **_all(_text, "cause version reason"),
        "verdict": _verdict(),
        "windows": _list(_Period),
        "closed": _list(_Period),
        **_all(_texts, "ask_for warnings"),
    },
    {
        "key": _text(),
        "current": _flag(),
        "draught_m": _part(_Particular),
        **_all(_number, "least_net_ukc_m max_draught_m"),
    },
)
Assessment = _shape("Assessment", {"arrival_id": _text(), **_all(_object, "inputs result")}, base=_Summary)
History = _shape("History", {"assessments": _list(_Summary)}, {"next": _whole()})
_Position = _shape(
    "Position",
    {**_all(_number, "lat lon"), "time": _time(), "old": _flag()},
    {
        **_all(_number, "sog_kn cog_deg heading_deg distance_m off_track_m speed_kn net_ukc_m max_speed_kn"),
        "verdict": _verdict(),
    },
)
Arrival = _shape(
    "Arrival",
    {
        **_all(_text, "id port route"),
        "version": _whole(),
        "status": Choice(STATUSES),
        "eta": _time(),
        "ship": _object(),
        "assessment": _part(_Summary),
        "alerts": _list(_Warning),
    },
    {"verdict": _verdict(), **_all(_text, "reason note"), "position": _part(_Position)},
)
ArrivalPage = _shape("ArrivalPage", {"arrivals": _list(Arrival)}, {"next": _text()})
AisReceipt = _shape("AisReceipt", {**_all(_whole, "ships rejected"), "arrivals": _list(Arrival), **_closing()})
Board = _shape(
    "Board",
    {"port": _part(_PortSummary), "arrivals": _list(Arrival), "forecasts": _list(_Held), "now": _time(), **_closing()},
    {"ais": _part(_shape("AisStatus", {"time": _time(), "stale": _flag()}))},
)
Session = _shape("Session", {**_all(_flag, "keys_required demo"), "version": _text()}, _all(_text, "name role"))
Health = _shape("Health", _all(_text, "status version"))
