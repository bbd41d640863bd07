"""The study file: a port, a period, and the records to replay."""

from pathlib import Path
from typing import Any, NamedTuple

from marshmallow import ValidationError

from service.formats.documents import parse_toml
from service.formats.text import decoded, read_file
from service.hindcast.lines import refused_at, toml_place
from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Choice, Identifier, Number, Several, Text, Time
from service.schemas.spot.checks import DATUM_OFFSETS_M
from service.schemas.stored.uploads import UploadQuerySchema
from service.sea.series import COLUMNS, WATER_LEVEL
from ship_models.units import DAY_S

FORMAT = 1
LONGEST_STUDY_DAYS = 3660
MOST_FILES = 50_000
_LONGEST_PATH = 1000


class SeriesEntry(NamedTuple):
    """`query` holds the options of its upload."""

    kind: str
    file: str
    query: Document


class Study(NamedTuple):
    path: Path
    text: str
    port_id: str
    start_s: float
    end_s: float
    calls: str | None = None
    ais: tuple[str, ...] = ()
    observations: tuple[SeriesEntry, ...] = ()
    forecasts: tuple[SeriesEntry, ...] = ()

    def place(self, field: str) -> str:
        return toml_place(self.path, self.text, field)

    def path_of(self, file: str) -> Path:
        return self.path.parent / file

    @property
    def paths(self) -> list[Path]:
        """Every file that is read."""
        files = (self.calls, *self.ais, *(entry.file for entry in (*self.observations, *self.forecasts)))
        return [self.path, *(self.path_of(file) for file in files if file)]


class _Kind(Choice):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return super().deserialize(value.replace("-", "_") if isinstance(value, str) else value)


class _Format(Number):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if type(value) is not int or value != FORMAT:
            raise ValidationError(f"This version of Keelroom reads only studies of format {FORMAT}.")
        return value


class _EntrySchema(UploadQuerySchema):
    kind = _Kind(COLUMNS, required=True)
    file = Text(_LONGEST_PATH, required=True)
    datum_offset_m = Number(*DATUM_OFFSETS_M, "m")  # type: ignore[assignment]
    axis_deg = Number(0, 360, "degrees true")  # type: ignore[assignment]

    def build(self, values: Document) -> SeriesEntry:
        kind, file = values.pop("kind"), values.pop("file")
        own, other = ("gauge", "station") if kind == WATER_LEVEL else ("station", "gauge")
        if other in values:
            raise refusal(other, f"A series of {kind.replace('_', ' ')} belongs to a {own}, not to a {other}.")
        return SeriesEntry(kind, file, values)


class _ObservationsSchema(_EntrySchema):
    class Meta:
        exclude = ("dry_run", "issued")


class _ForecastEntrySchema(_EntrySchema):
    issued = Time(required=True)

    class Meta:
        exclude = ("dry_run",)


class _StudySchema(Strict):
    format = _Format(FORMAT, FORMAT)
    port_id = Identifier(data_key="port", required=True)
    start_s = Time(data_key="from", required=True)
    end_s = Time(data_key="to", required=True)
    calls = Text(_LONGEST_PATH)
    ais = Several(Text(_LONGEST_PATH), 0, MOST_FILES)
    observations = Several(_ObservationsSchema, 0, MOST_FILES)
    forecasts = Several(_ForecastEntrySchema, 0, MOST_FILES)

    def build(self, values: Document) -> Document:
        if not 0 < values["end_s"] - values["start_s"] <= LONGEST_STUDY_DAYS * DAY_S:
            raise refusal("to", f"This time must be after `from`, by at most {LONGEST_STUDY_DAYS} days.")
        values.pop("format", None)
        return values


def read_study(path: Path) -> Study:
    data = read_file(path)
    with refused_at(lambda _: str(path)):
        document, text = parse_toml(data), decoded(data)
    with refused_at(lambda field: toml_place(path, text, field)):
        return Study(path, text, **_StudySchema().read(document))
