"""The KEELROOM_* variables. docs/operations.md lists them."""

import os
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

    @classmethod
    def from_environment(cls) -> "Settings":
        ports_dir, fleet_file = variable("PORTS_DIR"), variable("FLEET_FILE")
        return cls(
            database_url=variable("DATABASE_URL") or DEFAULT_DATABASE_URL,
            ports_dir=Path(ports_dir) if ports_dir else None,
            fleet_file=Path(fleet_file) if fleet_file else None,
            hosts=tuple(variable("HOSTS").lower().replace(",", " ").split()),
            allow_open=_switch("ALLOW_OPEN", False),
            migrate=_switch("MIGRATE", True),
            access_log=_switch("ACCESS_LOG", True),
            demo=_switch("DEMO", False),
        )


def variable(name: str) -> str:
    return os.environ.get(f"KEELROOM_{name}", "").strip()


def _switch(name: str, default: bool) -> bool:
    text = variable(name).lower()
    if text and text not in _SWITCH:
        raise invalid(f"KEELROOM_{name}", f"This must be true or false, not {text!r}.")
    return _SWITCH.get(text, default)
