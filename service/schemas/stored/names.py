"""The name of a person who approves or acknowledges."""

import re
from typing import Any

from marshmallow import ValidationError

from service.schemas.fields import Text

_BLANK_LETTERS = frozenset("\u115f\u1160\u3164\uffa0")
"""The Hangul fillers count as letters, and show nothing."""
_TURNS_THE_TEXT = re.compile("[\u202a-\u202e\u2066-\u2069]")
"""These could reverse the key's name, which follows the person's."""


class PersonName(Text):
    """Empty if it has no visible letter or digit."""

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        name = super().deserialize(value)
        if _TURNS_THE_TEXT.search(name):
            raise ValidationError("A name must not contain characters that change the direction of the text.")
        return name.strip() if any(each.isalnum() and each not in _BLANK_LETTERS for each in name) else ""
