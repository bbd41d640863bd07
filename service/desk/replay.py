"""Computing a recorded assessment again."""

from collections.abc import Iterator
from typing import Any

from service.desk.assessments import Assessor
from service.schemas.base import Document
from ship_models.findings import InvalidInputError


def replay(assessor: Assessor, assessment: Document) -> list[Document]:
    """Each difference between the recorded result and today's from the same inputs."""
    if "request" not in assessment["inputs"]:
        return []
    try:
        today = assessor.compute(assessment["inputs"])
    except InvalidInputError as error:
        today = {"error": str(error)}
    return [each for each in _differences(assessment["result"], today, "") if each["field"] != "version"]


def _differences(recorded: Any, today: Any, path: str) -> Iterator[Document]:
    if isinstance(recorded, list) and isinstance(today, list):
        recorded, today = dict(enumerate(recorded)), dict(enumerate(today))
    if isinstance(recorded, dict) and isinstance(today, dict):
        for key in recorded | today:
            yield from _differences(recorded.get(key), today.get(key), f"{path}.{key}" if path else str(key))
    elif recorded != today:
        yield {"field": path, "recorded": recorded, "today": today}
