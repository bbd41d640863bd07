"""Access keys, as users enter them."""

from service.schemas.base import Strict
from service.schemas.fields import Identifier, Text


class SignInSchema(Strict):
    key = Text(about="The access key, as `keelroom keys create` printed it.", required=True)


class NewKeySchema(Strict):
    name = Identifier(required=True)
    port = Identifier()
