"""Keelroom, set up with a scenario as an operator would do it, and driven through its HTTP API."""

import json
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import rasterio

from tests.simulator.adapter import run_command, start_app
from tests.simulator.scenario import NO_DATA, NOW_S
from tests.simulator.units import PLANE, iso


class RefusedError(Exception):
    def __init__(self, method, path, reply):
        super().__init__(f"{method} {path} gave {reply.status_code}: {reply.text[:400]}")
        self.status = reply.status_code


class Product:
    def __init__(self, port_id):
        self.port_path = f"/v1/ports/{port_id}"
        self.now_s = NOW_S
        self.client = None

    def send(self, method, path, **content):
        reply = self.client.open(path, method=method, **content)
        if reply.status_code >= 300:
            raise RefusedError(method, path, reply)
        return reply

    def get(self, path):
        return self.send("GET", path).json

    def post(self, path, body):
        return self.send("POST", path, json=body).json

    def plan(self, request):
        return self.post("/v1/passages/plan", request)

    @contextmanager
    def started(self, folder, port):
        lines = [f"{key} = {_toml(value)}\n" for key, value in port.items()]
        (folder / f"{port['id']}.toml").write_text("".join(lines))
        self.now_s += 1
        self.client, stop = start_app(folder, lambda: self.now_s)
        try:
            yield
        finally:
            stop()


@contextmanager
def running(scenario):
    product, port = Product(scenario.port["id"]), scenario.port
    with TemporaryDirectory() as name:
        folder = Path(name)
        for gauge, tide in scenario.tides.items():
            (folder / f"{gauge}.json").write_text(json.dumps(tide))
        if scenario.survey:
            _build_grid(folder, scenario)
        if scenario.renamed:
            routes = [route | {"id": f"old-{route['id']}"} for route in port["routes"]]
            with product.started(folder, port | {"routes": routes}):
                _post_restrictions(product, scenario, "old-")
        with product.started(folder, port):
            if not scenario.renamed:
                _post_restrictions(product, scenario, "")
            for (kind, place), series in scenario.forecasts.items():
                query = {"gauge" if kind == "water_level" else "station": place} if place else {}
                product.send("PUT", f"{product.port_path}/forecasts/{kind}", json=series.document(), query_string=query)
            yield product


def _post_restrictions(product, scenario, prefix):
    for restriction in scenario.restrictions:
        product.post(f"{product.port_path}/restrictions", restriction | {"route": prefix + restriction["route"]})


def _build_grid(folder, scenario):
    survey, tiff, gpx = scenario.survey, folder / "survey.tif", folder / "route.gpx"
    height, width = survey.depth_m.shape
    layout = {"crs": PLANE, "transform": survey.transform, "dtype": "float32", "nodata": NO_DATA}
    with rasterio.open(tiff, "w", "GTiff", width, height, 1, **layout) as file:
        file.write(survey.depth_m, 1)
        file.descriptions, file.units = ["depth"], ["m"]
    points = "".join(f'<rtept lat="{each["lat"]}" lon="{each["lon"]}"/>' for each in scenario.route["waypoints"])
    gpx.write_text(f'<gpx version="1.1"><rte><name>Main</name>{points}</rte></gpx>')
    run_command(
        *("survey", "build", tiff, "--route", gpx, "--id", scenario.port["id"], "--output", folder, "--speed-kn", 6),
        *("--chart-datum", "LAT", "--datum", "LAT", "--uncertainty-m", survey.uncertainty_m),
        *("--surveyed", iso(survey.surveyed_s)[:10]),
    )


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)
