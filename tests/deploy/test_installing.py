"""Installed outside the checkout, in a new environment each time."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig

import pytest

from service.api.routes.examples import PLAN
from tests.support.servers import environment
from tests.support.shared import ROOT
from tests.support.ships import Q_FLEX, Q_FLEX_REQUEST

OUTSIDE = {"PYTHONPATH": ""}


def run(script, folder):
    env = environment(**OUTSIDE, PIP_COMPILE="false")  # most modules of the dependencies are never imported
    result = subprocess.run(["bash", "-ec", script], cwd=folder, env=env, capture_output=True, text=True, check=False)
    if result.returncode and re.search("NewConnectionError|ProxyError|ConnectTimeout", result.stderr):
        pytest.skip("pip cannot reach a package index")
    assert result.returncode == 0, result.stderr


def assert_the_library_works(python, folder):
    check = f"import keelroom; assert keelroom.list_reserve({Q_FLEX_REQUEST})['total_m'] == 0.2166"
    check += f"; assert keelroom.plan({PLAN})['windows']"
    check += "; import importlib.resources as r; assert (r.files(keelroom) / 'py.typed').is_file()"
    run(shlex.join([str(python), "-c", check]), folder)


def assert_it_serves(server, headers=None):
    assert server.call("POST", "/v1/list-reserve", json=Q_FLEX_REQUEST, headers=headers).json()["total_m"] == 0.2166
    arrival = {"ship": Q_FLEX, "port": "tidewater", "eta": "2040-01-04T06:00:00Z"}
    assert server.call("POST", "/v1/arrivals", json=arrival, headers=headers).status_code == 201
    assert all(server.call("GET", path).ok for path in ("/", "/static/board/main.js", "/docs/swagger-ui-bundle.js"))


def test_the_images_own_commands_build_a_wheel_and_start_it(tmp_path, start_server):
    """No container engine is needed: the Dockerfile's lines are run as they stand, with its paths moved."""
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
    text = text.replace("/opt/keelroom", f"{tmp_path}/opt").replace("////data", f"///{tmp_path}")
    build, final = text.split("\nFROM ")
    (source := tmp_path / "src").mkdir()
    for *names, target in (line.split() for line in re.findall("^COPY (.*)", build, re.MULTILINE)):
        (source / target).mkdir(exist_ok=True)
        for path in (ROOT / name for name in names):
            shutil.copytree(path, source / target, dirs_exist_ok=True) if path.is_dir() else shutil.copy(
                path, source / target
            )
    run("\n".join(re.findall("^RUN (.*)", build, re.MULTILINE)).replace("python -m", f"{sys.executable} -m"), source)
    shutil.rmtree(source)
    assert_the_library_works(tmp_path / "opt/bin/python", tmp_path)

    variables = dict(pair.split("=", 1) for pair in re.search("^ENV (.*)", final, re.MULTILINE)[1].split())
    variables |= OUTSIDE | {"PATH": f"{tmp_path}/opt/bin", "HOME": "/nonexistent", "KEELROOM_PORT": "{port}"}
    health, start = map(json.loads, re.findall(r"CMD (\[.*\])", final))

    def in_the_image(command, **options):
        return start_server(
            ["/usr/bin/env", *(f"{name}={value}" for name, value in variables.items()), *command], **options
        )

    assert in_the_image(start, wait=False).process.wait(timeout=60) == 2
    created = in_the_image(["keelroom", "keys", "create", "first", "--role", "operator"], wait=False)
    assert created.process.wait(timeout=60) == 0
    server = in_the_image(start)
    assert_it_serves(server, {"Authorization": f"Bearer {created.log.read_text().split()[0]}"})
    assert in_the_image(health, wait=False, port=server.port).process.wait(timeout=60) == 0


def test_from_a_git_url(tmp_path, start_server):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    run(f"{sys.executable} -m venv env && env/bin/pip install --quiet 'git+{ROOT.as_uri()}'", tmp_path)
    assert_it_serves(start_server([tmp_path / "env/bin/keelroom", "serve", "--port", "{port}"], **OUTSIDE))
    assert_the_library_works(tmp_path / "env/bin/python", tmp_path)


def test_the_editable_install_works_from_any_folder(tmp_path):
    """Beside a clone that is named keelroom, Python could take the clone's folder for the library."""
    clone = tmp_path / "keelroom"
    for name in ("service", "ship_models"):
        shutil.copytree(ROOT / name, clone / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, clone)
    pip = f"{sys.executable} -m pip --python env/bin/python"
    run(
        f"{sys.executable} -m venv --without-pip env && {pip} install --quiet --no-deps --editable ./keelroom", tmp_path
    )
    # The dependencies are borrowed. Python does not follow that folder's own .pth files, so its Keelroom stays unseen.
    (next(tmp_path.glob("env/lib/*/site-packages")) / "z-borrowed.pth").write_text(sysconfig.get_path("purelib"))
    for folder in (tmp_path, clone, tmp_path / "env"):
        assert_the_library_works(tmp_path / "env/bin/python", folder)
