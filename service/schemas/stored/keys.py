"""Access keys, as users hand them in."""

from service.schemas.base import Strict
from service.schemas.fields import Identifier, Text


class SignInSchema(Strict):
    key = Text(required=True)


class NewKeySchema(Strict):
    name = Identifier(required=True)
    port = Identifier()
