"""The bed that a ship is really over."""

import math

import numpy as np
from numpy.typing import NDArray

from service.passage.corridor.bottom import CHARTED, Bed, Bottom, bed_of
from service.passage.corridor.lanes import Footprint, corridor, half_width_m
from service.passage.fairway import Fairway, RoutePoint
from service.passage.port import Port
from service.sea.bathymetry.lattice import Indices, Position, moved
from service.sea.bathymetry.segments import segments

POSITION_ERROR_M = 10.0
"""What AIS calls high accuracy."""


def bed_under(
    fairway: Fairway, port: Port, footprint: Footprint, midship: Position, heading_deg: float | None, time_s: float
) -> Bottom | None:
    """Every cell that her hull touches. Without a heading she lies along the leg. None for a port without a survey."""
    bed = bed_of(port, time_s)
    if bed is None:
        return None
    fix = fairway.locate(*midship)
    leg = fairway.route.legs[fix.leg]
    half_length_m, half_beam_m = footprint.length_m / 2 + POSITION_ERROR_M, footprint.beam_m / 2
    if heading_deg is None:
        heading_deg, half_beam_m = float(fairway.course_deg[fix.leg]), footprint.half_swept_m(fix.leg)
    stern, bow = (moved(midship, heading_deg, side * half_length_m) for side in (-1, 1))
    cells = []
    for segment in segments(bed.grid.lattice, stern, bow, -half_length_m, half_length_m):
        column, row = segment.touching(half_beam_m + POSITION_ERROR_M)
        under = np.abs(segment.abreast(column, row)[0]) <= half_length_m + bed.grid.lattice.cell_m / math.sqrt(2)
        cells.append((column[under], row[under]))
    column, row = np.concatenate(cells, axis=1)
    lane_m = half_width_m(leg.channel, footprint.half_swept_m(fix.leg), bed.survey.cross_track_m)
    in_corridor = (
        fix.off_track_m + footprint.beam_m / 2 <= max(lane_m, half_width_m(leg.channel, 0, None)) + POSITION_ERROR_M
    )
    depths = bed.filled(bed.surveyed(column, row), leg, in_corridor)
    shallowest = depths[CHARTED].argmin()
    gaps = np.isinf(depths[CHARTED])
    no_data = bool(gaps.all() or (gaps & ~_past_the_ends(bed, fairway, footprint, fix, column, row)).any())
    return bed.bottom(depths.min(axis=1), no_data, leg, int(column[shallowest]), int(row[shallowest]))


def _past_the_ends(
    bed: Bed, fairway: Fairway, footprint: Footprint, fix: RoutePoint, column: Indices, row: Indices
) -> NDArray[np.bool_]:
    """That water is not the route's, and need not be surveyed."""
    lanes, past = corridor(fairway, footprint, None), np.zeros(len(row), dtype=bool)
    if fix.distance_m <= footprint.length_m:
        past |= lanes[0].segments(bed.grid.lattice)[0].abreast(column, row)[0] < 0
    if fix.distance_m >= fairway.length_m - footprint.length_m:
        past |= lanes[-1].segments(bed.grid.lattice)[-1].abreast(column, row)[0] > fairway.length_m
    return past
