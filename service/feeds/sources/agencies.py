"""What to ask of each agency. Unit, zone and datum are fixed in the request, and the readers are told the same."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from typing import NamedTuple
from urllib.parse import urlencode

from service.feeds.http import HttpRequest
from service.feeds.sources import pegelonline
from service.formats.documents import json_bytes
from service.passage.port import Port
from service.schemas.base import Document
from service.schemas.port.feeds import Feed
from service.sea.series import WATER_LEVEL
from ship_models.findings import invalid

AHEAD_H = 10 * 24
"""How far a forecast is asked for. An agency gives what it has."""


class Product(NamedTuple):
    kind: str
    measured: bool
    unit: str | None = None
    """Where the reply states none."""


class Agency(NamedTuple):
    """The first of the `products` of a kind is the default. The first of the `datums` is that of its levels."""

    ask: Callable[[Feed, float, int], HttpRequest]
    """From the feed, the present time, and how many hours to look back."""
    products: Mapping[str, Product]
    datums: tuple[str, ...]
    describe: tuple[Callable[[Feed], HttpRequest], Callable[[bytes, Feed], Document]] | None = None
    """Where each station has its own unit: how to ask for it, and the readers' options from the reply."""


def _moment(time_s: float) -> datetime:
    return datetime.fromtimestamp(time_s, UTC)


