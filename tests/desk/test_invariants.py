"""A port driven at random through uploads, AIS, amendments, restarts and the passing of time."""

import os
import shutil
import tempfile
from pathlib import Path

from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from tests.support.harbour import LENGTH_M, MMSI, Harbour
from tests.support.nmea import particulars
from tests.support.ships import HOUR, T0, iso, series, sine

RANK = {"go": 0, "confirm": 1, "unknown": 2, "no_go": 2}
LEVELS = st.sampled_from([1.5, 1.0, 0.6, -0.5])
LEAST_STEPS = int(os.environ.get("ARRIVAL_STEPS", 25))
"""`make verify` asks for more."""


class Clock:
    def __init__(self, now_s):
        self.now_s = now_s

    def __call__(self):
        return self.now_s


class Port(RuleBasedStateMachine):
    """Its twin is told all the same things, but with every level 0.3 m lower."""

    steps = 0

    def __init__(self):
        super().__init__()
        self.folder, self.clock = Path(tempfile.mkdtemp()), Clock(T0)
        self.port, self.twin = self.start("port"), self.start("twin")
        self.on_route_s, self.has_sailed = None, False

    def start(self, name):
        return Harbour(self.folder, f"sqlite:///{self.folder}/{name}.db", self.clock)

    def teardown(self):
        for harbour in (self.port, self.twin):
            harbour.desk.database.close()
        shutil.rmtree(self.folder)

    def both(self):
        return ((self.port, self.path, 0.0), (self.twin, self.twin_path, -0.3))

    @initialize(hours=st.sampled_from([0, 3, 30]), level_m=LEVELS)
    def register(self, hours, level_m):
        self.path, self.twin_path = self.port.register(hours), self.twin.register(hours)
        self.forecast(level_m, 0.0, 96)

    @rule(mean_m=LEVELS, amplitude_m=st.sampled_from([0.0, 1.0]), hours=st.sampled_from([96, 2]))
    def forecast(self, mean_m, amplitude_m, hours):
        for harbour, _, lower_m in self.both():
            harbour.level(sine(amplitude_m, mean=mean_m + lower_m), hours)

    @rule(level_m=LEVELS)
    def gauge(self, level_m):
        for harbour, _, lower_m in self.both():
            readings = series(0.5, 360, self.clock() - 1800, level_m=sine(0.02, 5000, level_m + lower_m))
            assert harbour.client.put("/v1/ports/bar/observations/water_level", json=readings).status_code == 200

    @rule(
        along_m=st.sampled_from([2000, 8000, -9000, LENGTH_M]),
        report=st.sampled_from(
            [{}, {"aside_m": 40}, {"kn": 15}, {"kn": 3}, {"kn": 0}, {"aside_m": 600}, {"course": 180}, {"status": 6}]
        ),
    )
    def sail(self, along_m, report):
        """Two reports, since the first may be out of the ship's reach."""
        for _ in range(2):
            self.clock.now_s += 5
            for harbour, _, _ in self.both():
                harbour.sail(along_m, **report, after_s=0)
        is_on_route = along_m > 0 and (report.get("aside_m", 0) < 100 or along_m == LENGTH_M)
        self.on_route_s = self.clock() if is_on_route else None
        self.has_sailed |= is_on_route and along_m < LENGTH_M and "course" not in report

    @rule(draught_m=st.sampled_from([0, 11.5, 12.3]))
    def static_data(self, draught_m):
        for harbour, _, _ in self.both():
            harbour.hear(*particulars(MMSI, draught=draught_m))

    @rule(change=st.sampled_from([{"draught_m": 11.5}, {"draught_m": 12.6}, {"gm_m": -1}, {"gm_m": 4}, 2, 20]))
    def amend(self, change):
        changes = {"ship": change} if isinstance(change, dict) else {"eta": iso(self.clock() + change * HOUR)}
        for harbour, path, _ in self.both():
            assert harbour.amend(path, **changes).status_code == 200

    @rule()
    def restart(self):
        before = self.port.get(self.path)
        self.port.desk.database.close()
        self.port = self.start("port")
        assert self.port.get(self.path) == before

    @rule(seconds=st.sampled_from([60, 200, HOUR, 26 * HOUR]))
    def wait(self, seconds):
        """Every source is silent meanwhile. A ship that is overdue meets another tide, and may rightly become go."""
        before = self.port.get(self.path)
        self.clock.now_s += seconds
        after = self.port.get(self.path)
        if before["assessment"]["departure"] == after["assessment"]["departure"] or after["state"] == "lost":
            assert after["verdict"] != "go" or before["verdict"] == "go"

    @invariant()
    def all_agree_and_go_is_earned(self):
        Port.steps += 1
        arrival = self.port.get(self.path)
        verdict, doubts = arrival["verdict"], arrival["doubts"]
        assert "internal_error" not in [doubt["code"] for doubt in doubts]
        assert all(RANK[verdict] >= RANK[doubt["at_best"]] for doubt in doubts)
        assert RANK[self.twin.get(self.twin_path)["verdict"]] >= RANK[verdict]
        if self.has_sailed and verdict == "go":
            assert self.on_route_s is not None
            assert self.clock() - self.on_route_s <= 180

        (on_the_board,) = self.port.board()["arrivals"]
        plan = self.port.get(f"{self.path}/plan")
        assert on_the_board["verdict"] == arrival["assessment"]["verdict"] == plan["passage"]["verdict"] == verdict
        file = self.port.client.get(f"{self.path}/s129").text
        assert f"Verdict: {verdict}." in file
        assert ("<fixedTimeRange>" in file) == (verdict == "go")
        if arrival["state"] == "expected" and "ais" not in self.port.board():
            departure = arrival["assessment"]["departure"]
            request = {"ship": arrival["ship"], "port": "bar", "from": departure, "to": iso(self.clock() + 40 * HOUR)}
            asked = self.port.client.post("/v1/passages/plan", json=request | {"departure": departure}).json
            assert asked["passage"]["verdict"] == verdict or "eta_long_past" in str(doubts)
        told = [event["data"]["verdict"] for event in self.port.events("arrival.verdict_changed")]
        assert told[-1] == verdict or arrival["state"] == "arrived"


def test_the_invariants_hold_after_every_step():
    """A run may end early, so the steps are counted. Shrinking would take minutes."""
    runs = settings(max_examples=4, stateful_step_count=40 if LEAST_STEPS > 200 else 10, phases=[Phase.generate])
    while Port.steps < LEAST_STEPS:
        run_state_machine_as_test(seed(Port.steps)(Port), settings=runs)
        print(f"{Port.steps} steps", flush=True)
