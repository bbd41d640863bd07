"""The one answer to how deep the water under a ship is: on its path, where it really is, and at its berth."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, Flag, Real, anywhere
from service.passage.call import Restriction
from service.passage.port import Berth, Leg
from service.passage.request import LONGEST_PASSAGE_S, PlanRequest
from service.passage.seabed.along import CRAB_STEPS_DEG, BedProfile, bed_along
from service.passage.seabed.bottom import CHARTED, Bottom, SurveyedBed, bed_of, declared_depths
from service.passage.seabed.cells import cells_of, joined, reaching
from service.passage.seabed.restrictions import Overlap, overlaps, reaches_into
from service.passage.swept_path.lanes import Lane, alongside
from service.passage.swept_path.path import SweptWater
from service.passage.swept_path.sections import Cuts, Rows, Sections
from service.sea.bathymetry.lattice import Position
from ship_models.findings import Notice

Basis = Literal["survey", "maintained", "typed", "restriction"]


class DepthSource(NamedTuple):
    """Where a depth came from. Only a cell has a position."""

    basis: Basis
    position: Position | None = None


class _Met(NamedTuple):
    """For each section, the least crab angle at which the hull is in a restriction's area; infinite if at none."""

    restriction: Restriction
    crab_deg: Array


class Seabed:
    """Under one ship on one route. The shallowest of the typed depth, the survey and the restrictions counts."""

    def __init__(self, request: PlanRequest, water: SweptWater, may_crab: bool) -> None:
        self._request, self._water, (first_s, last_s) = request, water, request.data_span_s
        self.survey = bed_of(request.port, request.departures_s[1] + LONGEST_PASSAGE_S)
        self._profile = bed_along(self.survey, water, may_crab) if self.survey else None
        in_force = [each for each in request.restrictions if each.end_s >= first_s and each.start_s <= last_s]
        self.doubts = [_not_placed(each) for each in in_force if not each.area]
        self.placed = [each for each in in_force if each.area]
        """The port's restrictions, whether on the route or not."""
        placed = ((each, overlaps(each.area, water, may_crab)) for each in self.placed)
        self._restricted = [(each, found) for each, found in placed if found]

    @property
    def restrictions(self) -> list[Restriction]:
        """Those that lie anywhere on the route."""
        return [restriction for restriction, _ in self._restricted]

    @property
    def cuts(self) -> tuple[Cuts, Cuts]:
        """Where the survey changes under the hull, and where a restriction does."""
        half_m = self._water.hull.length_m / 2
        of_restrictions = tuple(
            tuple(
                at_m
                for _, found in self._restricted
                for each in self._on_leg(found, reach.leg)
                for at_m in (each.start_m - half_m, each.end_m + half_m)
            )
            for reach in (self._water.reaches if self._restricted else ())
        )
        return tuple(map(tuple, self._profile.starts_m)) if self._profile else (), of_restrictions

    def along(self, sections: Sections) -> "SectionDepths":
        half_m, legs, met = self._water.hull.length_m / 2, self._water.fairway.route.legs, []
        for restriction, found in self._restricted:
            crab_deg = np.full(len(sections), np.inf)
            for leg in range(len(legs)):
                for start_m, end_m, least_deg in self._on_leg(found, leg):
                    here = (sections.leg == leg) & (sections.middle_m > start_m - half_m)
                    here &= sections.middle_m < end_m + half_m
                    crab_deg[here] = np.minimum(crab_deg[here], least_deg)
            met += [_Met(restriction, crab_deg)] if np.isfinite(crab_deg).any() else []
        if self._profile:
            piece = self._profile.piece_at(sections.reach, sections.middle_m)
            _, least, no_data, cell, is_typed = self._profile
            profile = BedProfile((), least[:, piece], no_data[piece], cell[:, piece], is_typed[piece])
        else:
            profile = self._typed([legs[leg].depth_m for leg in sections.leg.tolist()])
        return SectionDepths(profile, self.survey, met)

    def at_the_berth(self, berth: Berth) -> "SectionDepths":
        """For one section. The berth's own depth replaces the leg's, and counts where the survey has none."""
        request, fairway = self._request, self._water.fairway
        lanes = alongside(fairway, self._water.hull, request.call.direction == "out")
        profile, survey = self._typed([berth.depth_m]), bed_of(request.port, request.data_span_s[1])
        if survey:
            cells = joined([cells_of(survey, lane, self._water.hull.beam_m / 2, fairway.length_m) for lane in lanes])
            if not cells.is_a_gap.all():
                shoal = cells.take(cells.depths[CHARTED].argmin(keepdims=True))
                is_typed = profile.least[CHARTED] < shoal.depths[CHARTED]
                least = np.minimum(profile.least, cells.depths.min(axis=1)[:, None, None])
                cell = np.array([shoal.column, shoal.row])[..., None]
                profile = profile._replace(least=least, cell=cell, is_typed=is_typed)
        met = [
            _Met(restriction, np.zeros(1))
            for restriction, found in self._restricted
            if any(a < lanes[-1].end_m and b > lanes[0].start_m and not crab_deg for a, b, crab_deg in found)
        ]
        return SectionDepths(profile, survey, met)

    def under(self, lanes: Sequence[Lane], half_width_m: float, legs: Rows, is_in_the_fairway: bool) -> Bottom | None:
        """For each of these legs, its water in some lanes that need not follow the route. None without a survey."""
        bed, fairway = self.survey, self._water.fairway
        if bed is None:
            return None
        cells = joined([cells_of(bed, lane, half_width_m, fairway.length_m) for lane in lanes])
        cell_legs, least, no_data = np.clip(fairway.leg_at(cells.along_m), legs.min(), legs.max()), [], []
        for number in legs.tolist():
            leg = self._as_it_counts(fairway.route.legs[number])
            own = cell_legs == number
            if not own.any():  # the hull is over less of this leg than half a cell
                own = reaching(bed, cells, *fairway.waypoint_m[number : number + 2])
            depths = bed.filled(cells.depths[:, own], leg.maintained_depth_m, is_in_the_fairway)
            least.append(bed.under_typed(depths.min(axis=1, initial=np.inf), leg))
            no_data.append(np.isinf(depths[CHARTED]).any() or not len(cells.along_m))
        return Bottom.of(np.transpose(least), np.array(no_data))

    def restrictions_in(self, lanes: Sequence[Lane], half_width_m: float) -> list[Restriction]:
        return [each for each in self.placed if any(reaches_into(each.area, lane, half_width_m) for lane in lanes)]

    def _as_it_counts(self, leg: Leg) -> Leg:
        berth = self._request.route.berth
        if berth and self._request.has_berthed:
            return leg._replace(depth_m=berth.depth_m, maintained_depth_m=berth.depth_m, proposed=())
        return leg

    def _on_leg(self, found: Sequence[Overlap], leg: int) -> Iterator[Overlap]:
        first_m, last_m = self._water.fairway.waypoint_m[leg : leg + 2].tolist()
        for start_m, end_m, crab_deg in found:
            if min(end_m, last_m) - max(start_m, first_m) > 0.01:
                yield Overlap(max(start_m, first_m), min(end_m, last_m), crab_deg)

    def _typed(self, depths_m: Sequence[float]) -> BedProfile:
        rules, shape = self._request.port.rules, (len(depths_m), 1)
        least = declared_depths(0.0, float(rules.sounding_m), float(rules.siltation_m))[:, None] + depths_m
        nowhere = np.zeros(shape, dtype=bool)
        return BedProfile((), least[..., None], nowhere, np.zeros((2, *shape), dtype=np.int64), ~nowhere)


