"""A ship's own response table: a CSV, which a request holds as text."""

import csv
import math
import re
from functools import lru_cache
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields

from service.allowances.elementary import Array
from service.allowances.waves import FASTEST_KN, wave_number_per_m
from ship_models.responses import Responses
from ship_models.vocabulary import TERMS

FORMAT = 1
LONGEST_TEXT = 500_000
LEAST_SPAN_RAD_S = (0.25, 1.0)
WIDEST_STEP_RAD_S = 0.05
WIDEST_STEP_SHARE = 0.12
WIDEST_STEP_DEG = 15
"""A coarser table could miss the ship's resonance, or its worst heading."""

_STATED = {
    "format": (FORMAT, FORMAT),
    "draught_m": (TERMS["draught_m"].low, TERMS["draught_m"].high),
    "gm_m": (TERMS["gm_m"].low, TERMS["gm_m"].high),
    "min_depth_m": (0.5, 11_000),
    "max_depth_m": (0.5, 11_000),
}
_AXES = {"speed_kn": (0, FASTEST_KN), "angle_from_bow_deg": (0, 180), "frequency_rad_s": (0.01, 10)}
_MOTIONS = {
    "heave_m_per_m": (0, 20),
    "heave_lag_deg": (-720, 720),
    "roll_deg_per_m": (0, 200),
    "roll_lag_deg": (-720, 720),
    "pitch_deg_per_m": (0, 200),
    "pitch_lag_deg": (-720, 720),
}
_COLUMNS = _AXES | _MOTIONS
_OF_NO_USE = ("surge", "sway", "yaw", "remark", "note", "comment")
"""Any other column might change the meaning of a row, so it is refused."""
_STATEMENT = re.compile(r"""["#\s]*(\w+)["\s]*[:=,;\t]["\s]*(.*?)[",;\s]*""")


class ResponseTable(fields.String):
    def __init__(self) -> None:
        about = "The ship's own responses to waves: the text of a response table, which is a CSV file."
        super().__init__(metadata={"maxLength": LONGEST_TEXT, "description": about})

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not isinstance(value, str) or len(value) > LONGEST_TEXT:
            raise ValidationError(f"This must be the text of a response table, of at most {LONGEST_TEXT:,} characters.")
        return responses_of(value)


@lru_cache(maxsize=16)
def responses_of(text: str) -> Responses:
    lines = [(at, line) for at, line in enumerate(text.lstrip("\ufeff").splitlines(), 1) if line.strip(' \t,;"')]
    header = next((at for at, (_, line) in enumerate(lines) if _is_header(line)), None)
    if header is None:
        raise ValidationError(
            f"This is not a response table, because no line names the columns {', '.join(list(_COLUMNS)[1:])}. "
            "Give the table's text, not the name of its file."
        )
    stated = _statements(lines[:header])
    columns = _columns([(at, line) for at, line in lines[header:] if not _is_remark(line)])
    (speeds, angles, frequencies), motions = _grid(columns)
    _check_cover(angles, frequencies)
    depths_m = stated["min_depth_m"], stated["max_depth_m"]
    _check_long_waves(motions[:, 0], angles, float(frequencies[0]), depths_m)
    speeds_kn, angles_deg, frequencies_rad_s = (tuple(axis.tolist()) for axis in (speeds, angles, frequencies))
    draught_m, gm_m = stated["draught_m"], stated["gm_m"]
    return Responses(text, draught_m, gm_m, depths_m, speeds_kn, angles_deg, frequencies_rad_s, motions)


def _is_remark(line: str) -> bool:
    return line.lstrip('" ').startswith(("#", "sep="))


def _is_header(line: str) -> bool:
    return not _is_remark(line) and "heave" in line.lower()


def _number(line: int, name: str, cell: str, limits: tuple[float, float]) -> float:
    try:
        number = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        raise ValidationError(f"Line {line}: {name} must be a number, not {cell[:20]!a}.") from None
    if name == "format" and number != FORMAT:
        raise ValidationError(f"Line {line}: this release reads format {FORMAT} of a response table, not {number:g}.")
    if not limits[0] <= number <= limits[1]:
        raise ValidationError(f"Line {line}: {name} is {number:g}, and not between {limits[0]:g} and {limits[1]:g}.")
    return number


def _statements(lines: list[tuple[int, str]]) -> dict[str, float]:
    stated: dict[str, float] = {}
    for at, line in lines:
        if (match := _STATEMENT.fullmatch(line[:200].lower())) and (name := match[1]) in _STATED:
            if name in stated:
                raise ValidationError(f"Line {at}: {name} is stated twice. A table is for one loading condition.")
            stated[name] = _number(at, name, match[2], _STATED[name])
        elif not _is_remark(line):
            raise ValidationError(f"Line {at} is not understood. Begin a remark with #.")
    if missing := [name for name in _STATED if name not in stated]:
        raise ValidationError(f"The table must state {', '.join(missing)} above its columns, as in '# format: 1'.")
    if not stated["draught_m"] < stated["min_depth_m"] <= stated["max_depth_m"]:
        raise ValidationError("min_depth_m must be more than draught_m, and no more than max_depth_m.")
    return stated


