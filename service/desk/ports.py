"""The ports that this installation knows: the bundled ones, and the operator's."""

import logging
from collections.abc import Iterator
from pathlib import Path

from service.errors import NotFoundError, RefusedError
from service.formats.documents import parse_toml
from service.formats.text import read_file
from service.passage.port import Port
from service.schemas.base import Document
from service.schemas.ports import PortSchema
from ship_models.findings import InvalidInputError, invalid

BUNDLED = Path(__file__).parents[1] / "ports"


class Ports:
    """An operator's port replaces a bundled one with the same id, and the operator's are listed first."""

    def __init__(self, folder: Path | None = None, with_bundled: bool = True) -> None:
        if folder and not folder.is_dir():
            raise invalid("KEELROOM_PORTS_DIR", f"{folder} is not a folder.")
        self._ports: dict[str, tuple[Port, Document]] = {}
        for source in filter(None, (folder, BUNDLED if with_bundled else None)):
            for path in _port_files(source):
                port, document = read_port_file(path)
                if port.id in self._ports and source != BUNDLED:
                    raise invalid(f"{path}: id", f"Another file in that folder has the id {port.id} too.")
                self._ports.setdefault(port.id, (port, document))

    def __iter__(self) -> Iterator[Port]:
        return (port for port, _ in self._ports.values())

    def __getitem__(self, port_id: str) -> Port:
        if port_id not in self._ports:
            known = f"The ports are {', '.join(self._ports)}." if self._ports else "KEELROOM_PORTS_DIR gives none."
            raise NotFoundError(f"There is no port {port_id!r}. {known}", "port")
        return self._ports[port_id][0]

    def document(self, port_id: str) -> Document:
        """The port as its file has it."""
        return self._ports[self[port_id].id][1]


def _port_files(folder: Path) -> list[Path]:
    paths = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".toml")
    if not paths:
        logging.getLogger("keelroom").warning("KEELROOM_PORTS_DIR: %s is empty: it holds no .toml port file.", folder)
    return paths


def read_port_file(path: Path) -> tuple[Port, Document]:
    try:
        document = parse_toml(read_file(path))
        return PortSchema().read(document), document
    except (InvalidInputError, RefusedError) as error:
        raise invalid(str(path), str(error)) from None
