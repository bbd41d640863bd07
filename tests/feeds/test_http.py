import gzip
import itertools
import os
import time

import httpx
import pytest

from service.feeds.http import HttpRequest, OutsideError, exchange, without_secrets
from service.feeds.proxies import proxy_for
from tests.support.outside import Says
from tests.support.servers import free_port

GZIP = {"Content-Encoding": "gzip"}


def dripping(first):
    yield first
    for _ in range(100):
        time.sleep(0.05)
        yield b"x"


@pytest.mark.parametrize("first", [b"HTTP/1.0 200 OK\r\nX-Slow: ", b"HTTP/1.0 200 OK\r\n\r\n"], ids=["head", "body"])
def test_a_reply_that_drips_meets_the_deadline(outside, first):
    with pytest.raises(OutsideError, match=r"within 0\.3 s"):
        exchange(HttpRequest(outside(Says(dripping(first), None)).url), 0.3)


@pytest.mark.parametrize(
    ("says", "words"),
    [
        (lambda _: Says(itertools.repeat(b"0" * 2**20, 17)), "limit of 16 MiB"),
        (lambda _: Says(gzip.compress(b"0" * 17 * 2**20, 1), headers=GZIP), "limit of 16 MiB"),
        (Says(gzip.compress(b"time,level\n" * 99)[:-9], headers=GZIP), "cut off"),
        (Says(b"time,level", headers={"Content-Length": "999"}), "connection failed"),
        (Says(status=302, headers={"Location": "/again"}), "more than 3 times"),
    ],
    ids=["large", "large-unpacked", "gzip-cut", "cut", "loop"],
)
def test_a_reply_that_is_not_a_whole_file_is_refused(outside, says, words):
    with pytest.raises(OutsideError, match=words):
        exchange(HttpRequest(outside(says).url), 20)


def test_a_redirect_is_followed_only_on_the_same_host(outside):
    other = outside()
    places = {"/moved": "/here", "/port": other.url, "/host": other.url.replace("127.0.0.1", "localhost")}
    here = Says(gzip.compress(b"data"), headers=GZIP)
    server = outside(lambda seen: Says(b"", 301, {"Location": places[seen.path]}) if seen.path in places else here)
    assert exchange(HttpRequest(f"{server.url}/moved"), 20).body == b"data"
    for path in ("/port", "/host"):
        with pytest.raises(OutsideError, match="another host"):
            exchange(HttpRequest(server.url + path), 20)
    assert other.seen == []


def test_a_closed_port_is_a_failure():
    with pytest.raises(OutsideError, match="connection failed"):
        exchange(HttpRequest(f"http://127.0.0.1:{free_port()}"), 20)


def test_every_part_of_a_url_that_may_be_secret_is_hidden():
    url = "https://pilots:pw@pms.example/hook/T0KENINPATH?key=a%2Fb-c-d-e"
    said = "pms.example refuses pw, t0keninpath, a/b-c-d-e and 0123456789abcd"
    assert without_secrets(said, url, "0123456789abcdefgh") == "pms.example refuses …, …, … and …"


@pytest.fixture
def environment(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    return monkeypatch.setenv


@pytest.mark.parametrize(
    ("no_proxy", "is_direct"),
    [
        ("127.0.0.0/8", True),
        ("fd00::/8, .example.org 127.0.0.1", True),
        ("[::1],127.0.0.1:{port}", True),
        ("*", True),
        ("10.0.0.0/8,::1/128,localhost", False),
        ("127.0.0.1:1,https://127.0.0.1,,27.0.0.1,a/b", False),
    ],
)
def test_no_proxy_takes_networks(outside, environment, no_proxy, is_direct):
    server, proxy = outside(Says(b"direct")), outside(Says(b"proxied"))
    environment("HTTP_PROXY", proxy.url.removeprefix("http://"))
    environment("NO_PROXY", no_proxy.format(port=server.url.rpartition(":")[2]))
    assert exchange(HttpRequest(server.url), 5).body == (b"direct" if is_direct else b"proxied")


@pytest.mark.parametrize(("host", "is_direct"), [("port.test", True), ("met.port.test", True), ("report.test", False)])
def test_no_proxy_takes_a_domain_with_those_below_it(environment, host, is_direct):
    environment("HTTPS_PROXY", "http://127.0.0.1:3128")
    environment("NO_PROXY", "10.0.0.0/8,.Port.test")
    assert (proxy_for(httpx.URL(f"https://{host}")) is None) == is_direct


@pytest.mark.parametrize(
    ("scheme", "digits", "words"),
    [
        ("socks5", "", "a SOCKS proxy"),
        ("socks4", "", "a SOCKS proxy"),
        ("ftp", "", "cannot be read"),
        ("http", "99", "cannot be read"),
    ],
)
def test_a_proxy_that_cannot_be_used_is_named_without_its_password(outside, environment, scheme, digits, words):
    server = outside(Says(b"direct"))
    environment("ALL_PROXY", f"{scheme}://port:s3cret@127.0.0.1:{free_port()}{digits}")
    with pytest.raises(OutsideError, match=f"ALL_PROXY.*{words}") as refusal:
        exchange(HttpRequest(server.url), 5)
    assert "s3cret" not in str(refusal.value)
    environment("NO_PROXY", "127.0.0.0/8")
    assert exchange(HttpRequest(server.url), 5).body == b"direct"


@pytest.mark.parametrize(("name", "words"), [("missing.pem", "No such file"), ("empty.pem", "no certificate")])
def test_a_certificate_file_that_cannot_be_read_is_named(outside, environment, tmp_path, name, words):
    (tmp_path / "empty.pem").write_text("")
    environment("SSL_CERT_FILE", str(tmp_path / name))
    server = outside(Says(b"plain"))
    with pytest.raises(OutsideError, match=f"SSL_CERT_FILE names .*{name}.*{words}"):
        exchange(HttpRequest(server.url.replace("http", "https")), 5)
    assert exchange(HttpRequest(server.url), 5).body == b"plain"
