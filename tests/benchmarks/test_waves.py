import pytest

from tests.benchmarks.load import encoded, seconds_each
from tests.support.ships import Q_FLEX, Q_FLEX_REQUEST, without

SEA = {"height_m": 1, "period_s": 10.5, "angle_deg": 62}
BY_CAPACITY = {"type": "lng_carrier", "capacity_m3": 210_000, "draught_m": 12}


@pytest.mark.parametrize(
    ("what", "ship", "waves"),
    [
        ("a new ship", lambda n: Q_FLEX | {"beam_m": 49 + n / 50}, SEA),
        ("a new ship, from no stated angle", lambda n: Q_FLEX | {"beam_m": 49 + n / 50}, without(SEA, "angle_deg")),
        ("a new ship known by its capacity", lambda n: BY_CAPACITY | {"capacity_m3": 210_000 + 100 * n}, SEA),
    ],
    ids=["given", "any-angle", "capacity"],
)
def test_a_check_with_waves(server, bare_request_s, ratio, report, what, ship, waves):
    """Each request is for another hull, so that nothing can be remembered from the last."""
    body = Q_FLEX_REQUEST | {"site": {"depth_m": 15.6, "water_level_m": 0}, "waves": waves}
    requests = [encoded("/v1/clearance", body | {"ship": ship(n)}) for n in range(24)]
    in_requests = ratio(lambda: seconds_each(server, requests, 24), bare_request_s, 5)
    report(f"A UKC check in waves ÷ a bare request, for {what}", in_requests)
