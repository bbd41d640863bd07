"""A ship's own responses to waves, from its designer or a study of the port."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Responses:
    """They hold for one loading and one range of depth. Two are equal if their `text`, the table as it came, is."""

    text: str = field(repr=False)
    draught_m: float = field(compare=False)
    gm_m: float = field(compare=False)
    depths_m: tuple[float, float] = field(compare=False)
    speeds_kn: tuple[float, ...] = field(compare=False)
    angles_deg: tuple[float, ...] = field(compare=False, repr=False)
    frequencies_rad_s: tuple[float, ...] = field(compare=False, repr=False)
    motions: NDArray[np.complex128] = field(compare=False, repr=False)
    """Heave in metres, and roll and pitch in radians, for each metre of wave: by [motion, speed, angle, frequency]."""
