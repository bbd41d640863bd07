"""Studies for the hindcast, written to a folder as a port would write them."""

import json

import numpy as np

from service.hindcast.records import read_records
from service.hindcast.replay import port_of, replayed
from service.hindcast.study import read_study
from service.schemas.port.tides import tide_document
from service.schemas.times import iso, isos
from service.settings import Settings

NORTHWARD = ((54.0, 14.0), (54.1, 14.0))


class StudyFolder:
    """Its port is `ours`. `tides` has each gauge's tide, or None."""

    def __init__(self, folder, tides=None, allowance_m=0.1, waypoints=NORTHWARD, leg="depth_m = 12.8, speed_kn = 8"):
        self.folder, self.path, self.ports_dir = folder, folder / "study.toml", folder / "ports"
        self.ports_dir.mkdir(parents=True)
        self._keys, self._tables = [], []
        gauges = []
        for gauge, tide in (tides or {"pier": None}).items():
            if tide:
                (self.ports_dir / f"{gauge}.json").write_text(json.dumps(tide_document(tide)))
            its_tide = f', tide = "{gauge}.json"' if tide else ""
            gauges.append(f'{{ id = "{gauge}", time_zone = "UTC", datum_offset_m = 0{its_tide} }}')
        points = (f'{{ name = "P{n}", lat = {lat}, lon = {lon} }}' for n, (lat, lon) in enumerate(waypoints))
        (self.ports_dir / "ours.toml").write_text(
            f'id = "ours"\nwater_density_kg_m3 = 1025\nrules = {{ water_level_error_m = {allowance_m} }}\n'
            f'gauges = [{", ".join(gauges)}]\n[[routes]]\nid = "in"\nwaypoints = [{", ".join(points)}]\n'
            f"legs = [{', '.join([f'{{ {leg} }}'] * (len(waypoints) - 1))}]\n"
        )

    def observe(self, time_s, level_m, gauge="pier"):
        self._levels("observations", time_s, level_m, f'gauge = "{gauge}"')

    def forecast(self, issued_s, time_s, level_m, gauge="pier"):
        self._levels("forecasts", time_s, level_m, f'gauge = "{gauge}"\nissued = {iso(issued_s)}')

    def add(self, table, name, text, keys):
        (self.folder / name).write_text(text)
        self._tables.append(f'[[{table}]]\nfile = "{name}"\n{keys}')

    def calls(self, *bodies):
        (self.folder / "calls.json").write_text(json.dumps(bodies, indent=1))
        self._keys.append('calls = "calls.json"')

    def ais(self, lines):
        (self.folder / "ais.nmea").write_text("\n".join(lines))
        self._keys.append('ais = ["ais.nmea"]')

    def write(self, start_s, end_s):
        head = ["format = 1", 'port = "ours"', f'from = "{iso(start_s)}"', f"to = {iso(end_s)}"]
        self.path.write_text("\n".join([*head, *self._keys, *self._tables]) + "\n")
        return self.path

    def run(self, start_s, end_s):
        study, settings = read_study(self.write(start_s, end_s)), Settings(ports_dir=self.ports_dir)
        records = read_records(study, port_of(study, settings), lambda _: None)
        return replayed(study, records, settings, lambda _: None)

    def _levels(self, table, time_s, level_m, keys):
        time_s = np.asarray(time_s, dtype=float)
        rows = zip(isos(time_s), np.broadcast_to(level_m, time_s.shape), strict=True)
        text = "time,level_m\n" + "".join(f"{time},{metres:.3f}\n" for time, metres in rows)
        self.add(table, f"{table}-{len(self._tables)}.csv", text, f'kind = "water_level"\n{keys}')
