"""Connections, transactions and migrations."""

import logging
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import Any

import orjson
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url, text

from service.errors import UnavailableError
from ship_models.findings import invalid

_SETTING = "KEELROOM_DATABASE_URL"
_MIGRATION_LOCK = 0x4B45454C
_SQLITE_WAIT_S = 20
_POSTGRES_OPTIONS = {"connect_timeout": "3", "tcp_user_timeout": "10000", "keepalives_idle": "10"}
_alembic_in_use = threading.Lock()  # it keeps its context in module globals
_log = logging.getLogger("keelroom")


class Database:
    """Connects when first used, so that the service starts and calculates while the database is away."""

    def __init__(self, url: str, may_migrate: bool = True) -> None:
        self.url = _checked_url(url)
        self._engine = _engine(self.url)
        self._may_migrate = may_migrate
        self._is_current = False

    @property
    def is_sqlite(self) -> bool:
        return self.url.get_backend_name() == "sqlite"

    @property
    def exists(self) -> bool:
        return not self.is_sqlite or Path(str(self.url.database)).exists()

    def __str__(self) -> str:
        if self.is_sqlite:
            return str(Path(str(self.url.database)).absolute())
        return self.url.set(query={}).render_as_string(hide_password=True)

    def reading(self) -> AbstractContextManager[Connection]:
        self.prepare()
        return self._transaction(writes=False)

    def writing(self) -> AbstractContextManager[Connection]:
        """Once the block ends, the change is on disk."""
        self.prepare()
        return self._transaction(writes=True)

    def close(self) -> None:
        self._engine.dispose()

    def copy_to(self, path: Path) -> None:
        """A consistent copy of a SQLite database, with what is still in its write-ahead log."""
        if not self.is_sqlite:
            raise invalid(_SETTING, "This is a PostgreSQL database: back it up with pg_dump.")
        if path.exists():
            raise invalid(str(path), "This file exists already. Choose a new name.")
        try:
            with closing(sqlite3.connect(str(self.url.database))) as source:
                source.execute("VACUUM INTO ?", [str(path)])
        except sqlite3.Error as error:
            raise invalid(str(path), f"The copy failed: {error}.") from None

    def prepare(self) -> None:
        """Bring the tables up to date. The database's own lock lets several processes try at once."""
        if self._is_current:
            return
        config = Config()
        config.set_main_option("script_location", "service.store:migrations")
        scripts = ScriptDirectory.from_config(config)
        with self._transaction(writes=False) as connection:
            revision = MigrationContext.configure(connection).get_current_revision()
        if revision and revision not in {script.revision for script in scripts.walk_revisions()}:
            raise UnavailableError(f"The database is at revision {revision}, from a newer Keelroom than this one.")
        if revision != scripts.get_current_head():
            if not self._may_migrate:
                raise UnavailableError("The database is not up to date. Run: keelroom migrate")
            with _alembic_in_use, self._transaction(writes=True) as connection:
                if not self.is_sqlite:
                    connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _MIGRATION_LOCK})
                config.attributes["connection"] = connection
                command.upgrade(config, "head")
        self._is_current = True

    @contextmanager
    def _transaction(self, writes: bool) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                if self.is_sqlite:
                    # A reader that turns writer midway fails at once if another wrote; IMMEDIATE waits its turn.
                    connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")
                yield connection
        except (exc.DBAPIError, exc.TimeoutError) as error:
            if isinstance(error, exc.IntegrityError | exc.ProgrammingError | exc.DataError):
                raise
            cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
            _log.warning("The database is not available: %s", cause)
            raise UnavailableError("The database is not available. Try again shortly.") from error


def _checked_url(url: str) -> URL:
    try:
        parsed = make_url(url)
    except (exc.ArgumentError, ValueError):
        raise invalid(_SETTING, "This must be like sqlite:///keelroom.db or postgresql://user@host/name.") from None
    if parsed.get_backend_name() in ("postgres", "postgresql"):
        return parsed.set(drivername="postgresql+psycopg", query={**_POSTGRES_OPTIONS, **parsed.query})
    if parsed.get_backend_name() != "sqlite" or parsed.database in (None, "", ":memory:"):
        raise invalid(_SETTING, "This must name a SQLite file or a PostgreSQL database.")
    return parsed.set(drivername="sqlite")


def _engine(url: URL) -> Engine:
    json = {"json_serializer": lambda value: orjson.dumps(value).decode(), "json_deserializer": orjson.loads}
    if url.get_backend_name() == "sqlite":
        engine = create_engine(
            url, connect_args={"timeout": _SQLITE_WAIT_S}, max_overflow=-1, hide_parameters=True, **json
        )
        event.listen(engine, "connect", _configure_sqlite)
        return engine
    try:
        return create_engine(
            url, pool_pre_ping=True, pool_size=4, max_overflow=4, pool_timeout=10, hide_parameters=True, **json
        )
    except ImportError:
        raise invalid(_SETTING, "PostgreSQL needs the extra: pip install '.[postgres]'.") from None


def _configure_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.isolation_level = None  # the driver's own BEGIN would leave the migrations' DDL outside the transaction
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")
    deadline = time.monotonic() + _SQLITE_WAIT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:  # the switch to WAL does not wait for a lock by itself
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
