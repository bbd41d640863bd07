"""The fleet register: the port's own table of known ships."""

from collections.abc import Iterable
from dataclasses import replace

from ship_models.findings import invalid
from ship_models.ship import Report
from ship_models.vocabulary import TERMS


class FleetRegister:
    """Design particulars by IMO number. The figures of a voyage are left out: they say nothing of the next one."""

    def __init__(self, ships: Iterable[Report] = ()) -> None:
        self._ships = {ship.imo: ship for ship in ships if ship.imo}

    def fill(self, report: Report) -> Report:
        """The report with its gaps filled from the register. It needs a type, its own or the register's."""
        known = self._ships.get(report.imo) if report.imo else None
        if known is None:
            if not report.type:
                raise invalid("ship.type", "This is required, unless her IMO number is in the fleet register.")
            return report
        design = {name: value for name, value in known.values.items() if TERMS[name].group == "design"}
        return replace(
            report.filled_from(design, "register"),
            type=report.type or known.type,
            containment=report.containment or known.containment,
            name=report.name or known.name,
            mmsi=report.mmsi or known.mmsi,
            responses=report.responses or known.responses,
        )
