"""Small files, each of a kind that a reader can misread. `expected.json` lists the outcomes that will do."""

import json
from pathlib import Path

import pytest
from pytest import approx

from service.errors import RefusedError
from service.formats.series.reader import read_series
from service.passage.port import Gauge
from service.schemas.passage.forecasts import series_document
from service.schemas.stored.uploads import SeriesOptions

FOLDER = Path(__file__).with_name("misread")
CASES = json.loads((FOLDER / "expected.json").read_text())


def outcome(keelroom, case):
    """What was read, or None; and all that was said besides."""
    if "gauge" in case:
        try:
            file = read_series(
                "water_level", (FOLDER / case["file"]).read_bytes(), SeriesOptions(gauge=Gauge(**case["gauge"]))
            )
        except RefusedError as error:
            return None, str(error)
        return series_document(file.series), ""
    group = "survey" if "survey" in case else "read"
    result = keelroom(group, *(FOLDER / word if (FOLDER / word).is_file() else word for word in case[group]))
    if result.exit_code:
        assert (result.exit_code, result.stdout) == (2, "")
        return None, result.stderr
    read = json.loads(result.stdout)
    return ({"ships": read}, "") if isinstance(read, list) else (read, json.dumps(read.get("warnings")))


def has(found, expected):
    return all(
        found.get(key) == (value if isinstance(value, str | None) else approx(value)) for key, value in expected.items()
    )


def is_right(read, said, right):
    if "refusal_contains" in right:
        return read is None and right["refusal_contains"] in said and right.get("refusal_lacks", "\0") not in said
    if read is None:
        return False
    if "least_depth_m" in right:
        return has(read["legs"][0], right)
    if "warning_contains" in right:
        return right["warning_contains"] in said
    if "ships" in right:
        return len(read["ships"]) == len(right["ships"]) and all(map(has, read["ships"], right["ships"]))
    first, last = ({key: values[row] for key, values in read.items() if key != "warnings"} for row in (0, -1))
    is_counted = (
        len(read["time"]) == right["count"] if "count" in right else len(read["time"]) >= right["count_at_least"]
    )
    return is_counted and has(first, right["first"]) and has(last, right.get("last", {}))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_right_outcome(keelroom, case):
    read, said = outcome(keelroom, case)
    assert any(is_right(read, said, right) for right in case["right"]), (read, said)
