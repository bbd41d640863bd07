"""The calculator that the settings describe. It stands apart from the desk, so that it imports no database code."""

from service.desk.calculator import Calculator
from service.desk.fleet import read_register
from service.desk.ports import Adjustment, Ports
from service.settings import Settings
from ship_models.discovery import installed_models


def calculator_for(settings: Settings, adjusted: Adjustment | None = None) -> Calculator:
    ports = Ports(settings.ports_dir, settings.bundled_ports, adjusted)
    return Calculator(installed_models(), read_register(settings.fleet_file), ports)
