"""The verdicts of some stays."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, anywhere
from service.spot.doubts import capped, is_a_doubt, verdict_of
from ship_models.findings import Notice

CANNOT_WAIT = "cannot_wait_afloat"


class StayVerdicts:
    """Each of `causes` picks the stays that it holds for. A margin is infinite where nothing is known of it."""

    def __init__(self, causes: list[Notice], margin_m: Array, margin_low_m: Array) -> None:
        self.causes = [cause for cause in causes if anywhere(cause.where)]
        self.margin_m, self.margin_low_m = margin_m, margin_low_m

    def and_also(self, *causes: Notice) -> "StayVerdicts":
        return StayVerdicts([*self.causes, *causes], self.margin_m, self.margin_low_m)

    @property
    def doubts(self) -> list[Notice]:
        return list(filter(is_a_doubt, self.causes))

    @cached_property
    def verdicts(self) -> NDArray[np.int8]:
        return capped(np.zeros(len(self.margin_m), dtype=np.int8), self.causes)

    @cached_property
    def budget_verdicts(self) -> NDArray[np.int8]:
        """Before the doubts about the inputs. A wait that the ship's draught does not allow is among them."""
        of_the_budget = (cause for cause in self.causes if cause.code == CANNOT_WAIT or not is_a_doubt(cause))
        return capped(np.zeros(len(self.margin_m), dtype=np.int8), of_the_budget)

    def cause_of(self, stay: int) -> Notice:
        """Of one that is not go."""
        holding = (cause for cause in self.causes if np.broadcast_to(cause.where, self.verdicts.shape)[stay])
        return max(holding, key=verdict_of)._replace(where=True)
