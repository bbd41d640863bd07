"""The KEELROOM_* variables. docs/guides/running.md lists them."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from ship_models.findings import invalid

DEFAULT_DATABASE_URL = "sqlite:///keelroom.db"
_SWITCH = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


@dataclass(frozen=True)
class Settings:
    database_url: str = DEFAULT_DATABASE_URL
    ports_dir: Path | None = None
    fleet_file: Path | None = None
    hosts: tuple[str, ...] = ()
    allow_open: bool = False
    migrate: bool = True
    access_log: bool = True
    demo: bool = False
    bundled_ports: bool = True
    feeds_file: Path | None = None
    s129_producer_code: str = "0000"

    @classmethod
    def from_environment(cls) -> "Settings":
        ports_dir, fleet_file, feeds_file = variable("PORTS_DIR"), variable("FLEET_FILE"), variable("FEEDS_FILE")
        return cls(
            database_url=variable("DATABASE_URL") or DEFAULT_DATABASE_URL,
            ports_dir=Path(ports_dir) if ports_dir else None,
            fleet_file=Path(fleet_file) if fleet_file else None,
            hosts=tuple(variable("HOSTS").lower().replace(",", " ").split()),
            allow_open=_switch("ALLOW_OPEN", False),
            migrate=_switch("MIGRATE", True),
            access_log=_switch("ACCESS_LOG", True),
            demo=_switch("DEMO", False),
            bundled_ports=_switch("BUNDLED_PORTS", True),
            feeds_file=Path(feeds_file) if feeds_file else None,
            s129_producer_code=_producer_code(),
        )


def variable(name: str) -> str:
    return os.environ.get(f"KEELROOM_{name}", "").strip()


def _producer_code() -> str:
    code = variable("S129_PRODUCER_CODE").upper() or Settings.s129_producer_code
    if not re.fullmatch("[A-Z0-9]{4}", code):
        message = "This must be the four letters or digits that the IHO has registered for you, such as AU00."
        raise invalid("KEELROOM_S129_PRODUCER_CODE", message)
    return code


def _switch(name: str, default: bool) -> bool:
    text = variable(name).lower()
    if text and text not in _SWITCH:
        raise invalid(f"KEELROOM_{name}", f"This must be true or false, not {text!r}.")
    return _SWITCH.get(text, default)
