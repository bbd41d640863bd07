"""The replies of the probes, of signing in, and of every refusal."""

from typing import NotRequired, TypedDict


class HealthReply(TypedDict):
    status: str
    version: str


class SessionReply(TypedDict):
    keys_required: bool
    demo: bool
    version: str
    name: NotRequired[str]
    role: NotRequired[str]
    port: NotRequired[str]


class FaultReply(TypedDict):
    field: str
    message: str


class ProblemReply(TypedDict):
    """An RFC 9457 problem."""

    type: str
    title: str
    status: int
    detail: str
    errors: list[FaultReply]
