"""Prints a made-up survey of entrance.gpx: soundings 10 m apart in UTM zone 33 N, positive down, in metres.

A channel 160 m wide and 14.5 m deep runs through banks of 7 m, and is wider at its bend. Sand has built a spit
into its first leg.
"""

import math
from itertools import pairwise

ROUTE = [500_000 + 5_989_975j, 500_000 + 5_988_862j, 500_328 + 5_988_083j]
SPIT = 500_060 + 5_989_400j


def depth_m(place: complex) -> float:
    off_m = min(abs(place - a - min(max(((place - a) / (b - a)).real, 0), 1) * (b - a)) for a, b in pairwise(ROUTE))
    half_width_m = 80 + 60 * math.exp(-((abs(place - ROUTE[1]) / 330) ** 4))
    channel_m = 14.5 - max(off_m - half_width_m, 0) / 5
    return max(channel_m - 1.2 * math.exp(-((abs(place - SPIT) / 60) ** 2)), 7.0)


print("# A made-up survey, for the manual")
for north in range(5_987_750, 5_990_310, 10):
    for east in range(499_670, 500_660, 10):
        print(east, north, f"{depth_m(complex(east, north)):.2f}")
