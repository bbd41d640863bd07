"""Reads the feeds file, checks it against the ports, and fetches its secrets from the environment."""

import base64
import hashlib
import logging
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar
from urllib.parse import urlsplit

from marshmallow import ValidationError

from service.desk.ports import Ports
from service.errors import RefusedError
from service.feeds.sources.agencies import AGENCIES, settled
from service.formats.documents import parse_toml
from service.formats.text import read_file
from service.schemas.port.feeds import LONGEST_ID, Feed, FeedsFile, FeedsFileSchema, Url, Webhook
from service.sea.series import WATER_LEVEL
from ship_models.findings import InvalidInputError, invalid

Entry = TypeVar("Entry", Feed, Webhook)
SHORTEST_SECRET_BYTES = 16


def read_feeds_file(path: Path | None, ports: Ports) -> FeedsFile:
    if path is None:
        return FeedsFile()
    try:
        written = FeedsFileSchema().read(parse_toml(read_file(path)))
        if written == FeedsFile():
            logging.getLogger("keelroom").warning("KEELROOM_FEEDS_FILE: %s names no feed and no webhook.", path)
        return FeedsFile(
            _each("feeds", written.feeds, lambda feed: _feed(feed, ports, path.parent), _feed_name),
            _each("webhooks", written.webhooks, lambda webhook: _webhook(webhook, ports), _webhook_name),
        )
    except (InvalidInputError, RefusedError) as error:
        raise invalid(str(path), str(error)) from None


def _each(
    key: str, written: Iterable[Entry], complete: Callable[[Entry], Entry], name: Callable[[Entry], str]
) -> tuple[Entry, ...]:
    entries: list[Entry] = []
    for index, entry in enumerate(written):
        try:
            entry = complete(entry)
            entry = replace(entry, id=entry.id or name(entry))
            if any(other.id == entry.id for other in entries):
                raise invalid(
                    "id", f"Another entry also has the id {entry.id}. Give each entry its own id, or remove one."
                )
        except InvalidInputError as error:
            raise invalid(f"{key}.{index}.{error.problems[0].field}", error.problems[0].message) from None
        except RefusedError as error:
            raise invalid(f"{key}.{index}.{error.field}", str(error)) from None
        entries.append(entry)
    return tuple(entries)


def _feed(feed: Feed, ports: Ports, folder: Path) -> Feed:
    if feed.port:
        port = ports[feed.port]
        if feed.kind == WATER_LEVEL:
            feed = replace(feed, upload=feed.upload | {"gauge": port.gauge(feed.upload.get("gauge")).id})
        if "station" in feed.upload:
            port.station(feed.upload["station"], "port_station")
        if feed.source in AGENCIES:
            feed = settled(feed, port)
    return replace(
        feed,
        url=_url(feed),
        key=_secret("key_env", feed.key_env) if feed.key_env else "",
        path=str(folder.absolute() / feed.path) if feed.path else "",
    )


def _webhook(webhook: Webhook, ports: Ports) -> Webhook:
    """The variable may hold two secrets, while a receiver changes from one to the other."""
    keys = tuple(map(_signing_key, _secret("secret_env", webhook.secret_env).split()))
    return replace(webhook, url=_url(webhook), keys=keys, port=ports[webhook.port].id if webhook.port else None)


def _signing_key(secret: str) -> bytes:
    try:
        text = secret.removeprefix("whsec_").rstrip("=")
        key = base64.b64decode(text + "=" * (-len(text) % 4), validate=True)
    except ValueError:
        key = b""
    if len(key) < SHORTEST_SECRET_BYTES:
        message = f"The secret must be whsec_ followed by at least {SHORTEST_SECRET_BYTES} random bytes in base64."
        raise invalid("secret_env", f'{message} Make one with: echo "whsec_$(openssl rand -base64 32)"')
    return key


def _secret(key: str, variable: str) -> str:
    value = os.environ.get(variable, "").strip()
    if not value:
        raise invalid(key, f"The environment variable {variable} is not set. Set it before you start Keelroom.")
    if not (value.isascii() and value.isprintable()):
        raise invalid(key, f"The variable {variable} must hold one line of ASCII.")
    return value


def _url(entry: Feed | Webhook) -> str:
    try:
        return str(Url().deserialize(_secret("url_env", entry.url_env))) if entry.url_env else entry.url
    except ValidationError:
        raise invalid(
            "url_env", f"The variable {entry.url_env} must hold a URL that starts with http:// or https://."
        ) from None


def _feed_name(feed: Feed) -> str:
    """It does not depend on the order of the file, so a feed keeps its history when another is added."""
    place = feed.upload.get("gauge") or feed.upload.get("station")
    origin = feed.url or (feed.path and f"{feed.path}/{feed.pattern}")
    words = [feed.port, feed.source, feed.product or feed.kind, place, feed.station, origin and _digest(origin)]
    if feed.address[0]:
        words = [feed.source, *map(str, feed.address)]
    name = "-".join(filter(None, words))
    return name if len(name) <= LONGEST_ID else f"{name[: LONGEST_ID - 7]}-{_digest(name)}"


def _webhook_name(webhook: Webhook) -> str:
    return f"{str(urlsplit(webhook.url).hostname)[:90]}-{_digest(webhook.url + (webhook.port or ''))}"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:6]
