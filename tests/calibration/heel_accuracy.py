"""`python -m tests.calibration.heel_accuracy`: Keelroom's heel over that of independent references."""

import csv
import math

from service.desk.configured import calculator_for
from service.settings import Settings
from tests.support.shared import DATA
from tests.support.ships import Q_FLEX

KVLCC2 = {"type": "tanker", "lpp_m": 320, "beam_m": 58, "draught_m": 20.8, "gm_m": 5.71, "kg_m": 18.6}
S175 = {"type": "container_ship", "lpp_m": 175, "beam_m": 25.4, "draught_m": 8.5}
IS_CODE_PA, IS_CODE_WIND_M_S, IS_CODE_GUST = 504, 26, 1.5
"""The 2008 IS Code, part A, 2.3 (second-hand). Its pressure goes with a steady wind of 26 m/s."""


def _rows(path):
    with path.open(encoding="utf-8") as file:
        return [{key: float(cell) for key, cell in row.items() if key != "run"} for row in csv.DictReader(file)]


def turning_ratios(calculator, folder):
    def heel_deg(ship, speed_m_s, **turn):
        reply = calculator.list_reserve({"ship": ship, "speed_m_s": speed_m_s, "turn": turn})
        return reply["components"]["turning"]["heel_deg"]

    measured = _rows(folder / "turning-kvlcc2.csv")
    computed = [(S175 | {"gm_m": row["gm_m"], "kg_m": row["kg_m"]}, row) for row in _rows(folder / "turning-s175.csv")]
    return {
        "KVLCC2 by radius": [
            heel_deg(KVLCC2, row["speed_at_peak_m_s"], radius_m=row["radius_at_peak_m"]) / row["measured_peak_heel_deg"]
            for row in measured
        ],
        "KVLCC2 by rudder": [
            heel_deg(KVLCC2, row["approach_m_s"], rudder_deg=row["rudder_deg"]) / row["measured_peak_heel_deg"]
            for row in measured
        ],
        "S175 by radius, steady": [
            heel_deg(ship, row["steady_m_s"], radius_m=row["steady_radius_m"]) / row["steady_heel_deg"]
            for ship, row in computed
        ],
        "S175 by radius at the approach speed, peak": [
            heel_deg(ship, row["approach_m_s"], radius_m=row["steady_radius_m"]) / row["peak_heel_deg"]
            for ship, row in computed
        ],
        "S175 by rudder, peak": [
            heel_deg(ship, row["approach_m_s"], rudder_deg=row["rudder_deg"]) / row["peak_heel_deg"]
            for ship, row in computed
        ],
    }


def wind_ratios(calculator):
    """For the paper's Q-Flex. The code's steady lever is P A Z / (1000 g Δ), with Z from half the draught."""
    area_m2 = sum(each["area_m2"] for each in Q_FLEX["windage"])
    arm_m = Q_FLEX["windage_centre_m"] + Q_FLEX["draught_m"] / 2
    lever_m = IS_CODE_PA * area_m2 * arm_m / (1000 * 9.81 * Q_FLEX["displacement_t"])
    steady_deg, gust_deg = (math.degrees(math.asin(each * lever_m / Q_FLEX["gm_m"])) for each in (1, IS_CODE_GUST))
    wind = calculator.list_reserve({"ship": Q_FLEX, "wind": {"speed_m_s": IS_CODE_WIND_M_S}})["components"]["wind"]
    return {"IS Code, steady": [wind["static_heel_deg"] / steady_deg], "IS Code, gust": [wind["heel_deg"] / gust_deg]}


if __name__ == "__main__":
    ours = calculator_for(Settings())
    print("| Reference | Cases | Keelroom's heel ÷ the reference's |\n|---|---|---|")
    for case, ratios in (turning_ratios(ours, DATA / "heel") | wind_ratios(ours)).items():
        print(f"| {case} | {len(ratios)} | {min(ratios):.2f} to {max(ratios):.2f} |")
