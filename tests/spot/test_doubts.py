"""One table holds every doubt. Every other warning is marked harmless, and the manual lists what the table holds."""

import ast
import re

import numpy as np

from service.spot.doubts import AT_BEST, CAUSES, Verdict, at_times, capped
from service.spot.explanation import BREAKDOWNS
from service.spot.warning_codes import ALERTS, CLOSURES, HARMLESS
from ship_models.findings import Notice
from tests.support.shared import ROOT

CARRY_A_CODE = {"Notice", "warn", "_warn"}


def codes_in_the_source():
    """A code is a literal or a constant of its module. A call that passes on a variable makes no new one."""
    found = set(BREAKDOWNS)
    for path in (*(ROOT / "service").rglob("*.py"), *(ROOT / "ship_models").rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text())))
        constants = {
            node.targets[0].id: node.value
            for node in nodes
            if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name)
        }
        for node in nodes:
            if isinstance(node, ast.Call) and node.args and ast.unparse(node.func).split(".")[-1] in CARRY_A_CODE:
                code = node.args[0]
                code = constants.get(code.id, code) if isinstance(code, ast.Name) else code
                assert not isinstance(code, ast.JoinedStr), f"{path}:{node.lineno} builds its code"
                choices = (code.body, code.orelse) if isinstance(code, ast.IfExp) else (code,)
                found |= {each.value for each in choices if isinstance(each, ast.Constant)}
    return found


def test_every_code_is_a_doubt_or_harmless_and_none_is_left_over():
    assert AT_BEST.keys().isdisjoint(HARMLESS)
    assert codes_in_the_source() == AT_BEST.keys() | HARMLESS | CAUSES.keys() | CLOSURES | ALERTS


def test_the_manual_lists_the_table():
    listed = re.findall(
        r"^\| `(\w+)` \| `(confirm|unknown|no_go)` \|", (ROOT / "docs/reference/verdicts.md").read_text(), re.MULTILINE
    )
    assert dict(listed) == {code: str(verdict) for code, verdict in AT_BEST.items()}


def test_a_doubt_caps_only_its_own_times_and_never_improves_a_verdict():
    verdicts = np.array([Verdict.GO, Verdict.GO, Verdict.NO_GO, Verdict.GO], dtype=np.int8)
    doubts = [
        at_times(Notice("forecast_stale", "", start_s=1), np.arange(4.0)),
        at_times(Notice("position_lost", "", start_s=3), np.arange(4.0)),
    ]
    assert capped(verdicts, doubts).tolist() == [Verdict.GO, Verdict.CONFIRM, Verdict.NO_GO, Verdict.UNKNOWN]
