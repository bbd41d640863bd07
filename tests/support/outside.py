"""Stand-ins for an agency and for a webhook's receiver: real HTTP servers, on loopback."""

import json
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit


class Seen(NamedTuple):
    method: str
    path: str
    query: dict
    headers: dict
    body: bytes


class Says(NamedTuple):
    """`body` is bytes, a JSON document, or a generator of blocks. With no status, the blocks are the whole reply."""

    body: object = b""
    status: int | None = 200
    headers: dict = {}  # noqa: RUF012


class Outside:
    """`answer` is a `Says`, or a function from a `Seen` to one."""

    def __init__(self, answer=None, port=0):
        self.answer, self.seen = answer or Says(), []
        outside = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                url, headers = urlsplit(self.path), {name.lower(): value for name, value in self.headers.items()}
                body = self.rfile.read(int(headers.get("content-length", 0)))
                outside.seen.append(seen := Seen(self.command, url.path, dict(parse_qsl(url.query)), headers, body))
                with suppress(ConnectionError):
                    self.say(outside.answer(seen) if callable(outside.answer) else outside.answer)

            do_POST = do_GET  # noqa: N815

            def say(self, says):
                body = json.dumps(says.body).encode() if isinstance(says.body, dict | list) else says.body
                if says.status:
                    self.send_response(says.status)
                    for name, value in says.headers.items():
                        self.send_header(name, value)
                    self.end_headers()
                for block in [body] if isinstance(body, bytes) else body:
                    self.wfile.write(block)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", port), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()
