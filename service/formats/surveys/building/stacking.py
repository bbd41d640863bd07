"""Which survey counts in each cell: the newest, except that it replaces no shoal that it may have missed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array

Mask = NDArray[np.bool_]
_ROUNDING = 1.05
"""Cells of the same nominal size differ a little between coordinate systems."""


class Patch(NamedTuple):
    """What one grid of a survey has in the cells of a tile."""

    planes: Array
    """As `Resampled.worst`, on the port's datum."""
    rank_s: Array
    whole: Mask
    measured: Mask
    """The depth is a measurement, and not filled in between measurements."""
    spacing_m: Array
    """Between its measurements. Infinite where they leave gaps."""
    full: Mask
    """It has measured the whole cell, so nothing lies hidden there."""


def stacked(patches: Sequence[Patch], size: int) -> tuple[Array, list[bool]]:
    """The planes that count, and which patches went into them.

    A fourth plane is negative where an older shoal was kept: by how much it is shallower than the newest survey.
    """
    # A survey hides the older ones only in the cells that it covers wholly.
    newest_s = np.max([np.where(each.whole, each.rank_s, -np.inf) for each in patches], axis=0, initial=-np.inf)
    worst, on_top = np.full((4, size, size), np.nan), [each.rank_s >= newest_s for each in patches]
    for patch, is_on_top in zip(patches, on_top, strict=True):
        np.fmin(worst[0], patch.planes[0], out=worst[0], where=is_on_top)
    newest_m, used = worst[0].copy(), []
    for patch, is_on_top in zip(patches, on_top, strict=True):
        kept = patch.measured & (patch.planes[0] < newest_m)
        for other in patches if kept.any() else ():
            kept &= ~_disproves(other, patch)
        counts = (is_on_top | kept) & ~np.isnan(patch.planes[0])
        np.fmin(worst[:3], patch.planes, out=worst[:3], where=counts)
        used.append(bool(counts.any()))
    worst[3] = worst[0] - newest_m
    return worst, used


def _disproves(newer: Patch, older: Patch) -> Mask:
    """It came later, and looked at least as closely."""
    as_close = np.isfinite(older.spacing_m) & (newer.spacing_m <= older.spacing_m * _ROUNDING)
    disproves: Mask = newer.whole & (newer.rank_s > older.rank_s) & (newer.full | as_close)
    return disproves
