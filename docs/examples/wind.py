"""Plots the list reserve Δ7 of a Q-Flex LNG carrier against wind speed, and saves the plot as wind.png."""

import json
from pathlib import Path

import keelroom
import matplotlib.pyplot as plt
import numpy as np

ship = json.loads(Path(__file__).with_name("q-flex.json").read_text())["ship"]
speeds_m_s = np.linspace(0, 25, 26)

figure, axes = plt.subplots(figsize=(7, 4), layout="constrained")
for gm_m in (2.5, 4.0, 5.3):
    # The centre of gravity rises by as much as GM falls.
    loaded = ship | {"gm_m": gm_m, "kg_m": ship["kg_m"] + ship["gm_m"] - gm_m}
    replies = [keelroom.list_reserve({"ship": loaded, "wind": {"speed_m_s": speed}}) for speed in speeds_m_s]
    axes.plot(speeds_m_s, [reply["total_m"] for reply in replies], label=f"GM {gm_m} m")
    print(f"GM {gm_m} m: Δ7 is {replies[10]['total_m']:.3f} m in a wind of {speeds_m_s[10]:g} m/s")

axes.set(title="Q-Flex LNG carrier, wind abeam", xlabel="Mean wind speed (m/s)", ylabel="List reserve Δ7 (m)")
axes.set(xlim=(0, 25), ylim=0)
axes.grid(alpha=0.3)
axes.legend()
figure.savefig("wind.png", dpi=120)