class SectionDepths:
    """The seabed under each section of a path, at any time and crab angle."""

    def __init__(self, profile: BedProfile, survey: SurveyedBed | None, met: list[_Met]) -> None:
        self._profile, self._survey, self._met = profile, survey, met
        self._bottom = Bottom.of(profile.least, profile.no_data)
        self._tables = [np.asarray(each) for each in self._bottom]
        self.follows_the_crab = any((each != each[:, :1]).any() for each in self._tables) or any(
            (np.isfinite(each.crab_deg) & (each.crab_deg > 0)).any() for each in met
        )

    @property
    def restrictions(self) -> list[Restriction]:
        return [each.restriction for each in self._met]

    def also_under(self, restrictions: Sequence[Restriction]) -> "SectionDepths":
        """With these on every section."""
        everywhere = [_Met(each, np.zeros(len(self._tables[0]))) for each in restrictions]
        return SectionDepths(self._profile, self._survey, [*self._met, *everywhere]) if everywhere else self

    def for_good(self) -> "SectionDepths":
        """With only the restrictions that have no end, as if they had always held."""
        endless = [each for each in self._met if math.isinf(each.restriction.end_s)]
        met = [each._replace(restriction=each.restriction._replace(start_s=-math.inf)) for each in endless]
        return SectionDepths(self._profile, self._survey, met)

    def bottom(self, rows: Rows, crab_deg: Real = 0.0) -> Bottom:
        """Before any restriction."""
        step = self._step(crab_deg)
        depth_m, sounding_m, siltation_m, no_data = (each[rows, step] for each in self._tables)
        return Bottom(depth_m, sounding_m, siltation_m, no_data)

    def restricted(self, rows: Rows, time_s: Array, crab_deg: Real, bottom: Bottom) -> tuple[Bottom, list[Notice]]:
        """What the restrictions leave of a bottom, and the closures."""
        closures, depth_m = [], bottom.depth_m
        for each, least_deg in self._met:
            here: Flag = (crab_deg >= least_deg[rows]) & (time_s >= each.start_s) & (time_s <= each.end_s)
            if not anywhere(here):
                continue
            if each.depth_m is None:
                words = "The port has closed the channel" + (f" ({each.reason.rstrip('.')})" if each.reason else "")
                closures.append(Notice("closed", words, where=here))
            else:
                depth_m = np.where(here, np.minimum(depth_m, each.depth_m), depth_m)
        return bottom._replace(depth_m=depth_m), closures

    def lost_m(self, rows: Rows, crab_deg: Array, more_deg: Array) -> Array:
        """The depth that is lost as the crab angle grows; infinite where the hull reaches a gap or a restriction."""
        less, more = self.bottom(rows, crab_deg), self.bottom(rows, more_deg)
        lost_m = np.maximum(
            less.depth_m - more.depth_m, (less.depth_m - sum(less[1:3])) - (more.depth_m - sum(more[1:3]))
        )
        reaches: Flag = np.not_equal(less.no_data, more.no_data)
        for _, least_deg in self._met:
            reaches = reaches | ((crab_deg < least_deg[rows]) & (more_deg >= least_deg[rows]))
        return np.where(reaches, np.inf, lost_m)

    def source(self, row: int, crab_deg: float, depth_m: float) -> DepthSource:
        """Of the depth that a section was found to have."""
        step = self._step(crab_deg)
        if depth_m < self._tables[0][row, step]:
            return DepthSource("restriction")
        if self._survey is None or self._profile.is_typed[row, step]:
            return DepthSource("typed")
        column, line = self._profile.cell[:, row, step, None]
        position = Position(*(each.item() for each in self._survey.grid.lattice.position(column + 0.5, line + 0.5)))
        return DepthSource(
            "maintained" if np.isnan(self._survey.grid.at(column, line).depth_m[0]) else "survey", position
        )

    def _step(self, crab_deg: Real) -> NDArray[np.intp] | int:
        if not self.follows_the_crab or self._tables[0].shape[1] == 1:
            return 0
        return np.minimum(CRAB_STEPS_DEG.searchsorted(np.subtract(crab_deg, 1e-6)), len(CRAB_STEPS_DEG) - 1)


def _not_placed(restriction: Restriction) -> Notice:
    why = f" ({restriction.reason.rstrip('.')})" if restriction.reason else ""
    message = (
        f"The place of a restriction{why} is not known. It was posted on the route {restriction.route_id}, which has "
        "since been changed or removed. Withdraw it, and post it again if it still holds."
    )
    return Notice("restriction_not_placed", message, None, restriction.start_s, restriction.end_s)
