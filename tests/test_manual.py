"""The manual's examples run, and print what it says. Its links lead somewhere."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ship_models import check_model
from tests.support.servers import environment, free_port
from tests.support.shared import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
NEXT_COMMAND = "-- next command --"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def page_name(page):
    return page.relative_to(ROOT).as_posix()


def squeezed(text):
    return re.sub(r"\s+", "", text)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=page_name)
def test_the_commands(page, tmp_path, start_server):
    steps = [
        step.partition("\n") for step in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]
    ]
    script = f"\necho '{NEXT_COMMAND}'\n".join(command for command, _, _ in steps)
    if "curl" in script:
        if not shutil.which("curl"):
            pytest.skip("curl is not installed")
        starts_its_own = "keelroom serve >" in script
        port = free_port() if starts_its_own else start_server().port
        script = script.replace(":8000", f":{port}").replace("keelroom serve >", f"keelroom serve --port {port} >")
        script = "trap 'kill $(jobs -p); wait' EXIT\n" * starts_its_own + script
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    env = environment()
    env["PATH"] = f"{Path(sys.executable).parent}:{env['PATH']}"
    result = subprocess.run(
        ["bash", "-ec", f"exec 2>&1\n{script}"], cwd=tmp_path, env=env, capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stdout
    for (command, _, expected), printed in zip(steps, result.stdout.split(NEXT_COMMAND), strict=True):
        pattern = ".*?".join(
            re.escape(part) for part in re.split(r"\.\.\.(?!\.)", squeezed(expected.replace("...\n...", "...")))
        )
        assert re.match(pattern, squeezed(printed)), f"{command}\n{printed}"


def test_the_plugin_of_the_manual_conforms():
    names = {}
    exec(blocks(ROOT / "docs/contributors/plugins.md", "python")[0], names)
    check_model(names["MODEL"])


@pytest.mark.parametrize("name", ["contributors/changes.md", "contributors/architecture.md", "methods/measurements.md"])
def test_the_paths_that_a_contributor_is_sent_to_exist(name):
    paths = re.findall(r"[` ]((?:service|ship_models|tests|docs|deploy)/[\w./-]+)", (ROOT / "docs" / name).read_text())
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_the_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
                for heading in re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            ]
