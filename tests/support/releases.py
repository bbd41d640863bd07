"""Databases that earlier releases wrote: how they were frozen, and how a test restores one.

The writers import this under the old release, so it may use only what every release has.
"""

import gzip
import json
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.postgres import Postgres

FIRST, SECOND = (Path(__file__).parents[1] / "store" / name for name in ("first_release", "second_release"))


def freeze(folder, fill):
    """`fill` takes the URL of an empty database, and returns what the API said of its work."""

    def keep(name, dump, said):
        (folder / f"{name}.sql.gz").write_bytes(gzip.compress(dump.encode(), mtime=0))
        (folder / f"{name}.json.gz").write_bytes(gzip.compress(json.dumps(said).encode(), mtime=0))

    with tempfile.TemporaryDirectory() as scratch:
        said = fill(f"sqlite:///{scratch}/keelroom.db")
        keep("sqlite", "\n".join(sqlite3.connect(f"{scratch}/keelroom.db").iterdump()), said)
    server = Postgres()
    try:
        url = server.new_database()
        said = fill(url)
        dump = subprocess.check_output([server.programs / "pg_dump", "--no-owner", "--inserts", url], text=True)
        # Left out: comments, and the session's settings, which differ from one release of PostgreSQL to the next.
        noise = ("--", "SET ", "\\", "SELECT pg_catalog.set_config")
        keep("postgresql", "\n".join(line for line in dump.splitlines() if not line.startswith(noise)), said)
    finally:
        server.remove()


def restore(folder, database_url):
    """Fills an empty database as that release left it, and returns what the release answered."""
    kind, _, place = database_url.partition(":///") if database_url.startswith("sqlite") else ("postgresql", "", "")
    dump = gzip.decompress((folder / f"{kind}.sql.gz").read_bytes()).decode()
    if kind == "sqlite":
        with closing(sqlite3.connect(place)) as connection:
            connection.executescript(dump)
    else:
        with pytest.importorskip("psycopg").connect(database_url) as connection:
            connection.execute(dump)
    return json.loads(gzip.decompress((folder / f"{kind}.json.gz").read_bytes()))


def holds(today, then):
    """Later releases may add fields, at any depth."""
    if isinstance(then, dict):
        return isinstance(today, dict) and all(key in today and holds(today[key], then[key]) for key in then)
    if isinstance(then, list):
        return isinstance(today, list) and len(today) == len(then) and all(map(holds, today, then))
    return today == then


def replayed(keelroom, *words, **env):
    """The fields that differ from the record, each with its recorded value and today's."""
    differences = json.loads(keelroom("replay", *words, "--json", **env).stdout)["differences"]
    return {each["field"]: (each["recorded"], each["today"]) for each in differences}
