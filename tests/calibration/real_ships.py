"""The ships that the default estimate is fitted to and tested on."""

import csv
from dataclasses import dataclass

from ship_models.vocabulary import TERMS

# Figures from Duru (2022), table 1: name, LOA, beam, depth, draught, and the capacity where the name states it or,
# for the Q-Flex, names its class.
# The split into LNG and LPG carriers is model-labelled, from the ships' names. Sister ships count once. Left out: ships
# that real-ships.csv has too, garbled rows, a CNG design and a 42 m coaster below the paper's own range.
# The table does not say which draught it gives. The LNG carriers' are design draughts (the Q-Flex loads to 12.5 m).
DURU_LNG = [
    ("WSD50 5K", 99.99, 19.2, 9.3, 5.0, 5000), ("WSD50 7.5K", 115.1, 18.6, 10.5, 5.5, 7500),
    ("Sayaendo", 288, 48.94, 26, 11.55, None), ("Avondale", 284, 42.8, 28.6, 11, None),
    ("Puteri Intan Satu", 278, 43.4, 25.5, None, None), ("Mini LNG", 152.3, 18.8, 11.5, 6.7, None),
    ("Q-Max", 345, 55, 27, 12, None), ("Q-Flex", 315, 50, None, 12, 216_000),
    ("LNT A-Box", 94.9, 20.4, 9.6, None, None),
    ("Polar Eagle", 239, 40, 26.8, 11.02, None), ("Alto Acrux", 288, 49, None, 11.3, None),
    ("Aman Bintulu", 130, 25.7, None, 7.1, None), ("Emship", 293, 49, 27, 12, None),
    ("Seri Alam", 283.1, 43.4, None, 12.4, None), ("Seri Amanah", 283, 43.4, None, 11.4, None),
    ("Abadi", 290, 46, 25.5, None, None), ("Coral Methane", 117.8, 18.6, 10.6, None, None),
]  # fmt: skip
DURU_MOSS = {"Sayaendo", "Alto Acrux", "Abadi"}
"""Model-labelled, from their names. The table gives no containment."""
DURU_LPG = [
    ("ClassNK", 107.8, 17.2, 7.8, None, None), ("Gaschem", 99.9, 17.4, 11.7, 7.2, None),
    ("Danubegas", 98.5, 15.2, 10, 6.5, None), ("DL Zinnia", 106, 17.6, 8.1, 5.739, None),
    ("Earth Summit", 159.99, 24.8, 16.7, 9.4, None), ("Gas Myth", 99.9, 17.6, 8, 6.15, None),
    ("Gas Cerberus", 99.9, 19.6, 8, 6.165, None), ("Seagas General", 105.62, 17.6, 7.7, 5.91, None),
    ("Gaschem Hamburg", 173.7, 28.04, None, 10.42, None), ("Ecostar 36K", 188.3, 29, 17.5, 9.5, 36_000),
    ("Ecostar 85K", 231.6, 36.6, 22, 12, 85_000), ("Gaschem Werra", 114.89, 16.8, 11.83, 8.1, None),
    ("Gaschem Caribic", 128.81, 17.8, 11.9, 8.6, None), ("Gaschem 18 m", 99.9, 18, 11.25, 5.8, None),
    ("Grajau", 134, 19, 11.7, 8.4, None), ("Kahyasi", 119, 20.63, 9.635, 6.815, None),
    ("Kendal", 119.05, 20, 10, 7.365, None), ("Kingcraft", 119.98, 21.024, 10.01, None, None),
    ("Qem Star", 95.3, 16.5, 7.25, None, None), ("Diamond Coral", 97.69, 16, 7.2, None, None),
    ("Alrar", 204.9, 32.2, None, 12.1, None), ("Alstergas", 99.9, 15.9, None, 7.2, None),
    ("Amanah", 70.6, 12.6, None, 4.4, None), ("An Long", 67.9, 11, None, 4.2, None),
    ("Senna 2", 100, 16.4, None, 5.9, None), ("Senna 4", 105.9, 16.1, None, 5, None),
    ("Senryu Maru", 62.5, 11.9, None, 4.1, None), ("Senyo Maru", 69.5, 12, None, 4.2, None),
]  # fmt: skip


@dataclass(frozen=True, eq=False)
class RealShip:
    name: str
    type: str
    containment: str | None
    figures: dict


def real_ships(csv_path):
    with csv_path.open(encoding="utf-8") as file:
        ships = [
            RealShip(row["name"], row["type"], row["containment"] or None, _figures(row))
            for row in csv.DictReader(file)
        ]
    for ship_type, draught, rows in (
        ("lng_carrier", "design_draught_m", DURU_LNG),
        ("lpg_carrier", "max_draught_m", DURU_LPG),
    ):
        for name, *figures in rows:
            row = dict(zip(("loa_m", "beam_m", "depth_m", draught, "capacity_m3"), figures, strict=True))
            ships.append(RealShip(name, ship_type, "moss" if name in DURU_MOSS else None, _figures(row)))
    return ships


def _figures(row):
    figures = {name: float(value) for name, value in row.items() if name in TERMS and value}
    figures.pop("displacement_t", None)
    return figures
