"""The fleet register: the port's own table of known ships."""

from collections.abc import Iterable
from dataclasses import replace

from ship_models.findings import invalid
from ship_models.ship import DeclaredParticulars
from ship_models.vocabulary import TERMS


class FleetRegister:
    """Design particulars by IMO number. The figures of a voyage are left out: they say nothing of the next one."""

    def __init__(self, ships: Iterable[DeclaredParticulars] = ()) -> None:
        self._ships = {ship.imo: ship for ship in ships if ship.imo}

    def fill(self, declared: DeclaredParticulars) -> DeclaredParticulars:
        """The report with its gaps filled from the register. It needs a type, its own or the register's."""
        known = self._ships.get(declared.imo) if declared.imo else None
        if known is None:
            if not declared.type:
                raise invalid(
                    "ship.type", "The ship type is required, unless the ship's IMO number is in the fleet register."
                )
            return declared
        design = {name: value for name, value in known.values.items() if TERMS[name].group == "design"}
        return replace(
            declared.filled_from(design, "register"),
            type=declared.type or known.type,
            containment=declared.containment or known.containment,
            name=declared.name or known.name,
            mmsi=declared.mmsi or known.mmsi,
            responses=declared.responses or known.responses,
        )
