"""The keys of a call, which a plan, an arrival and a calendar share."""

from service.passage.call import Call, OwnLeg
from service.schemas.base import Document, Strict
from service.schemas.fields import Choice, Number, Part, Several
from service.schemas.port.ports import MOST_LEGS, leg_speed_fields
from service.schemas.spot import checks
from ship_models.units import KNOT_M_S
from ship_models.vocabulary import TERMS

LONGEST_STAY_DAYS = 14
CALL_KEYS = Call._fields


class OwnLegSchema(Strict):
    """The ship's own speed and tugs on one leg. What is left out is as the port file has it."""

    tugs = Several(checks.TugSchema, 0, checks.MOST_TUGS, "The tugs on this leg, in place of the port's.")

    class Meta:
        include = leg_speed_fields("speed", "The ship's own speed")

    def build(self, values: Document) -> OwnLeg:
        return OwnLeg(**values)


class CallSchema(Strict):
    direction = Choice(
        ("in", "out"), "`in`, the default, sails the route from its first waypoint. `out` sails it backwards."
    )
    legs = Several(
        OwnLegSchema,
        0,
        MOST_LEGS,
        "One object for each leg, in the route's order whichever way the ship sails. `{}` keeps the port's speed and "
        "tugs.",
    )
    constant_list = Part(checks.ConstantListSchema)
    stay_s = Number(
        0,
        LONGEST_STAY_DAYS * 86_400,
        "s",
        "The time alongside, during which the ship must keep its UKC. If it is left out and the route has a berth, "
        "it is 24 hours.",
    )
    draught_after_m = Number(
        TERMS["draught_m"].low,
        TERMS["draught_m"].high,
        "m",
        "The draught at the end of the stay, after loading or discharge.",
    )


def call_of(values: Document) -> Call:
    """From what a `CallSchema` has read."""
    return Call(**{key: values[key] for key in CALL_KEYS if key in values})


def own_leg_document(leg: OwnLeg) -> Document:
    speed = {} if leg.speed_m_s is None else {"speed_kn": round(leg.speed_m_s / KNOT_M_S, 9)}
    return speed | ({} if leg.tugs is None else {"tugs": [tug._asdict() for tug in leg.tugs]})


def call_document(call: Call) -> Document:
    """Only the keys that differ from the default."""
    document = call._asdict() | {
        "legs": [own_leg_document(leg) for leg in call.legs],
        "constant_list": {key: value for key, value in call.constant_list._asdict().items() if value is not None},
    }
    return {key: document[key] for key in CALL_KEYS if getattr(call, key) != Call._field_defaults[key]}
