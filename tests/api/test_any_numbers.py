"""Whatever numbers the schemas let through, a calculation gives finite numbers or a refusal."""

from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from service.formats.documents import json_bytes
from service.schemas.fields import Number
from service.schemas.spot import checks
from ship_models.findings import InvalidInputError
from ship_models.vocabulary import REPORTABLE, SHIP_TYPES, TERMS
from tests.support.ships import Q_FLEX, plan_request, series, straight_port


def within(low, high):
    return st.one_of(st.sampled_from([low, high]), st.floats(low, high))


def numbers(schema, *required):
    limits = {
        name: within(field.low, field.high) for name, field in schema().fields.items() if isinstance(field, Number)
    }
    optional = {
        name: limit
        for name, limit in limits.items()
        if name not in required and not name.endswith(("_kn", "allowance_m"))
    }
    return st.fixed_dictionaries({name: limits[name] for name in required}, optional=optional)


ODD = st.lists(st.sampled_from(REPORTABLE), max_size=3).flatmap(
    lambda names: st.fixed_dictionaries({n: within(*TERMS[n][1:3]) for n in names})
)
BASES = [Q_FLEX, {"type": "lng_carrier"}, *({"type": kind, "deadweight_t": 40_000} for kind in SHIP_TYPES)]
SHIPS = st.builds(lambda base, odd: base | odd, st.sampled_from(BASES), ODD)
CHANNELS = numbers(checks.ChannelSchema, "width_m")
TURNS = st.fixed_dictionaries({"radius_m": within(20, 1e6)}) | st.fixed_dictionaries({"rudder_deg": within(-45, 45)})
SPOTS = st.fixed_dictionaries(
    {
        "ship": SHIPS,
        "speed_kn": within(0, 40),
        "site": st.builds(
            lambda site, more: site | more,
            numbers(checks.SiteSchema, "depth_m", "water_level_m"),
            st.fixed_dictionaries({}, optional={"channel": CHANNELS}),
        ),
    },
    optional={
        "wind": numbers(checks.WindSchema, "speed_m_s"),
        "current": numbers(checks.CurrentSchema, "speed_m_s").map(lambda current: current | {"sudden": True}),
        "turn": TURNS,
        "tugs": st.lists(numbers(checks.TugSchema, "pull_t"), max_size=2),
        "waves": numbers(checks.WavesSchema, "height_m", "period_s", "angle_deg"),
        "rules": numbers(checks.RulesSchema),
    },
)


def assert_finite_or_refused(calculate, request):
    with suppress(InvalidInputError):
        assert b"null" not in json_bytes(calculate(request))


@settings(max_examples=400)
@given(SHIPS)
def test_estimates(calculator, ship):
    assert_finite_or_refused(calculator.estimate, {"ship": ship})


@settings(max_examples=250)
@given(SPOTS)
def test_clearances(calculator, spot):
    assert_finite_or_refused(calculator.clearance, spot)


LEGS = st.fixed_dictionaries(
    {"depth_m": within(-20, 40), "speed_kn": within(1, 40)},
    optional={"channel": CHANNELS, "turn": TURNS, "sudden_current": st.booleans()},
)
WEATHER = st.fixed_dictionaries(
    {},
    optional={
        "wind": st.builds(lambda speed, hours: series(hours, 3600, speed_m_s=speed), within(0, 80), st.integers(0, 9)),
        "current": st.builds(
            lambda speed, to: series(9, 3600, speed_kn=speed, to_deg=to), within(0, 15), within(-360, 360)
        ),
        "waves": st.builds(
            lambda h, t: series(9, 3600, height_m=h, period_s=t, from_deg=50), within(0, 25), within(1, 30)
        ),
    },
)


@settings(max_examples=120)
@given(SHIPS, st.lists(LEGS, min_size=1, max_size=3), within(-30, 30), st.integers(0, 9), WEATHER)
def test_plans(calculator, ship, legs, level_m, hours, weather):
    request = plan_request(straight_port(*legs), 3, ship, series(hours, 3600, level_m=level_m), **weather)
    assert_finite_or_refused(calculator.plan, request | {"charts": True})
