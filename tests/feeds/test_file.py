"""The feeds file. Nothing here opens a connection."""

import pytest

from service.feeds.file import read_feeds_file
from ship_models.findings import InvalidInputError

NOAA = {"port": "ours", "source": "noaa-coops", "kind": "water_level", "station": "8443970"}
UDP = {"source": "ais-udp", "address": "127.0.0.1:10110", "senders": ["127.0.0.1"]}
SECRET = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw"
FORMAT_1 = """
[[feeds]]
port = "ours"
source = "noaa-coops"
kind = "water_level"
gauge = "harbour"
station = "8443970"
every_s = 360

[[webhooks]]
url = "https://pms.example/keelroom"
secret_env = "PMS_SECRET"
"""


@pytest.mark.parametrize("first_line", ["", "format = 1"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_the_first_format_opens(site, monkeypatch, first_line, encoding):
    monkeypatch.setenv("PMS_SECRET", SECRET)
    site.file.write_text(first_line + FORMAT_1, encoding=encoding, newline="\r\n")
    file = site.read()
    (feed,), (webhook,) = file.feeds, file.webhooks
    assert (feed.id, feed.measured, feed.every_s) == ("ours-noaa-coops-water_level-harbour-8443970", True, 360)
    assert [len(key) for key in webhook.keys] == [24]
    assert "pms.example/" not in repr(file)


@pytest.mark.parametrize(
    ("feed", "words"),
    [
        (NOAA | {"source": "noaa"}, "source: .*noaa-coops"),
        (NOAA | {"port": "theirs"}, "port: There is no port"),
        (NOAA | {"gauge": "pier"}, "gauge: ours has no gauge"),
        (NOAA | {"every": 360}, "every: .*every_s"),
        (NOAA | {"every_s": 0.5}, "every_s: .*not between 1"),
        (NOAA | {"kind": "waves"}, "kind: The source noaa-coops provides only"),
        (NOAA | {"kind": "wind", "gauge": "harbour"}, "gauge: A feed of wind does not take this key"),
        (NOAA | {"kind": "wind", "port_station": "pier"}, "port_station: ours has no station"),
        (NOAA | {"product": "wind"}, "product: .*predictions"),
        (NOAA | {"station": "../1"}, "station: "),
        (NOAA | {"base_url": "file:///tmp"}, "base_url: .*http"),
        (NOAA | {"gauge": "hook"}, "gauge: .*above MLLW, and the offset .* is not known"),
        (NOAA | {"gauge": "river"}, "gauge: .*above MLLW, and the offset .* is not known"),
        (NOAA | {"datum": "MSL"}, "gauge: .*above MSL, and the offset .* is not known"),
        (NOAA | {"source": "pegelonline"}, "gauge: .*above PNP, and the offset .* is not known"),
        (NOAA | {"source": "url"}, "station: Unknown"),
        ({"port": "ours", "source": "url", "kind": "wind"}, "url: Give either"),
        ({"port": "ours", "source": "open-meteo", "kind": "wind", "key_env": "UNSET_KEY"}, "key_env: .*not set"),
        ({"source": "ais-udp", "address": "127.0.0.1:10110"}, "senders: This is required"),
        (UDP | {"senders": ["0.0.0.0/0"]}, "senders.0: .*anyone"),
        (UDP | {"address": "127.0.0.1"}, "address: .*host and a port"),
        (UDP, "id: Another entry"),
    ],
)
def test_a_wrong_feed_is_refused_with_its_key(site, feed, words):
    site.write(UDP, feed)
    with pytest.raises(InvalidInputError, match=f"feeds.toml: feeds.1.{words}"):
        site.read()


def test_a_gauge_that_reads_above_chart_datum_takes_noaas_levels(site):
    site.write(NOAA | {"gauge": "plain"})
    assert site.read().feeds[0].upload == {"gauge": "plain", "unit": "m", "tz": "UTC"}


@pytest.mark.parametrize(
    ("variable", "value", "words"),
    [
        ("PMS_SECRET", "", "not set"),
        ("PMS_SECRET", "whsec_hunter2!", "base64"),
        ("PMS_SECRET", "whsec_hunter22", "16 random bytes"),
        ("whsec_hunter2", "", "not its value"),
    ],
)
def test_a_wrong_secret_is_refused_without_being_shown(site, monkeypatch, variable, value, words):
    monkeypatch.setenv("PMS_SECRET", value)
    site.write(webhooks=[{"url": "http://127.0.0.1:1/", "secret_env": variable}])
    with pytest.raises(InvalidInputError, match=f"webhooks.0.secret_env: .*{words}") as refusal:
        site.read()
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("format = 2\nstreams = 1", "format: .*reads format 1"),
        ("[feeds]\nport = 'ours'", "feeds: .*list"),
        ("[[", "TOML"),
    ],
)
def test_a_file_that_is_not_ours_is_refused(site, text, words):
    site.file.write_text(text)
    with pytest.raises(InvalidInputError, match=words):
        site.read()


def test_a_missing_file_stops_the_start(site, keelroom, monkeypatch):
    with pytest.raises(InvalidInputError, match="cannot be read"):
        read_feeds_file(site.file, site.desk.ports)
    result = keelroom("feeds", "check", **site.variables)
    assert (result.exit_code, "feeds.toml cannot be read" in result.stderr) == (2, True)
