import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from service import __version__
from service.store.database import MOST_CONNECTIONS
from tests.support.nmea import position
from tests.support.shared import ROOT
from tests.support.ships import series

TOOLS = Path(sys.executable).parent
MANIFESTS = sorted((ROOT / "deploy/kubernetes").glob("*.yaml"))


@pytest.mark.parametrize(
    "command",
    [("hadolint", ROOT / "Dockerfile"), ("kubernetes-validate", "--strict", *MANIFESTS)],
    ids=["dockerfile", "kubernetes"],
)
def test_the_linters_find_nothing(command):
    result = subprocess.run([TOOLS / command[0], *command[1:]], capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    assert not re.search("ERROR|WARN|warning|info:", result.stdout + result.stderr)


def test_the_manifests_are_for_this_release():
    assert {tag for path in MANIFESTS for tag in re.findall(r"image: keelroom:(\S+)", path.read_text())} == {
        __version__
    }
    # A job of the same name would not run again.
    assert (
        f"keelroom-migration-{__version__.replace('.', '-')}" in (ROOT / "deploy/kubernetes/migration.yaml").read_text()
    )


def test_a_pod_needs_its_ports_and_a_rollout_stays_within_postgresqls_connections():
    kinds = {each["kind"]: each["spec"] for each in yaml.safe_load_all(MANIFESTS[0].read_text())}
    deployment = kinds["Deployment"]
    pod = deployment["template"]["spec"]
    env = {each["name"]: each["value"] for each in pod["containers"][0]["env"]}
    assert env["KEELROOM_BUNDLED_PORTS"] == "false"
    assert [volume["configMap"] for volume in pod["volumes"] if "configMap" in volume] == [{"name": "keelroom-ports"}]
    generated = yaml.safe_load((ROOT / "deploy/kustomization.yaml").read_text())["configMapGenerator"]
    assert "keelroom-ports" in [each["name"] for each in generated]

    assert deployment["minReadySeconds"] > pod["terminationGracePeriodSeconds"]
    surge = deployment["strategy"]["rollingUpdate"]["maxSurge"]
    pods = kinds["HorizontalPodAutoscaler"]["maxReplicas"] + 2 * surge  # as many again are still ending
    assert pods * int(env["KEELROOM_WORKERS"]) * MOST_CONNECTIONS < 97


def test_every_setting_that_is_deployed_or_read_is_documented():
    deployed = "".join(
        path.read_text() for path in (ROOT / "Dockerfile", *(ROOT / "deploy").rglob("*.[sy]*")) if path.is_file()
    )
    read = re.findall(r'(?:variable|_switch)\("([A-Z0-9_]+)"', (ROOT / "service/settings.py").read_text())
    documented = re.findall(r"^\| `KEELROOM_([A-Z0-9_]+)`", (ROOT / "docs/guides/running.md").read_text(), re.MULTILINE)
    assert {*re.findall(r"KEELROOM_([A-Z0-9_]+)", deployed), *read} <= set(documented)


def test_the_alert_rules_use_metrics_that_exist(client):
    client.put("/v1/ports/tidewater/forecasts/wind", json=series(1, speed_kn=3))
    client.post("/v1/ais", data=position(1, 54, 14)[0])
    exposed = set(re.findall(r"^# TYPE (keelroom_\w+)", client.get("/metrics").text, re.MULTILINE))
    rules = yaml.safe_load((ROOT / "deploy/alerts.yaml").read_text())["groups"][0]["rules"]
    assert set() < {name for rule in rules for name in re.findall(r"keelroom_\w+", rule["expr"])} <= exposed
