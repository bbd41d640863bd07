"""Computing a recorded assessment again."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import orjson

from service.desk.audit.records import RECORD_FORMAT
from service.desk.calculator import Calculator
from service.formats.documents import json_bytes
from service.passage.under_way.particulars import planned_with_ais
from service.schemas.base import Document
from service.schemas.passage.plans import read_plan
from service.schemas.replies.passage.plan import plan_reply
from service.store.audit.assessments import AssessmentRecord
from ship_models.findings import InvalidInputError

_BY_CODE = ("warnings", "doubts")


def replay(calculator: Calculator, recorded: AssessmentRecord) -> list[Document]:
    """Each code or figure in which the recorded result differs from today's on the same inputs, the verdict first."""
    inputs = recorded.inputs
    if "request" not in inputs:
        return []
    try:
        request = read_plan(_with_every_restriction(inputs["request"]), calculator.ports.__getitem__).request
        request = replace(request, declared=request.declared.filled_from(inputs["register"], "register"))
        plan, notices = planned_with_ais(calculator.resolver, request, inputs["ais"])
        today = orjson.loads(json_bytes(plan_reply(plan, notices, charts=False)))
    except InvalidInputError as error:
        today = {"error": str(error)}
    if "error" in today or "error" in recorded.result:
        return list(_differences(_in_short(recorded.result), _in_short(today), "", False))
    found = _differences(recorded.result, today, "", is_older=inputs.get("format") != RECORD_FORMAT)
    return sorted((each for each in found if each["field"] != "version"), key=_is_a_detail)


def _with_every_restriction(request: Document) -> Document:
    """A record of format 2 may hold one on a route that its port no longer had. Its place is not known."""
    routes = [route["id"] for route in request["port"]["routes"]]
    return request | {
        "restrictions": [
            each if each["route"] in routes else {"area": []} | each for each in request.get("restrictions", ())
        ]
    }


def _in_short(result: Document) -> Document:
    return {"error": result["error"]} if "error" in result else {"passage": {"verdict": result["passage"]["verdict"]}}


def _is_a_detail(difference: Document) -> bool:
    return not difference["field"].startswith(("passage.verdict", "passage.doubts", "doubts"))


def _differences(recorded: Any, today: Any, path: str, is_older: bool) -> Iterator[Document]:
    """A field that an older format did not have is no difference, but for a doubt."""
    if path.endswith(_BY_CODE):
        recorded, today = _by_code(recorded or []), _by_code(today or [])
        is_older = False
    if isinstance(recorded, list) and isinstance(today, list):
        for index in range(max(len(recorded), len(today))):
            was, now = (items[index] if index < len(items) else None for items in (recorded, today))
            yield from _differences(was, now, f"{path}.{index}", is_older)
    elif isinstance(recorded, dict) and isinstance(today, dict):
        for key in recorded | today:
            if key in recorded or key in _BY_CODE or not is_older:
                yield from _differences(recorded.get(key), today.get(key), f"{path}.{key}" if path else key, is_older)
    elif recorded != today and not _is_only_reworded(recorded, today):
        yield {"field": path, "recorded": recorded, "today": today}


def _is_only_reworded(recorded: Any, today: Any) -> bool:
    """No code, time or other value that a program reads has a space in it."""
    return isinstance(recorded, str) and isinstance(today, str) and " " in recorded + today


def _by_code(findings: list[Document]) -> Document:
    messages: Document = {}
    for finding in findings:
        messages[finding["code"]] = f"{messages.get(finding['code'], '')} {finding['message']}".strip()
    return messages