def _columns(lines: list[tuple[int, str]]) -> dict[str, Array]:
    delimiter = max(",;\t", key=lines[0][1].count)
    try:
        header, *rows = (next(csv.reader([line], delimiter=delimiter)) for _, line in lines)
    except csv.Error as error:
        raise ValidationError(f"The table cannot be read as CSV: {error}.") from None
    names = ["_".join(name.lower().split()) for name in header]
    used = {name: place for place, name in enumerate(names) if name and not name.startswith(_OF_NO_USE)}
    for name in used:
        if name not in _COLUMNS or names.count(name) > 1:
            raise ValidationError(f"The column {name[:40]!a} is unknown or repeated. Use: {', '.join(_COLUMNS)}.")
    if missing := [name for name in _COLUMNS if name not in used and name != "speed_kn"]:
        raise ValidationError(f"The table lacks the column {missing[0]}.")
    if not rows:
        raise ValidationError("The table has no rows.")
    numbers, last = [], max(used.values())
    for (at, _), row in zip(lines[1:], rows, strict=True):
        if len(row) <= last or any(cell.strip() for cell in row[len(names) :]):
            raise ValidationError(f"Line {at} has {len(row)} cells, and the table has {len(names)} columns.")
        numbers.append([_number(at, name, row[place], _COLUMNS[name]) for name, place in used.items()])
    return {"speed_kn": np.zeros(len(numbers)), **dict(zip(used, np.array(numbers).T, strict=True))}


def _grid(columns: dict[str, Array]) -> tuple[tuple[Array, ...], Any]:
    axes, places = zip(*(np.unique(columns[name], return_inverse=True) for name in _AXES), strict=True)
    shape, rows = tuple(map(len, axes)), len(places[0])
    if math.prod(shape) != rows or len(np.unique(np.ravel_multi_index(places, shape))) != rows:
        raise ValidationError(
            f"The table needs exactly one row for each of its {shape[0]} speeds × {shape[1]} angles × "
            f"{shape[2]} frequencies. Some of its {rows:,} rows are missing or repeated."
        )
    heave, heave_lag, roll, roll_lag, pitch, pitch_lag = (columns[name] for name in _MOTIONS)
    motions = np.empty((3, *shape), dtype=complex)
    lags = np.exp(1j * np.radians([heave_lag, roll_lag, pitch_lag]))
    motions[(slice(None), *places)] = np.array([heave, np.radians(roll), np.radians(pitch)]) * lags
    return axes, motions


def _check_cover(angles_deg: Array, frequencies_rad_s: Array) -> None:
    if angles_deg[0] != 0 or angles_deg[-1] != 180 or np.diff(angles_deg).max() > WIDEST_STEP_DEG:
        raise ValidationError(f"The angles must run from 0 to 180, at most {WIDEST_STEP_DEG}° apart.")
    low, high = LEAST_SPAN_RAD_S
    within = np.clip(frequencies_rad_s, low, high)
    is_coarse = np.diff(within) > np.maximum(WIDEST_STEP_RAD_S, WIDEST_STEP_SHARE * within[:-1]) + 1e-6
    if frequencies_rad_s[0] > low or frequencies_rad_s[-1] < high or is_coarse.any():
        raise ValidationError(
            f"The frequencies must cover {low:g} to {high:g} rad/s, in steps of at most {WIDEST_STEP_RAD_S:g} rad/s "
            f"or {WIDEST_STEP_SHARE:.0%}. Are they in hertz, or periods?"
        )


def _check_long_waves(motions: Any, angles_deg: Array, frequency_rad_s: float, depths_m: tuple[float, float]) -> None:
    """A ship rides a long wave and follows its slope. A table that does not is in other units or conventions."""
    heave, roll, pitch = np.abs(motions)
    abeam = int(np.abs(angles_deg - 90).argmin())
    if not 0.7 <= heave[abeam, 0] <= 2.5:
        raise ValidationError(
            f"In the longest beam waves the heave is {heave[abeam, 0]:.2g} m for each metre of amplitude, "
            "and it must tend to 1. Check the table's units."
        )
    steepest, flattest = (float(wave_number_per_m(frequency_rad_s, depth_m)) for depth_m in depths_m)
    if not 0.08 * flattest <= pitch[0, 0] <= 3 * steepest:
        raise ValidationError(
            f"In the longest head waves the pitch is {math.degrees(pitch[0, 0]):.2g}°/m, where the wave's slope is "
            f"{math.degrees(flattest):.2g}°/m. Give degrees for each metre of amplitude, and angles from the bow."
        )
    if (motions[2, 0, 0] / motions[0, abeam, 0]).imag < 0:
        raise ValidationError(
            "In the longest head waves the bow must dip about 90° after the crest is amidships, but in this table it "
            "rises."
            "Check that angle 0 is a head sea, that pitch dips the bow, and that the phases are lags."
        )
    if roll[abeam].max() < 0.25 * flattest or roll[0].max() > roll[abeam].max():
        raise ValidationError(
            "In this table the ship hardly rolls in beam seas. Give degrees for each metre of amplitude, and angles "
            "from the bow."
        )
