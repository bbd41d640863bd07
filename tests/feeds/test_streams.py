import socket
import threading
from dataclasses import replace

import pytest

from service.store.ais import last_heard_s
from tests.support.nmea import particulars, position
from tests.support.servers import free_port

MMSI = 244123456


@pytest.fixture
def quick(site):
    sources = []

    def source(**feed):
        sources.append(site.source(**feed))
        sources[-1].feed = replace(sources[-1].feed, every_s=0.05, timeout_s=0.4)
        return sources[-1]

    yield source
    for each in sources:
        each.close()


def test_a_tcp_stream_that_goes_silent_or_ends_is_connected_anew(site, quick):
    text = "\r\n".join([*particulars(MMSI), *position(MMSI, 54, 14), ""]).encode()
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(30)
        source, links = quick(source="ais-tcp", address=f"127.0.0.1:{listener.getsockname()[1]}"), []

        def serve():
            links.append(listener.accept()[0])
            links[0].sendall(text)
            with listener.accept()[0] as link:
                link.sendall(position(MMSI, 54.01, 14)[0].encode())

        server = threading.Thread(target=serve)
        server.start()
        told = [site.tried(source).get("message") for _ in range(4)]
        server.join()
        links[0].close()
    assert told == [None, "No AIS report has arrived for 0.4 s.", None, "The server closed the connection."]
    assert last_heard_s(site.desk.database, site.desk.clock()) == site.desk.clock()
    assert "refused" in site.tried(source)["message"]


@pytest.mark.parametrize(
    ("sender", "sentence", "words"),
    [
        ("127.0.0.1", position(MMSI, 54, 14)[0], None),
        ("127.0.0.2", position(MMSI, 54, 14)[0], "from 127.0.0.1, which is not listed under `senders`"),
        ("127.0.0.1", position(MMSI, 54, 14)[0][:-2] + "00", "checksum"),
    ],
    ids=["named", "stranger", "garbled"],
)
def test_udp_is_taken_only_from_named_senders(site, quick, sender, sentence, words):
    address, done = ("127.0.0.1", free_port()), threading.Event()
    source = quick(source="ais-udp", address="{}:{}".format(*address), senders=[sender])

    def send():
        with socket.socket(type=socket.SOCK_DGRAM) as link:
            for _ in range(600):
                link.sendto(sentence.encode(), address)
                if done.wait(0.05):
                    return

    threading.Thread(target=send).start()
    status = site.tried(source)
    done.set()
    assert words in status["message"] if words else status["state"] == "ok"
    assert (last_heard_s(site.desk.database, site.desk.clock()) is None) == bool(words)
