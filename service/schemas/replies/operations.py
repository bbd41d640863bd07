"""The replies of the probes, of signing in, and of every error."""

from typing import NotRequired, TypedDict

from service.schemas.replies.terms import KeyName, Release


class HealthReply(TypedDict):
    """The service is running."""

    status: str
    """`ok` from /healthz, and `ready` from /readyz."""
    version: Release


class SessionReply(TypedDict):
    """Who is signed in."""

    keys_required: bool
    """Whether the service has access keys, so that each request needs one."""
    demo: bool
    """Whether the service is running the demonstration."""
    version: Release
    name: NotRequired[KeyName]
    role: NotRequired[str]
    """The key's role: `read`, `pilot` or `operator`."""
    port: NotRequired[str]
    """The id of the only port that the key is for. It is left out if the key is for all ports."""


class FaultReply(TypedDict):
    """One thing that is wrong with the request."""

    field: str
    """The path of the field, such as `ship.beam_m` or `tugs.0.pull_t`. It is empty if no single field is wrong."""
    message: str
    """What is wrong with the field."""


class ProblemReply(TypedDict):
    """An error, as an RFC 9457 problem."""

    type: str
    """Always `about:blank`."""
    title: str
    """The name of the HTTP status."""
    status: int
    """The HTTP status."""
    detail: str
    """All the errors in one text."""
    errors: list[FaultReply]
    """Each thing that is wrong, up to 20."""
