from datetime import UTC, datetime, timedelta, timezone
from itertools import pairwise

import pytest
from astral import Observer
from astral.sun import sunrise, sunset
from pytest import approx

from service.sea.daylight import nights


@pytest.mark.parametrize(("lat", "lon"), [(53.9, 14.3), (29.7, -93.8), (-23.8, 151.3), (1.2, 179.9)])
@pytest.mark.parametrize("month", [1, 4, 7, 11])
def test_against_astrals_own_times(lat, lon, month):
    zone = timezone(timedelta(hours=lon / 15))
    evening = datetime(2027, month, 10, 23, 59, tzinfo=zone)
    ((sets_s, rises_s),) = nights(lat, lon, evening.timestamp(), evening.timestamp() + 1)
    assert sets_s == approx(sunset(Observer(lat, lon), evening.date(), zone).timestamp(), abs=45)
    assert rises_s == approx(sunrise(Observer(lat, lon), evening.date() + timedelta(1), zone).timestamp(), abs=45)


def test_hammerfest_has_no_night_in_june_and_no_day_in_december():
    june_s, december_s = (datetime(2027, month, 20, tzinfo=UTC).timestamp() for month in (6, 12))
    assert nights(70.7, 23.6, june_s, june_s + 3 * 86_400) == []
    found = nights(70.7, 23.6, december_s, december_s + 3 * 86_400)
    assert found[0][0] <= december_s
    assert all(later[0] <= earlier[1] for earlier, later in pairwise(found))
