"""What a calculation has to say besides its numbers: warnings, and reasons to refuse."""

import math
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Notice(NamedTuple):
    """A warning, a doubt, the cause of a verdict or an alert.

    `code` is stable for programs; `message` gives the value, the limit and the remedy. It holds from `start_s` to
    `end_s`, and for the cases or points of a calculation that `where` picks.
    """

    code: str
    message: str
    field: str | None = None
    start_s: float = -math.inf
    end_s: float = math.inf
    where: "bool | np.bool_ | NDArray[np.bool_]" = True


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
