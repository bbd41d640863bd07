"""The file readers name their options as the command line does. Over HTTP the same options are query parameters."""

import re
from collections.abc import Callable

from service.errors import UnreadableError
from service.schemas.replies.port.series import UploadReply

# Text in double quotes is the user's own. An option in brackets only repeats the field before it.
_OPTION = re.compile(r'(?P<own>"[^"]*")| \(--[a-z-]+\)|(?<![\w-])--(?P<name>[a-z][a-z-]*)')


def for_a_query(message: str) -> str:
    def spelled(match: re.Match[str]) -> str:
        name = match["name"]
        return f"the query parameter `{name.replace('-', '_')}`" if name else match["own"] or ""

    return _OPTION.sub(spelled, message)


def with_query_names(upload: Callable[[], UploadReply]) -> UploadReply:
    try:
        reply = upload()
    except UnreadableError as error:
        raise UnreadableError(for_a_query(str(error)), error.field) from None
    for warning in reply["warnings"]:
        warning["message"] = for_a_query(warning["message"])
    return reply
