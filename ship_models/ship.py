"""A ship as reported, and as completed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from ship_models.findings import Notice
from ship_models.responses import Responses
from ship_models.vocabulary import ARRIVAL_DRAUGHTS, TERMS

Source = Literal["given", "register", "ais", "derived", "estimated"]
GzCurve = tuple[tuple[float, float], ...]
"""(heel in degrees, GZ in metres), by rising heel from (0, 0)."""
LEAST_GZ_M = 1e-4
STAND_IN_GM_M = TERMS["gm_m"].low
"""Below it a ship is unstable. The formulas have no answer there, and are given this instead."""
IN_DOUBT = (
    "implausible_draught",
    "past_load_line",
    "implausible_hull",
    "implausible_gm",
    "stability_does_not_fit_hull",
    "may_be_unstable",
    "unstable",
)
"""The codes of the notices that say that a ship cannot be as it was reported."""
_ASKED_INSTEAD = {
    "block_coefficient": "displacement_t",
    "windage_centre_m": "windage_area_m2",
    "windage_drag_coefficient": "windage_area_m2",
    "towing_point_m": "depth_m",
}


class Particular(NamedTuple):
    """A number and where it came from. `low` to `high` should hold 95 real ships in 100."""

    value: float
    low: float
    high: float
    source: Source
    method: str


@dataclass(frozen=True)
class DeclaredParticulars:
    """What is known of a ship before any model is asked. `sources` names the values that it did not give itself."""

    type: str
    values: Mapping[str, float]
    containment: str | None = None
    name: str | None = None
    imo: int | None = None
    mmsi: int | None = None
    windage: tuple[tuple[float, float], ...] = ()
    gz_curve: GzCurve = ()
    sources: Mapping[str, Source] = field(default_factory=dict)
    responses: Responses | None = None

    def __hash__(self) -> int:
        return hash((self.type, self.imo, frozenset(self.values.items())))

    @property
    def draught_m(self) -> float | None:
        return max((self.values[name] for name in ARRIVAL_DRAUGHTS if name in self.values), default=None)

    @property
    def draught_is_given(self) -> bool:
        return self.draught_m is not None and "draught_m" not in self.sources

    @property
    def is_unstable(self) -> bool:
        return self.values.get("gm_m", STAND_IN_GM_M) < STAND_IN_GM_M

    def filled_from(self, values: Mapping[str, float], source: Source) -> "DeclaredParticulars":
        """This report with its gaps filled. Nothing that it holds is replaced."""
        gaps = {name: value for name, value in values.items() if name not in self.values}
        return replace(self, values={**self.values, **gaps}, sources={**self.sources, **dict.fromkeys(gaps, source)})


@dataclass(frozen=True)
class Ship:
    """A report with the particulars that a calculation asked for, and those that they were worked out from."""

    declared: DeclaredParticulars
    particulars: Mapping[str, Particular]
    notices: tuple[Notice, ...] = ()
    containments: tuple[str | None, ...] = (None,)
    """The tank types that the ranges cover. The best estimates are for the first."""

    def __getitem__(self, name: str) -> float:
        return self.particulars[name].value

    @property
    def unconfirmed(self) -> tuple[str, ...]:
        """What the ship must report, or confirm, before any verdict can be go."""
        fields = [] if self.declared.draught_is_given else ["draught_m"]
        for code, _, path, *_ in self.notices:
            if path and code in IN_DOUBT:
                name = path.removeprefix("ship.")
                fields.append(_ASKED_INSTEAD.get(name, name))
        return tuple(dict.fromkeys(fields))
