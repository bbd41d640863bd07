"""The feeds file. Each source takes its own keys, so that a key which would have no effect is refused."""

import ipaddress
from dataclasses import dataclass, field
from typing import Any, ClassVar
from urllib.parse import urlsplit

from marshmallow import ValidationError, fields

from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Choice, Identifier, Number, Several, Switch, Text, Whole
from service.schemas.spot.checks import DATUM_OFFSETS_M
from service.schemas.stored.uploads import UploadQuerySchema
from service.sea.series import COLUMNS, WATER_LEVEL

FORMAT = 1
AIS = "ais"
LONGEST_ID = 59
"""After `feed:`, it is the name of a key."""
Network = ipaddress.IPv4Network | ipaddress.IPv6Network
_FILE_OPTIONS = {
    name: option
    for name, option in UploadQuerySchema().fields.items()
    if name not in ("gauge", "station", "issued", "dry_run", "datum_offset_m")
}


@dataclass(frozen=True)
class Feed:
    source: str
    kind: str = AIS
    id: str = ""
    port: str | None = None
    every_s: float = 360
    timeout_s: float = 20
    stale_after_s: float = 3600
    upload: Document = field(default_factory=dict)
    """As the query of an upload."""
    measured: bool | None = None
    """None leaves it to each file."""
    station: str = ""
    product: str = ""
    bin: int | None = None
    lat: float | None = None
    lon: float | None = None
    base_url: str = field(default="", repr=False)
    url: str = field(default="", repr=False)
    url_env: str = ""
    key_env: str = ""
    key_header: str = ""
    key: str = field(default="", repr=False)
    path: str = ""
    pattern: str = "*"
    address: tuple[str, int] = ("", 0)
    senders: tuple[Network, ...] = ()


