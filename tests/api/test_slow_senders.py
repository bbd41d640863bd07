import json
import socket
import sys
from contextlib import ExitStack

from tests.support.ships import series

WIND = "/v1/ports/tidewater/forecasts/wind"
IMPATIENT = "import service.serving as s; s.gunicorn_settings(); import service.api.call as c; c.SILENCE_S = 3"


def test_stalled_uploads_block_no_other_and_are_timed_out(start_server):
    program = f"{IMPATIENT}; from service.cli import main; main()"
    server = start_server([sys.executable, "-c", program, "serve", "--workers", "1", "--port", "{port}"])
    assert server.call("PUT", WIND, json=series(1, speed_kn=2)).status_code == 200
    beginnings = [
        "Content-Length: 999\r\n\r\n{",
        "Transfer-Encoding: chunked\r\n\r\n1\r\n{\r\n",
        "Content-Type: multipart/form-data; boundary=b\r\nContent-Length: 999\r\n\r\n--b",
    ]
    with ExitStack() as stack:
        stalled = [stack.enter_context(socket.create_connection(("127.0.0.1", server.port), 30)) for _ in range(9)]
        for link, beginning in zip(stalled, beginnings * 3, strict=True):  # more than the lane would take
            link.sendall(f"PUT {WIND} HTTP/1.1\r\nHost: localhost\r\n{beginning}".encode())
        assert server.call("PUT", WIND, json=series(1, speed_kn=3)).status_code == 200
        assert {link.recv(12) for link in stalled} == {b"HTTP/1.1 408"}
    lines = map(json.loads, server.log.read_text().splitlines())
    assert [line["status"] for line in lines if line.get("method") == "PUT"] == [200] * 2 + [408] * 9
