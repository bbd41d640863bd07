"""PEGELONLINE's measurements state no unit, and its stations differ: most have cm, some m+PNP or m+NN."""

from service.feeds.http import OutsideError
from service.formats.documents import parse_json
from service.schemas.base import Document
from service.schemas.port.feeds import Feed

GAUGE_ZERO = "PNP"
DATUMS = (GAUGE_ZERO, "NN", "NHN")
_UNITS = ("m", "cm", "mm")


def options_from(description: bytes, feed: Feed) -> Document:
    """For the readers, from the description of a station's series W."""
    series = parse_json(description)
    stated = str(series.get("unit", "")) if isinstance(series, dict) else ""
    unit, _, datum = stated.replace(" ", "").partition("+")
    datum = datum or GAUGE_ZERO
    if unit not in _UNITS or datum not in DATUMS:
        raise OutsideError(f'The station gives its unit as "{stated[:40]}", which is not a known unit of height.')
    # An offset that names no datum is for the readings as the station gives them.
    if (expected := feed.upload.get("datum", datum)) != datum:
        raise OutsideError(
            f"The station gives heights above {datum}, but the offset is for heights above {expected}. In the port "
            f'file, give the gauge datum = "{datum}" and the datum_offset_m from that datum to chart datum.'
        )
    return {"unit": unit}