def _hour_before(now_s: float, hours: int) -> float:
    """On the hour, so that a forecast which has not changed comes back as the same file."""
    return (now_s // 3600 - hours) * 3600


def _url(feed: Feed, base: str, path: str, **query: object) -> str:
    given = urlencode({name: value for name, value in query.items() if value not in (None, "")}, safe=",:")
    return f"{(feed.base_url or base).rstrip('/')}{path}{'?' * bool(given)}{given}"


def _noaa(feed: Feed, now_s: float, back_h: int) -> HttpRequest:
    # Without a first date, a range counts back from the present.
    first = None if feed.measured else f"{_moment(_hour_before(now_s, back_h)):%Y%m%d %H:%M}"
    query = {
        "station": feed.station,
        "product": feed.product,
        "datum": feed.upload.get("datum", "MLLW").replace("NAVD88", "NAVD") if feed.kind == WATER_LEVEL else None,
        "units": "metric",
        "time_zone": "gmt",
        "format": "json",
        "application": "keelroom",
        "begin_date": first,
        "range": back_h if feed.measured else back_h + AHEAD_H,
        "bin": feed.bin,
    }
    return HttpRequest(_url(feed, "https://api.tidesandcurrents.noaa.gov", "/api/prod/datagetter", **query))


def _ndbc(feed: Feed, now_s: float, back_h: int) -> HttpRequest:
    return HttpRequest(_url(feed, "https://www.ndbc.noaa.gov", f"/data/realtime2/{feed.station.upper()}.txt"))


_PARTS = ("height", "period", "direction")
_SEAS = dict.fromkeys(("wave", "wind_wave", "swell_wave"), (*_PARTS, "peak_period")) | {"secondary_swell_wave": _PARTS}
"""`swell_wave` is only the largest swell. The second has no peak period, and asking for one is an error."""
_OPEN_METEO_VARIABLES = {
    "wind": "wind_speed_10m,wind_direction_10m,wind_gusts_10m",
    "visibility": "visibility",
    "waves": ",".join(f"{sea}_{part}" for sea, parts in _SEAS.items() for part in parts),
    "current": "ocean_current_velocity,ocean_current_direction",
    WATER_LEVEL: "sea_level_height_msl",
}


def _open_meteo(feed: Feed, now_s: float, back_h: int) -> HttpRequest:
    host, path = ("api", "/v1/forecast") if feed.kind in ("wind", "visibility") else ("marine-api", "/v1/marine")
    query = {
        "latitude": feed.lat,
        "longitude": feed.lon,
        "hourly": _OPEN_METEO_VARIABLES[feed.kind],
        "timeformat": "unixtime",
        "timezone": "GMT",
        "wind_speed_unit": "ms",
        "cell_selection": "sea",  # by default a cell on land is preferred, where the wind is weaker
        "past_days": 1,
        "apikey": feed.key,
    }
    return HttpRequest(_url(feed, f"https://{'customer-' * bool(feed.key_env)}{host}.open-meteo.com", path, **query))


def _rijkswaterstaat(feed: Feed, now_s: float, back_h: int) -> HttpRequest:
    first_s, last_s = _hour_before(now_s, back_h), _hour_before(now_s, -1 if feed.measured else -AHEAD_H)
    wanted = {"Grootheid": {"Code": "WATHTE"}, "Hoedanigheid": {"Code": "NAP"}, "ProcesType": feed.product}
    body = {
        "Locatie": {"Code": feed.station},
        "AquoPlusWaarnemingMetadata": {"AquoMetadata": wanted},
        "Periode": {
            "Begindatumtijd": _moment(first_s).isoformat(timespec="milliseconds"),
            "Einddatumtijd": _moment(last_s).isoformat(timespec="milliseconds"),
        },
    }
    base, path = (
        "https://ddapi20-waterwebservices.rijkswaterstaat.nl",
        "/ONLINEWAARNEMINGENSERVICES/OphalenWaarnemingen",
    )
    return HttpRequest(_url(feed, base, path), {"Content-Type": "application/json"}, json_bytes(body))


def _pegelonline(feed: Feed, now_s: float, back_h: int) -> HttpRequest:
    return _pegelonline_series(feed, "/measurements", start=f"P{-(-back_h // 24)}D")


def _pegelonline_series(feed: Feed, part: str = "", **query: object) -> HttpRequest:
    path = f"/webservices/rest-api/v2/stations/{feed.station}/W{part}.json"
    return HttpRequest(_url(feed, "https://www.pegelonline.wsv.de", path, **query))


AGENCIES = {
    "noaa-coops": Agency(
        _noaa,
        {
            "water_level": Product(WATER_LEVEL, True, "m"),
            "predictions": Product(WATER_LEVEL, False, "m"),
            "ofs_water_level": Product(WATER_LEVEL, False, "m"),
            "wind": Product("wind", True, "m/s"),
            "currents": Product("current", True, "cm/s"),
            "visibility": Product("visibility", True, "km"),
        },
        ("MLLW", "MLW", "MSL", "MTL", "MHW", "MHHW", "NAVD88", "STND", "IGLD", "LWD", "CRD"),
    ),
    "ndbc": Agency(
        _ndbc, {kind: Product(kind, True) for kind in (WATER_LEVEL, "wind", "waves", "visibility")}, ("MLLW",)
    ),
    "open-meteo": Agency(_open_meteo, {kind: Product(kind, False) for kind in _OPEN_METEO_VARIABLES}, ("MSL",)),
    "rijkswaterstaat": Agency(
        _rijkswaterstaat,
        {name: Product(WATER_LEVEL, name == "meting", "cm") for name in ("meting", "verwachting", "astronomisch")},
        ("NAP",),
    ),
    "pegelonline": Agency(
        _pegelonline,
        {WATER_LEVEL: Product(WATER_LEVEL, True)},
        pegelonline.DATUMS,
        (_pegelonline_series, pegelonline.options_from),
    ),
}


def settled(feed: Feed, port: Port) -> Feed:
    """With its product, its place and the readers' options filled in."""
    products = AGENCIES[feed.source].products
    names = [name for name, product in products.items() if product.kind == feed.kind]
    if not names:
        kinds = ", ".join(dict.fromkeys(product.kind for product in products.values()))
        raise invalid("kind", f"The source {feed.source} provides only {kinds}.")
    name = feed.product or names[0]
    if name not in names:
        raise invalid("product", f"For {feed.kind} this must be one of {', '.join(names)}.")
    upload = feed.upload | ({"unit": products[name].unit} if products[name].unit else {})
    if feed.source == "noaa-coops":
        upload["tz"] = "UTC"
    if feed.kind == WATER_LEVEL:
        upload |= _datum(feed, port)
    elif "datum" in upload:
        raise invalid("datum", f"This key does not apply to {feed.kind}.")
    if feed.source == "open-meteo" and feed.lat is None:
        if "station" in upload:
            raise invalid("lat", "Give lat and lon, the position of this station.")
        seaward = port.routes[0].waypoints[0]
        feed = replace(feed, lat=seaward.lat, lon=seaward.lon)
    return replace(feed, product=name, measured=products[name].measured, upload=upload)


def _datum(feed: Feed, port: Port) -> dict[str, str]:
    """The option for the readers. An offset that was worked out for another datum would shift every level."""
    datums, gauge = AGENCIES[feed.source].datums, port.gauge(feed.upload["gauge"])
    if datums == pegelonline.DATUMS and "datum_offset_m" in feed.upload:
        return {}  # the feed's own offset is for the readings as the station gives them
    marked = (gauge.datum or "").upper()
    datum = feed.upload.get("datum", marked if marked in datums else datums[0]).upper()
    if datum not in datums:
        raise invalid("datum", f"This must be one of {', '.join(datums)}.")
    if (feed.source, datum, marked, gauge.datum_offset_m) == ("noaa-coops", "MLLW", "", 0):
        return {}  # the gauge reads above chart datum, which on NOAA's coasts is MLLW
    is_gauge_zero = datum == pegelonline.GAUGE_ZERO  # which is what an offset that names no datum is for
    if "datum_offset_m" not in feed.upload and (
        gauge.datum_offset_m is None or (marked != datum and (marked or not is_gauge_zero))
    ):
        raise invalid(
            "gauge",
            f"{feed.source} gives heights above {datum}, and the offset from {datum} to chart datum is not known. In "
            f'the port file, give the gauge {gauge.id} datum = "{datum}" and its datum_offset_m. Or give this feed a '
            "datum_offset_m.",
        )
    return {} if is_gauge_zero and marked != datum else {"datum": datum}
