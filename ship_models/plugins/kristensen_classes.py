"""The size classes of Kristensen (2012), appendices A to G and I to N. `w` is deadweight in tonnes."""

from collections.abc import Callable
from typing import NamedTuple

CSR = 1.05
"""The report's addition to lightweight for the Common Structural Rules."""


class Dimensions(NamedTuple):
    lpp_m: float
    beam_m: float
    depth_m: float
    max_draught_m: float
    lightweight_t_m3: float
    """Lightweight per Lpp × beam × depth."""


def _small_tanker(w: float) -> Dimensions:
    return Dimensions(6.809 * w**0.3048, 1.406 * w**0.285, 4.4 + 0.000681 * w, 0.33 * w**0.343, 0.2096 - 0.00000724 * w)


def _handysize_tanker(w: float) -> Dimensions:
    lpp_m, beam_m = 3.9537 * w**0.3684, 8.99 + 0.000874 * w
    return Dimensions(lpp_m, beam_m, 7.56 + 0.0002405 * w, 7 + 0.0000523 * w, 0.1584 - 0.00000145 * w)


def _handymax_tanker(w: float) -> Dimensions:
    lpp_m, beam_m = 41.647 * w**0.133, min(15.04 + 0.000369 * w, 32.2)
    return Dimensions(lpp_m, beam_m, 9.69 + 0.000188 * w, 7.41 + 0.000106 * w, CSR * (0.1765 - 0.00000175 * w))


def _panamax_tanker(w: float) -> Dimensions:
    lpp_m, beam_m = 193.26 + 0.000353 * w, 32.06 + 0.0000023 * w
    return Dimensions(lpp_m, beam_m, 6.14 + 0.000196 * w, 2.76 + 0.000156 * w, CSR * (0.0924 + 0.000000084 * w))


def _aframax(w: float) -> Dimensions:
    lpp_m, beam_m = 187.92 + 0.000431 * w, 1.5658 * w**0.285
    return Dimensions(lpp_m, beam_m, 13.97 + 0.000067 * w, 0.0848 * w**0.4454, CSR * (0.0859 - 0.0000000235 * w))


def _suezmax(w: float) -> Dimensions:
    lpp_m, beam_m = 222.41 + 0.000263 * w, 23.95 + 0.000153 * w
    return Dimensions(lpp_m, beam_m, 22.61 + 0.000004647 * w, 0.2476 * w**0.353, CSR * (0.1296 - 0.000000308 * w))


def _small_vlcc(w: float) -> Dimensions:
    x = w - 170_000
    lpp_m, beam_m = 267.12 + 0.0005975 * x, 49.96 + 0.00009219 * x
    return Dimensions(lpp_m, beam_m, 23.4 + 0.0000825 * x, 17.38 + 0.00002147 * x, CSR * (0.0772 - 0.0000001574 * x))


def _vlcc(w: float) -> Dimensions:
    lpp_m, beam_m = 293.67 + 0.000085 * w, 49.01 + 0.0000333 * w
    return Dimensions(lpp_m, beam_m, 30.0, 6.85 + 0.000049 * w, CSR * (0.01912 + 0.00000018212 * w))


def _small_bulker(w: float) -> Dimensions:
    lpp_m, beam_m = 5.582 * w**0.329, 11 + 0.001 * w - 0.00000001675 * w**2
    return Dimensions(lpp_m, beam_m, 5.22 + 0.000485 * w, 0.529 * w**0.285, 0.831 * w**-0.2)


def _handysize_bulker(w: float) -> Dimensions:
    lpp_m, beam_m = 5.463 * w**0.3285, 14.86 + 0.00045 * w
    return Dimensions(lpp_m, beam_m, 7.84 + 0.000232 * w, 6.2 + 0.000141 * w, CSR * (0.153 - 0.00000158 * w))


def _handymax_bulker(w: float) -> Dimensions:
    lpp_m, beam_m = 25.66 * w**0.1813, min(18.93 + 0.000272 * w, 32.2)
    return Dimensions(lpp_m, beam_m, 9.32 + 0.000158 * w, 6.84 + 0.000101 * w, CSR * (0.151 - 0.00000127 * w))


def _panamax_bulker(w: float) -> Dimensions:
    # Erratum: the third length is printed for more than 85,000 t, where the class has ended.
    lpp_m = 107 + 0.0014 * w if w < 60_000 else 31 + 0.00267 * w if w <= 69_000 else 180.5 + 0.0005 * w
    return Dimensions(lpp_m, 32.23, 13.47 + 0.0000777 * w, 8.43 + 0.0000735 * w, CSR * 0.079)


def _capesize(w: float) -> Dimensions:
    lpp_m, beam_m = 5.705 * w**0.322, 27.8 + 0.00012 * w if w < 110_000 else 32.75 + 0.000075 * w
    # Erratum: the printed lightweight lacks the CSR factor.
    return Dimensions(lpp_m, beam_m, 1.126 * w**0.2545, 0.179 * w**0.3814, CSR * (0.0817 - 0.0000000486 * w))


def _vlbc(w: float) -> Dimensions:
    return Dimensions(
        lpp_m=230 + 0.00032 * w if w < 250_000 else 250.625 + 0.0002375 * w,
        beam_m=min(57.5, 20 + 0.00015 * w),
        depth_m=min(6.86 + 0.0000857 * w, 30),
        max_draught_m=14.95 + 0.000015 * w if w < 230_000 else 7.82 + 0.000046 * w,
        lightweight_t_m3=CSR * (0.076 - 0.0000000261 * w),
    )


CLASSES: dict[str, dict[float, Callable[[float], Dimensions]]] = {
    # By the deadweight at which each class begins. Erratum: Panamax tankers end at 75,000 t, as appendix D has it.
    "tanker": {
        0: _small_tanker,
        10_000: _handysize_tanker,
        25_000: _handymax_tanker,
        55_000: _panamax_tanker,
        75_000: _aframax,
        120_000: _suezmax,
        170_000: _small_vlcc,
        250_000: _vlcc,
    },
    "bulk_carrier": {
        0: _small_bulker,
        10_000: _handysize_bulker,
        25_000: _handymax_bulker,
        55_000: _panamax_bulker,
        85_000: _capesize,
        200_000: _vlbc,
    },
}
