"""The constituents that Keelroom knows: Schureman's table 2, and the shallow-water tides that are sums of those."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.sea.tide.astronomy import NODAL_KINDS, SPEEDS_DEG_H, angles_deg, nodal_terms

# The multiples of T, s, h, p and p1, the constant angle, and the nodal kind.
_ASTRONOMICAL = {
    "M2": (2, -2, 2, 0, 0, 0, "M2"),
    "K1": (1, 0, 1, 0, 0, -90, "K1"),
    "S2": (2, 0, 0, 0, 0, 0, None),
    "O1": (1, -2, 1, 0, 0, 90, "O1"),
    "N2": (2, -3, 2, 1, 0, 0, "M2"),
    "P1": (1, 0, -1, 0, 0, 90, None),
    "K2": (2, 0, 2, 0, 0, 0, "K2"),
    "Q1": (1, -3, 1, 1, 0, 90, "O1"),
    "MU2": (2, -4, 4, 0, 0, 0, "M2"),
    "NU2": (2, -3, 4, -1, 0, 0, "M2"),
    "L2": (2, -1, 2, -1, 0, 180, "L2"),
    "2N2": (2, -4, 2, 2, 0, 0, "M2"),
    "T2": (2, 0, -1, 0, 1, 0, None),
    "LAM2": (2, -1, 0, 1, 0, 180, "M2"),
    "J1": (1, 1, 1, -1, 0, -90, "J1"),
    "M1": (1, -1, 1, 1, 0, -90, "M1"),
    "OO1": (1, 2, 1, 0, 0, -90, "OO1"),
    "RHO": (1, -3, 3, -1, 0, 90, "O1"),
    "2Q1": (1, -4, 1, 2, 0, 90, "O1"),
    "S1": (1, 0, 0, 0, 0, 0, None),
    "M3": (3, -3, 3, 0, 0, 0, "M3"),
    "R2": (2, 0, 1, 0, -1, 180, None),
    "SA": (0, 0, 1, 0, 0, 0, None),
    "SSA": (0, 0, 2, 0, 0, 0, None),
    "MF": (0, 2, 0, 0, 0, 0, "MF"),
    "MM": (0, 1, 0, -1, 0, 0, "MM"),
    "SIGMA1": (1, -4, 3, 0, 0, 90, "O1"),
    "MP1": (1, -2, 3, 0, 0, -90, "J1"),
    "CHI1": (1, -1, 3, -1, 0, -90, "J1"),
    "PI1": (1, 0, -2, 0, 1, 90, None),
    "PSI1": (1, 0, 2, 0, -1, -90, None),
    "PHI1": (1, 0, 3, 0, 0, -90, None),
    "THETA1": (1, 1, -1, 1, 0, -90, "J1"),
    "SO1": (1, 2, -1, 0, 0, -90, "J1"),
    "M1C": (1, -1, 1, 0, 0, 0, "M1C"),
}
_COMPOUND = """
    M4=2*M2 MS4=M2+S2 MN4=M2+N2 M6=3*M2 2MS6=2*M2+S2 2MN6=2*M2+N2 MK3=M2+K1 2MK3=2*M2-K1 S4=2*S2 M8=4*M2 S6=3*S2
    MSF=S2-M2 2SM2=2*S2-M2 MNS2=M2+N2-S2 MSN2=M2+S2-N2 MK4=M2+K2 SN4=S2+N2 SK4=S2+K2 MO3=M2+O1 SO3=S2+O1 SK3=S2+K1
    3MKS2=3*M2-K2-S2 3MS2=3*M2-2*S2 OQ2=O1+Q1 2ML2S2=2*M2+L2-2*S2 NLK2=N2+L2-K2 MSK2=M2+S2-K2 MPS2=M2+P1-S1
    MSP2=M2+S1-P1 MKS2=M2+K2-S2 2MN2=2*M2-N2 SKM2=S2+K2-M2 KJ2=K1+J1 NO1=N2-O1 NO3=N2+O1 2MP3=2*M2-P1
    3MS4=3*M2-S2 4MS4=4*M2-2*S2 2MNS4=2*M2+N2-S2 2MLS4=2*M2+L2-S2 2MSK4=2*M2+S2-K2 3MN4=3*M2-N2 2MSN4=2*M2+S2-N2
    N4=2*N2 MNO5=M2+N2+O1 3MK5=3*M2-K1 2MP5=2*M2+P1 3MO5=3*M2-O1 MSK5=M2+S2+K1 3KM5=3*K1+M2 2MK5=2*M2+K1
    2SK5=2*S2+K1 MSN6=M2+S2+N2 2SM6=2*S2+M2 3MNS6=3*M2+N2-S2 2NM6=2*N2+M2 4MS6=4*M2-S2 2MNU6=2*M2+NU2
    3MSK6=3*M2+S2-K2 MKNU6=M2+K2+NU2 2MK6=2*M2+K2 3MSN6=3*M2+S2-N2 MSK6=M2+S2+K2
    2MNO7=2*M2+N2+O1 M7=2*M2+N2+K1 2MSO7=2*M2+S2+O1 3MK7=3*M2+K1
    3MS8=3*M2+S2 3MN8=3*M2+N2 2(MN)8=2*M2+2*N2 2MSN8=2*M2+S2+N2 2MNK8=2*M2+N2+K2 3MK8=3*M2+K2 2(MS)8=2*M2+2*S2
    2MSK8=2*M2+S2+K2 3MNK9=3*M2+N2+K1 4MK9=4*M2+K1 3MSK9=3*M2+S2+K1
    M10=5*M2 4MS10=4*M2+S2 4MN10=4*M2+N2 3MSN10=3*M2+S2+N2 2(MS)N10=2*M2+2*S2+N2 3M2S10=3*M2+2*S2
    4MSK11=4*M2+S2+K1 M12=6*M2 5MS12=5*M2+S2 4MSN12=4*M2+S2+N2 4M2S12=4*M2+2*S2
