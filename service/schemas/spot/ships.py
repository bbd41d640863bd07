"""Reads a ship from a request, and writes it back in the same form."""

from itertools import pairwise
from typing import ClassVar

from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Choice, Identifier, Number, Part, Several, Text, Whole, speed_fields
from service.schemas.spot.responses import ResponseTable
from ship_models.ship import LEAST_GZ_M, DeclaredParticulars, GzCurve
from ship_models.vocabulary import CONTAINMENTS, GAS_CARRIERS, REPORTABLE, SHIP_TYPES, TERMS

_SPEED = TERMS["service_speed_kn"]
_GM = TERMS["gm_m"]
_DRAG = TERMS["windage_drag_coefficient"]
_ROUNDED_MM = 0.005
_REMARKS = {
    "draught_m": "Give this, or the draughts forward and aft. Without either, the verdict is `confirm` at best.",
    "draught_mid_m": "It goes with the other draughts, and the deepest of them counts.",
    "draught_density_kg_m3": "If it is left out, it is 1025.",
    "max_draught_m": "Without it, a reply's maximum draught may be deeper than the ship can load.",
}
_NO_RIGHTING_LEVER = "GZ must be above 0 at the first angle of heel, or the ship cannot stay upright."


def _particular(name: str) -> Number:
    term = TERMS[name]
    return Number(term.low, term.high, term.unit, f"{term.meaning}. {_REMARKS.get(name, '')}".strip())


class WindageSchema(Strict):
    """One part of the side area above the water."""

    area_m2 = Number(0.1, TERMS["windage_area_m2"].high, "m²", "The side area of this part.", required=True)
    drag_coefficient = Number(_DRAG.low, _DRAG.high, "", "The drag coefficient of this part.", required=True)

    def build(self, values: Document) -> tuple[float, float]:
        return values["area_m2"], values["drag_coefficient"]


class GzPointSchema(Strict):
    """One point of the GZ curve."""

    heel_deg = Number(0, 90, "degrees", "The angle of heel.", required=True)
    gz_m = Number(-20, 20, "m", "The righting lever at that angle.", required=True)

    def build(self, values: Document) -> tuple[float, float]:
        return values["heel_deg"], values["gz_m"]


class ShipSchema(Strict):
    """The ship's particulars. What is left out is estimated. A gas carrier, tanker or bulk carrier needs only its type
    and one measure of size. Any other ship needs a length and the beam.
    """

    type = Choice(SHIP_TYPES, "The ship's type. It is required, unless the IMO number is in the fleet register.")
    containment = Choice(CONTAINMENTS, "A gas carrier's tank type.")
    name = Text(about="The ship's name.")
    imo = Whole(
        1_000_000, 9_999_999, "The IMO number, which finds the ship in the fleet register and on AIS.", prefix="IMO"
    )
    mmsi = Whole(1, 999_999_999, "The MMSI, which finds the ship on AIS.")
    windage = Several(
        WindageSchema, 1, 50, "The side area in parts, in place of `windage_area_m2` and `windage_drag_coefficient`."
    )
    gz_curve = Several(
        GzPointSchema, 1, 200, "The GZ curve, by rising heel. The heel is then read from it, and not from GM."
    )
    responses = ResponseTable()

    takes_unstable: ClassVar[bool] = False

    class Meta:
        include = {name: _particular(name) for name in REPORTABLE} | speed_fields(
            "service_speed", "service_speed_kn", _SPEED.high, f"{_SPEED.meaning}.", lowest_kn=_SPEED.low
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
            raise refusal(
                "containment", "Only a gas carrier has a tank type. Leave containment out, or correct the ship's type."
            )
        identity = {key: values.pop(key, None) for key in ("containment", "name", "imo", "mmsi", "responses")}
        windage, curve = values.pop("windage", ()), _checked_curve(values.pop("gz_curve", ()))
        if curve and curve[1][1] < LEAST_GZ_M and not self.takes_unstable:
            raise refusal("gz_curve", _NO_RIGHTING_LEVER)
        return DeclaredParticulars(values.pop("type", ""), values, **identity, windage=windage, gz_curve=curve)


class CallingShipSchema(ShipSchema):
    """The ship's particulars, as for a clearance. Here an unstable ship is accepted, and its verdict is `no_go`."""

    takes_unstable = True

    class Meta:
        include = ShipSchema.Meta.include | {
            "gm_m": Number(-_GM.high, _GM.high, _GM.unit, f"{_GM.meaning}. Zero or less gives `no_go`.")
        }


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
    models = Several(
        Identifier(),
        1,
        50,
        "The ids of the only models to use, each as it was published. `GET /v1/ship-models` lists them.",
    )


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
