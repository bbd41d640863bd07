"""A load on a loopback server, bounded by its number of requests. Raw sockets keep the client's own cost small."""

import itertools
import re
import selectors
import socket
import time

import orjson


def encoded(path, body=None):
    data = b"" if body is None else orjson.dumps(body)
    head = (
        f"{'GET' if body is None else 'POST'} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    )
    return f"{head}Content-Length: {len(data)}\r\n\r\n".encode() + data


def _receive(connection):
    data = connection.recv(1 << 16)
    while b"\r\n\r\n" not in data:
        data += connection.recv(1 << 16) or _broken()
    head, _, body = data.partition(b"\r\n\r\n")
    assert head.startswith(b"HTTP/1.1 200"), data[:600]
    left = int(re.search(rb"Content-Length: (\d+)", head)[1]) - len(body)
    while left:
        left -= len(connection.recv(1 << 20) or _broken())


def _broken():
    raise ConnectionError("the server closed the connection")


def seconds_each(server, requests, count, connections=1):
    """Send `count` requests, taking `requests` in turn, and give the wall time per request."""
    queue = itertools.islice(itertools.cycle(requests), count)
    with selectors.DefaultSelector() as selector:
        sockets = [socket.create_connection(("127.0.0.1", server.port), timeout=120) for _ in range(connections)]
        started = time.perf_counter()
        for connection in sockets:
            connection.sendall(next(queue))
            selector.register(connection, selectors.EVENT_READ)
        while selector.get_map():
            for key, _ in selector.select(120) or _broken():
                _receive(key.fileobj)
                if request := next(queue, None):
                    key.fileobj.sendall(request)
                else:
                    selector.unregister(key.fileobj)
                    key.fileobj.close()
    return (time.perf_counter() - started) / count
