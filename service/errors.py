"""Refusals besides invalid input. Each knows its HTTP status; the command line prints it and exits with 2."""

from typing import ClassVar


class RefusedError(Exception):
    status: ClassVar[int]

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class UnreadableError(RefusedError):
    status = 400


class UnidentifiedError(RefusedError):
    status = 401


class ForbiddenError(RefusedError):
    status = 403


class NotFoundError(RefusedError):
    status = 404


class StalledError(RefusedError):
    status = 408


class ConflictError(RefusedError):
    status = 409


class ChangedMeanwhileError(RefusedError):
    status = 412


class TooLargeError(RefusedError):
    status = 413


class VersionNeededError(RefusedError):
    status = 428


class UnavailableError(RefusedError):
    status = 503
