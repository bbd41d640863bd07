"""A ship, in and out."""

from itertools import pairwise
from typing import ClassVar

from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Choice, Identifier, Number, Part, Several, Text, Whole, speed_fields
from service.schemas.spot.responses import ResponseTable
from ship_models.ship import LEAST_GZ_M, DeclaredParticulars, GzCurve
from ship_models.vocabulary import CONTAINMENTS, GAS_CARRIERS, REPORTABLE, SHIP_TYPES, TERMS

_SPEED = TERMS["service_speed_kn"]
_GM = TERMS["gm_m"]
_ROUNDED_MM = 0.005
_NO_RIGHTING_LEVER = "GZ must be above 0 at the first angle of heel, or the ship cannot stay upright."


def _particular(name: str, required: bool = False) -> Number:
    term = TERMS[name]
    return Number(term.low, term.high, term.unit, term.meaning, required=required)


class WindageSchema(Strict):
    area_m2 = Number(0.1, TERMS["windage_area_m2"].high, "m²", required=True)
    drag_coefficient = _particular("windage_drag_coefficient", required=True)

    def build(self, values: Document) -> tuple[float, float]:
        return values["area_m2"], values["drag_coefficient"]


class GzPointSchema(Strict):
    heel_deg = Number(0, 90, "degrees", required=True)
    gz_m = Number(-20, 20, "m", required=True)

    def build(self, values: Document) -> tuple[float, float]:
        return values["heel_deg"], values["gz_m"]


class ShipSchema(Strict):
    """Gas carriers, tankers and bulk carriers need a type and one measure of size; others, a length and a beam."""

    type = Choice(SHIP_TYPES, "Required, unless the IMO number is in the fleet register")
    containment = Choice(CONTAINMENTS)
    name = Text()
    imo = Whole(1_000_000, 9_999_999, "IMO number", prefix="IMO")
    mmsi = Whole(1, 999_999_999, "MMSI")
    windage = Several(WindageSchema, 1, 50)
    gz_curve = Several(GzPointSchema, 1, 200)
    responses = ResponseTable()

    takes_unstable: ClassVar[bool] = False

    class Meta:
        include = {name: _particular(name) for name in REPORTABLE} | speed_fields(
            "service_speed", "service_speed_kn", _SPEED.high, _SPEED.meaning, lowest_kn=_SPEED.low
        )

    def build(self, values: Document) -> DeclaredParticulars:
        for one, other in (("draught_fore_m", "draught_aft_m"), ("draught_aft_m", "draught_fore_m")):
            if one in values and other not in values:
                raise refusal(other, f"This is required with {one}. Or give only draught_m, the deepest.")
            if values.get(one, 0) > values.get("draught_m", TERMS["draught_m"].high) + _ROUNDED_MM:
                raise refusal("draught_m", f"This is the deepest draught, and cannot be less than {one}.")
        if "draught_mid_m" in values and values.keys().isdisjoint(("draught_m", "draught_fore_m")):
            raise refusal("draught_m", "This is required with draught_mid_m, or else the draughts fore and aft.")
        if "kg_error_m" in values and values.keys().isdisjoint(("kg_m", "gm_m", "gz_curve")):
            raise refusal("kg_error_m", "This goes with kg_m, gm_m or gz_curve. Give one of them, or leave it out.")
        for name in ("windage_area_m2", "windage_drag_coefficient"):
            if name in values and "windage" in values:
                raise refusal(name, f"Give windage or {name}, not both.")
        if "containment" in values and values.get("type", "lng_carrier") not in GAS_CARRIERS:
            raise refusal("containment", "Only a gas carrier has a containment.")
        identity = {key: values.pop(key, None) for key in ("containment", "name", "imo", "mmsi", "responses")}
        windage, curve = values.pop("windage", ()), _checked_curve(values.pop("gz_curve", ()))
        if curve and curve[1][1] < LEAST_GZ_M and not self.takes_unstable:
            raise refusal("gz_curve", _NO_RIGHTING_LEVER)
        return DeclaredParticulars(values.pop("type", ""), values, **identity, windage=windage, gz_curve=curve)


class CallingShipSchema(ShipSchema):
    """The ship of an arrival or a plan. That it is unstable is news to act on, so it is taken, and gives no_go."""

    takes_unstable = True

    class Meta:
        include = ShipSchema.Meta.include | {"gm_m": Number(-_GM.high, _GM.high, _GM.unit, _GM.meaning)}


def _checked_curve(points: GzCurve) -> GzCurve:
    if not points:
        return ()
    if any(later[0] - earlier[0] < 0.01 for earlier, later in pairwise(points)):
        raise refusal("gz_curve", "The heel must rise from each point to the next.")
    if points[0][0] < 0.01:
        if abs(points[0][1]) > _ROUNDED_MM:
            raise refusal("gz_curve", "GZ must be 0 upright. Give a constant list as constant_list.list_deg.")
        points = points[1:]
    if not points:
        raise refusal("gz_curve", _NO_RIGHTING_LEVER)
    return ((0.0, 0.0), *points)


class EstimateRequestSchema(Strict):
    ship = Part(ShipSchema, required=True)
    models = Several(Identifier(), 1, 50)


def ship_document(declared: DeclaredParticulars) -> Document:
    """What the ship itself reported, ready to post again."""
    identity = {key: getattr(declared, key) for key in ("type", "containment", "name", "imo", "mmsi")}
    document = {key: value for key, value in identity.items() if value}
    document |= {
        name: declared.values[name] for name in REPORTABLE if name in declared.values and name not in declared.sources
    }
    if declared.windage:
        document["windage"] = [{"area_m2": area, "drag_coefficient": drag} for area, drag in declared.windage]
    if declared.gz_curve:
        document["gz_curve"] = [{"heel_deg": heel, "gz_m": gz} for heel, gz in declared.gz_curve]
    if declared.responses:
        document["responses"] = declared.responses.text
    return document
