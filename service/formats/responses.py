"""A ship's own response table, from a file."""

from marshmallow import ValidationError

from service.formats.archives import gunzipped
from service.formats.text import decoded
from service.schemas.spot.responses import ResponseTable
from ship_models.findings import invalid
from ship_models.responses import Responses

_TABLE = ResponseTable()


def read_responses(data: bytes) -> Responses:
    try:
        responses: Responses = _TABLE.deserialize(decoded(gunzipped(data)))
    except ValidationError as error:
        raise invalid("ship.responses", str(error)) from None
    return responses
