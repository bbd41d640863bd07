"""The numbers of each series in a file, row by row."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.formats.series.columns.choice import ColumnSet
from service.formats.series.columns.qualifiers import Qualifiers, nature_of
from service.formats.series.columns.quality import flagged_rows, named_by, unusual_rows
from service.formats.series.sheet import Column, Sheet
from service.formats.series.values.cells import CellReader, range_of
from service.formats.series.values.flows import in_degrees, speed_and_bearing
from service.formats.series.values.units import datum_of
from service.formats.series.values.unusual import keep_only_the_dangerous
from service.formats.series.values.waves import sea_and_swell
from service.formats.series.wording.datums import Offset, offset_to_chart_datum
from service.formats.series.wording.vocabulary import CHART_DATUM
from service.schemas.replies.port.understood import Fact, Nature
from service.sea.series import WATER_LEVEL

_NATURES: dict[str | None, Nature] = {
    "verified": "observed",
    "observed": "observed",
    "total": "forecast",
    "forecast": "forecast",
    "astronomical": "astronomical",
}
_BEST_FIRST = ("observed", "unstated", "forecast", "astronomical")


class Rows(NamedTuple):
    """Values for all rows of the file, of which those that are `present` count."""

    heading: str
    nature: Nature
    present: NDArray[np.bool_]
    columns: dict[str, Array]


class ColumnSetReader:
    def __init__(self, sheet: Sheet, qualifiers: Qualifiers, tracks: list[ColumnSet], time_s: Array) -> None:
        self._sheet, self._qualifiers, self._tracks, self._time_s = sheet, qualifiers, tracks, time_s
        self._cells = CellReader(sheet, qualifiers, time_s)
        self._valued = [column for column in sheet.free if column.has_figures or not column.labels]
        self.links: list[tuple[Fact | None, Offset]] = []
        """For each series of levels, its datum and what was added."""

    def read(self) -> list[Rows]:
        """The best first."""
        return [rows for track in self._tracks for rows in self._by_nature(track)]

    def _by_nature(self, track: ColumnSet) -> list[Rows]:
        nature = self._nature(track)
        columns = self._columns(track, nature)
        present = ~np.isnan(next(iter(columns.values())))
        natures = self._qualifiers.natures
        if natures is None or track.nature not in (None, "total"):
            return [Rows(track.leading.heading, nature, present, columns)]
        named = {cell: _NATURES[nature_of(cell)] for cell in natures.labels}
        of_row = np.array([named.get(cell, "unstated") for cell in natures.cells])
        found = sorted({*named.values(), "unstated"}, key=_BEST_FIRST.index)
        return [Rows(f"the {each} rows", each, present & (of_row == each), columns) for each in found]

    def _nature(self, track: ColumnSet) -> Nature:
        if track.nature and (track.nature != "total" or len(self._tracks) > 1):
            return _NATURES[track.nature]
        if self._sheet.source.nature != "unstated":
            return self._sheet.source.nature
        predicted = [each.leading for each in self._tracks if each.nature in ("forecast", "astronomical")]
        if predicted:
            # A plain level that stops where the forecast beside it goes on is the gauge's.
            stops_first = self._last_s(track.leading) < max(map(self._last_s, predicted))
            return "observed" if stops_first and not track.leading.meaning.has("tide") else "unstated"
        return _NATURES.get(self._sheet.titles.nature(), "unstated") if len(self._tracks) == 1 else "unstated"

    def _last_s(self, column: Column) -> float:
        labels = set(column.labels)
        return float(self._time_s[[cell in labels for cell in column.cells]].max(initial=0))

    def _columns(self, track: ColumnSet, nature: Nature) -> dict[str, Array]:
        sheet = self._sheet
        offset_m = self._offset_m(track.leading) if sheet.kind == WATER_LEVEL else 0.0
        values: dict[str, Array] = {}
        units: dict[str, Fact | None] = {}
        for field, column in track.columns.items():
            if field == "surge_m" and not self._takes_a_surge(track, nature):
                continue
            measures = range_of(sheet.kind, field).measures
            values[field], unit = self._cells.read(column, field, offset_m * (field == "level_m"), units.get(measures))
            units.setdefault(measures, unit if unit and unit.origin in ("heading", "option", "gauge") else None)
            sheet.use(column, field, unit, nature)
            self._drop_flagged(column, values[field], nature)
            if field.endswith(("from_deg", "to_deg")):
                values[field] = in_degrees(sheet, column, values[field])
                sense = column.meaning.first("sense") or sheet.titles.sense()
                if sense and not field.endswith(f"{sense}_deg"):
                    values[field] = (values[field] + 180) % 360
        about = (each for each in self._qualifiers.quality if self._is_about(each, track.leading, nature))
        if (unusual := np.any([unusual_rows(sheet, each) for each in about], axis=0)).any():
            keep_only_the_dangerous(sheet, np.asarray(unusual), values, self._time_s)
        if sheet.kind == "waves" and not all(np.isnan(each).all() for each in values.values()):
            return sea_and_swell(sheet, track, {name: each.round(6) for name, each in values.items()}, self._time_s)
        if sheet.kind in ("wind", "current"):
            values = speed_and_bearing(sheet, track, values)
        elif "surge_m" in values:
            values = self._with_surge(track, values["level_m"], values["surge_m"])
        return {name: column.round(6) for name, column in values.items()}

    def _offset_m(self, column: Column) -> float:
        sheet = self._sheet
        datum = datum_of(sheet, column, self._qualifiers)
        offset = offset_to_chart_datum(datum, sheet.options)
        if datum and datum.value == CHART_DATUM and datum.origin != "format":
            if offset.metres:
                sheet.warn(
                    "offset_on_chart_datum",
                    f"The file's heights are above chart datum already, but the offset of {offset.metres:g} m is "
                    "still added.",
                )
            elif offset.origin != "option" and sheet.options.gauge and sheet.options.gauge.datum_offset_m:
                sheet.warn(
                    "option_overruled", "The file's heights are above chart datum, so the gauge's offset is not added."
                )
        self.links.append((datum, offset))
        return offset.metres

    def _takes_a_surge(self, track: ColumnSet, nature: Nature) -> bool:
        """A reading, a total and a forecast have the weather in them already."""
        is_the_tide = nature == "astronomical" or (nature == "unstated" and track.leading.meaning.has("tide"))
        if not is_the_tide and nature == "unstated":
            surge, level = track.columns["surge_m"].heading, track.leading.heading
            self._sheet.warn(
                "column_ignored", f'"{surge}" is not added, because "{level}" is assumed to include it already.'
            )
        return is_the_tide and not any(each.nature == "total" for each in self._tracks)

    def _with_surge(self, track: ColumnSet, level_m: Array, surge_m: Array) -> dict[str, Array]:
        surge, tide = track.columns["surge_m"].heading, track.leading.heading
        if track is self._tracks[0] or (surge_m < 0).any():
            remedy = "To use a surge that raises the water too, give a column with the total."
            self._sheet.warn(
                "surge_beside_tide", f'"{surge}" is added to "{tide}" only where it lowers the water. {remedy}'
            )
        return {"level_m": level_m + np.fmin(surge_m, 0)}

    def _drop_flagged(self, column: Column, values: Array, nature: Nature) -> None:
        for quality in (each for each in self._qualifiers.quality if self._is_about(each, column, nature)):
            flagged = flagged_rows(self._sheet, quality)
            if count := int((flagged & ~np.isnan(values)).sum()):
                values[flagged] = np.nan
                message = (
                    f'The quality column "{quality.heading}" flags {count} of the values under "{column.heading}".'
                )
                self._sheet.warn("rows_flagged", f"{message} They are taken as missing.")

    def _is_about(self, quality: Column, column: Column, nature: Nature) -> bool:
        """One that names a quantity is about that. Of several alike, each is about the column that it follows."""
        said, meaning = quality.meaning, column.meaning
        before = [each for each in self._valued if each.index < quality.index]
        if said.unknown or said.subject == "other":
            if owners := named_by(quality, self._valued):
                return column in owners
            # A gale must not be lost to the flag of the column before it, whatever that is called.
            is_read = any(each in track.columns.values() for each in before[-1:] for track in self._tracks)
            if before and not is_read and said.subject in (None, "other") and self._sheet.kind != WATER_LEVEL:
                self._sheet.warn(
                    "column_ignored", f'"{quality.heading}" is assumed to apply to "{before[-1].heading}".'
                )
                return False
        if said.subject or said.aspect or said.nature:
            subject = meaning.subject or ("level" if self._sheet.kind == WATER_LEVEL else self._sheet.kind)
            pairs = (
                (said.subject, subject),
                (said.aspect, meaning.aspect or said.aspect),
                (said.nature, meaning.nature),
            )
            return all(own in (None, other) for own, other in pairs) or (
                said.has("role") and not said.aspect and said.first("role") == "source"
            )
        if sum(other.wording.lower() == quality.wording.lower() for other in self._qualifiers.quality) > 1:
            return before[-1:] == [column]
        is_beside_readings = any(self._nature(each) == "observed" for each in self._tracks)
        return nature == "observed" or not is_beside_readings
