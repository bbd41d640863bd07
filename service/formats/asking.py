"""One refusal for all the options that a file needs, so that the user need not try once for each."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from service.errors import RefusedError, UnreadableError
from service.schemas.stored.uploads import TableOptions

_Options = TypeVar("_Options", bound=TableOptions)
_LISTS = ("column", "where", "ignore", "drop")


class OptionNeededError(UnreadableError):
    """`field` is the option. With `trial` as its value, the reader can go on and find what else is missing."""

    def __init__(self, message: str, field: str, trial: object) -> None:
        super().__init__(message, field)
        self.trial = trial


def with_all_else(first: OptionNeededError, read: Callable[[_Options], object], options: _Options) -> UnreadableError:
    """A refusal that names no option is left out, as a trial value may be its cause."""
    asked: dict[str, RefusedError] = {}
    error: RefusedError = first
    while error.field and error.field not in asked:
        asked[error.field] = error
        if isinstance(error, OptionNeededError):
            given = getattr(options, error.field)
            trial = f"{given}|{error.trial}" if given and error.field in _LISTS else error.trial
            options = replace(options, **{error.field: trial})  # type: ignore[arg-type]
            try:
                read(options)
            except RefusedError as following:
                error = following
    return UnreadableError(" ".join(map(str, asked.values())), first.field)
