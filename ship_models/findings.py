"""What a calculation has to say besides its numbers: warnings, and reasons to refuse."""

from typing import NamedTuple


class Notice(NamedTuple):
    """A warning. `code` is stable for programs; `message` gives the value, the limit and the remedy."""

    code: str
    message: str
    field: str | None = None


class Problem(NamedTuple):
    field: str
    message: str

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


class InvalidInputError(Exception):
    """The input is impossible, or too little to compute from."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__("; ".join(map(str, problems)))
        self.problems = problems


class TooLittleKnownError(InvalidInputError):
    """Nothing is wrong with what was given, but a particular is needed that no model can give."""


def invalid(field: str, message: str) -> InvalidInputError:
    return InvalidInputError(Problem(field, message))