"""
OTHER_NAMES = {
    **dict.fromkeys(("LABDA2", "LAMBDA2", "LDA2"), "LAM2"),
    **dict.fromkeys(("RHO1", "RO1"), "RHO"),
    "SM": "MSF",
    "SIG1": "SIGMA1",
    "THE1": "THETA1",
    "FI1": "PHI1",
}


class Constituent(NamedTuple):
    """`multiples` are of T, s, h, p, p1 and one degree. The other two have a number for each nodal kind."""

    multiples: Array
    angle_multiples: Array
    factor_powers: Array

    @property
    def speed_deg_h(self) -> float:
        return float(self.multiples[:-1] @ SPEEDS_DEG_H)


def _catalogue() -> dict[str, Constituent]:
    known = {}
    for name, (*multiples, kind) in _ASTRONOMICAL.items():
        nodal = np.array([each == kind for each in NODAL_KINDS], dtype=float)
        known[name] = Constituent(np.array(multiples, dtype=float), nodal, nodal)
    for name, formula in (entry.split("=") for entry in _COMPOUND.split()):
        terms = re.findall(r"([+-]?)(?:(\d)\*)?(\w+)", formula)
        counts = np.array([int(sign + (count or "1")) for sign, count, _ in terms])
        multiples_of, angles, powers = map(np.array, zip(*(known[part] for *_, part in terms), strict=True))
        known[name] = Constituent(counts @ multiples_of, counts @ angles, np.abs(counts) @ powers)
    return known


CONSTITUENTS = _catalogue()
"""Of two whose speeds are close, the one that is usually larger comes first."""


def known_name(name: str) -> str | None:
    """Our name for a constituent, if it is known."""
    name = name.strip().upper()
    name = OTHER_NAMES.get(name, name)
    return name if name in CONSTITUENTS else None


def speeds_rad_s(names: Sequence[str]) -> Array:
    return np.radians([CONSTITUENTS[name].speed_deg_h / 3600 for name in names])


def equilibrium(names: Sequence[str], time_s: Array, nodal_time_s: Array) -> tuple[Array, Array]:
    """The factor f and the argument V + u at Greenwich in radians: a row for each time, a column for each name."""
    multiples, angle_multiples, powers = map(np.array, zip(*(CONSTITUENTS[name] for name in names), strict=True))
    factors, angles_rad = nodal_terms(nodal_time_s)
    argument_rad = np.radians(angles_deg(time_s) @ multiples[:, :-1].T + multiples[:, -1])
    return np.exp(np.log(factors) @ powers.T), argument_rad + angles_rad @ angle_multiples.T
