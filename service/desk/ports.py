"""The ports that this installation knows: the bundled ones, and the operator's."""

import base64
import copy
import logging
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeAlias

from service.errors import NotFoundError, RefusedError
from service.formats.documents import parse_json, parse_toml
from service.formats.text import is_unicode, read_file
from service.passage.port import Port
from service.schemas.base import Document
from service.schemas.port.ports import PortSchema
from ship_models.findings import InvalidInputError, Problem, invalid

BUNDLED = Path(__file__).parents[1] / "ports"
_NEEDED_OF_A_LEG = re.compile(r"routes\.\d+\.legs\.\d+\.(depth_m|speed_kn)")
Adjustment: TypeAlias = Callable[[Document], Document]


class PortFile(NamedTuple):
    port: Port
    whole: Document
    written: Document


class Ports:
    """An operator's port replaces a bundled one with the same id, and the operator's are listed first."""

    def __init__(
        self, folder: Path | None = None, with_bundled: bool = True, adjusted: Adjustment | None = None
    ) -> None:
        """`adjusted` is applied to the bundled ports, for the demonstration."""
        if folder and not folder.is_dir():
            raise invalid("KEELROOM_PORTS_DIR", f"{folder} is not a folder.")
        self._ports: dict[str, PortFile] = {}
        for source in filter(None, (folder, BUNDLED if with_bundled else None)):
            for path in _port_files(source):
                file = read_port_file(path, adjusted if source == BUNDLED else None)
                port = file.port
                if port.id in self._ports and source != BUNDLED:
                    raise invalid(f"{path}: id", f"Another file in that folder has the id {port.id} too.")
                self._ports.setdefault(port.id, file)

    def __iter__(self) -> Iterator[Port]:
        return (file.port for file in self._ports.values())

    def __getitem__(self, port_id: str) -> Port:
        if port_id not in self._ports:
            known = f"The ports are {', '.join(self._ports)}." if self._ports else "KEELROOM_PORTS_DIR gives none."
            raise NotFoundError(f"There is no port {port_id!r}. {known}", "port")
        return self._ports[port_id].port

    def document(self, port_id: str) -> Document:
        """With its tide files and depth grid written into it, so that it stands alone."""
        return self._ports[self[port_id].id].whole

    def as_written(self, port_id: str) -> Document:
        return self._ports[self[port_id].id].written


def _port_files(folder: Path) -> list[Path]:
    paths = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".toml")
    if not paths:
        logging.getLogger("keelroom").warning("KEELROOM_PORTS_DIR: %s is empty: it holds no .toml port file.", folder)
    return paths


def read_port_file(path: Path, adjusted: Adjustment | None = None) -> PortFile:
    try:
        data = read_file(path)
        if not is_unicode(data):
            logging.getLogger("keelroom").warning("%s is not Unicode, so names may be wrong. Save it as UTF-8.", path)
        written = parse_toml(data)
        written = adjusted(written) if adjusted else written
        whole = _with_files_inline(written, path.parent)
        return PortFile(PortSchema().read(whole), whole, written)
    except RefusedError as error:
        raise invalid(str(path), str(error)) from None
    except InvalidInputError as error:
        others = [each for each in error.problems if not _NEEDED_OF_A_LEG.fullmatch(each.field)]
        unfilled = [*_unfilled_legs(written)] if len(others) < len(error.problems) else []
        messages = [*unfilled, *map(str, others if unfilled else error.problems)]
        raise InvalidInputError(*(Problem(str(path), message) for message in messages)) from None


def _unfilled_legs(written: Document) -> Iterator[str]:
    """A new port file has many such legs, and the schema stops at the first."""
    for route in _tables(written, "routes"):
        names = [each.get("name", "?") for each in _tables(route, "waypoints")]
        for number, leg in enumerate(_tables(route, "legs"), 1):
            given = {*leg, *["speed_kn"] * ("speed_m_s" in leg)}
            if lacking := [key for key in ("depth_m", "speed_kn") if key not in given]:
                ends = f" ({names[number - 1]} to {names[number]})" if number < len(names) else ""
                yield f"Leg {number}{ends} of the route {route.get('id', '')} needs {' and '.join(lacking)}."


def _tables(parent: Document, key: str) -> list[Document]:
    items = parent.get(key)
    return [each if isinstance(each, dict) else {} for each in items] if isinstance(items, list) else []


def _with_files_inline(written: Document, folder: Path) -> Document:
    """Only a port's own file may name another file. A request holds the content itself."""

    def content(key: str, name: str, read: Callable[[bytes], object]) -> object:
        try:
            return read(read_file(folder / name))
        except RefusedError as error:
            raise invalid(key, f"{name}: {error}") from None

    whole = copy.deepcopy(written)
    gauges, survey = whole.get("gauges"), whole.get("survey")
    for index, gauge in enumerate(gauges if isinstance(gauges, list) else ()):
        if isinstance(gauge, dict) and isinstance(gauge.get("tide"), str):
            gauge["tide"] = content(f"gauges.{index}.tide", gauge["tide"], parse_json)
    if isinstance(survey, dict) and isinstance(survey.get("grid"), str):
        survey["grid"] = content("survey.grid", survey["grid"], lambda data: base64.b64encode(data).decode())
    return whole
