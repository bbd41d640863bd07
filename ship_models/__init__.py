"""What a ship is, and how to estimate the particulars that it did not report.

The names below are the public interface, for the authors of plugins (docs/contributors/plugins.md). All else is
internal.
"""

from ship_models.conformance import PluginError, check_model
from ship_models.contract import Band, Range, Rule, ShipModel

__all__ = ["Band", "PluginError", "Range", "Rule", "ShipModel", "check_model"]