@dataclass(frozen=True)
class Webhook:
    secret_env: str
    url: str = field(default="", repr=False)
    url_env: str = ""
    id: str = ""
    port: str | None = None
    timeout_s: float = 15
    keys: tuple[bytes, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class FeedsFile:
    feeds: tuple[Feed, ...] = ()
    webhooks: tuple[Webhook, ...] = ()


class Url(Text):
    """It may hold a secret, so no message quotes it."""

    def __init__(self) -> None:
        super().__init__(2000)

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        try:
            parts = urlsplit(super().deserialize(value))
            if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and " " not in parts.netloc:
                return value
        except ValueError:
            pass
        raise ValidationError("This must be an address that begins with http:// or https://.")


class _Variable(Text):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not super().deserialize(value).isidentifier() or value.startswith("whsec_"):
            raise ValidationError("This must be the name of an environment variable, and not its value.")
        return value


class _Station(Identifier):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return super().deserialize(str(value) if type(value) is int else value)


class _Address(Text):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        try:
            parts = urlsplit(f"//{super().deserialize(value)}")
            if parts.hostname and parts.port and parts.netloc == value and not parts.username:
                return parts.hostname, parts.port
        except ValueError:
            pass
        raise ValidationError("This must be a host and a port, such as 192.0.2.7:10110.")


class _Sender(Text):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        try:
            network = ipaddress.ip_network(super().deserialize(value))
        except ValueError:
            raise ValidationError("This must be an IP address, or a network such as 192.0.2.0/28.") from None
        if network.prefixlen == 0:
            raise ValidationError(
                "This would let anyone send a ship's position. List the addresses of your AIS receivers."
            )
        return network


def _one_url(values: Document) -> None:
    if ("url" in values) == ("url_env" in values):
        raise refusal("url", "Give either url or url_env.")


class _FeedSchema(Strict):
    defaults: ClassVar[Document] = {}

    id = Identifier()
    source = Text(required=True)
    stale_after_s = Number(1, 30 * 86_400, "s")

    def build(self, values: Document) -> Feed:
        if len(values.get("id", "")) > LONGEST_ID:
            raise refusal("id", f"This may have at most {LONGEST_ID} characters.")
        return Feed(**self.defaults | values)


class _SeriesFeedSchema(_FeedSchema):
    port = Identifier(required=True)
    kind = Choice(COLUMNS, required=True)
    gauge = Identifier()
    port_station = Identifier()
    datum_offset_m = Number(*DATUM_OFFSETS_M, "m")
    every_s = Number(1, 86_400, "s")

    def build(self, values: Document) -> Feed:
        for key in ("port_station",) if values["kind"] == WATER_LEVEL else ("gauge", "datum_offset_m"):
            if key in values:
                raise refusal(key, f"A feed of {values['kind']} does not take this key.")
        upload = {name: values.pop(name) for name in ("gauge", "datum_offset_m", *_FILE_OPTIONS) if name in values}
        if "port_station" in values:
            upload["station"] = values.pop("port_station")
        return super().build(values | {"upload": upload})


class _AgencySchema(_SeriesFeedSchema):
    base_url = Url()
    timeout_s = Number(0.1, 300, "s")


class _StationSchema(_AgencySchema):
    station = _Station(required=True)


class _NoaaSchema(_StationSchema):
    product = Text(32)
    datum = Text(16)
    bin = Whole(0, 999, "Of a current meter")


class _NdbcSchema(_StationSchema):
    defaults: ClassVar[Document] = {"every_s": 600, "stale_after_s": 7200}  # many buoys report hourly, and late


class _RijkswaterstaatSchema(_StationSchema):
    defaults: ClassVar[Document] = {"every_s": 600}

    product = Text(32)


class _OpenMeteoSchema(_AgencySchema):
    defaults: ClassVar[Document] = {"every_s": 3600}

    lat = Number(-90, 90, "degrees")
    lon = Number(-180, 180, "degrees")
    key_env = _Variable()

    def build(self, values: Document) -> Feed:
        if ("lat" in values) != ("lon" in values):
            raise refusal("lon" if "lat" in values else "lat", "Give both lat and lon, or neither.")
        return super().build(values)


class _AnyFileSchema(_SeriesFeedSchema):
    measured = Switch()

    class Meta:
        include = _FILE_OPTIONS


class _UrlSchema(_AnyFileSchema):
    url = Url()
    url_env = _Variable()
    key_env = _Variable()
    key_header = Identifier()
    timeout_s = Number(0.1, 300, "s")

    def build(self, values: Document) -> Feed:
        _one_url(values)
        if "key_header" in values and "key_env" not in values:
            raise refusal("key_env", "This is required with key_header.")
        return super().build(values)


class _FolderSchema(_AnyFileSchema):
    defaults: ClassVar[Document] = {"every_s": 10}

    path = Text(1000, required=True)
    pattern = Text(200)


class _AisSchema(_FeedSchema):
    defaults: ClassVar[Document] = {"every_s": 2, "timeout_s": 180, "stale_after_s": 300}

    port = Identifier()
    kind = Choice([AIS])
    address = _Address(required=True)
    every_s = Number(1, 15, "s")  # a sentence with no time of its own is dated when it is handed on
    timeout_s = Number(1, 3600, "s")


class _AisUdpSchema(_AisSchema):
    senders = Several(_Sender(), 1, 100, required=True)


SOURCES: dict[str, Strict] = {
    "noaa-coops": _NoaaSchema(),
    "ndbc": _NdbcSchema(),
    "open-meteo": _OpenMeteoSchema(),
    "rijkswaterstaat": _RijkswaterstaatSchema(),
    "pegelonline": _StationSchema(),
    "url": _UrlSchema(),
    "folder": _FolderSchema(),
    "ais-tcp": _AisSchema(),
    "ais-udp": _AisUdpSchema(),
}


class _AnyFeed(fields.Raw):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not isinstance(value, dict):
            raise ValidationError("This must be a table, under [[feeds]].")
        if str(value.get("source")) not in SOURCES:
            raise refusal("source", f"This must be one of {', '.join(SOURCES)}.")
        return SOURCES[value["source"]].load(value)


class _WebhookSchema(Strict):
    id = Identifier()
    url = Url()
    url_env = _Variable()
    secret_env = _Variable(required=True)
    port = Identifier()
    timeout_s = Number(0.1, 60, "s")

    def build(self, values: Document) -> Webhook:
        _one_url(values)
        return Webhook(**values)


class FeedsFileSchema(Strict):
    format = Whole(1, 999, "The number of the file's format")
    feeds = Several(_AnyFeed(), 0, 100)
    webhooks = Several(_WebhookSchema, 0, 20)

    def load(self, data: Any, **_: Any) -> Any:
        # Before all else: a later format's keys would only be reported as unknown.
        if type(number := data.get("format")) is int and number > FORMAT:
            raise refusal("format", f"This file has format {number}, and this Keelroom reads format {FORMAT}.")
        return super().load(data)

    def build(self, values: Document) -> FeedsFile:
        return FeedsFile(values.get("feeds", ()), values.get("webhooks", ()))
