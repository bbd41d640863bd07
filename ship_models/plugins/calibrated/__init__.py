"""The default estimate: the papers' formulas, corrected against real ships and adjusted to what the ship reported."""

from ship_models.contract import ShipModel
from ship_models.plugins.calibrated.corrections import FITTED, Corrections
from ship_models.plugins.calibrated.deadweight_carriers import deadweight_carrier_rules
from ship_models.plugins.calibrated.gas_carriers import gas_carrier_rules


def calibrated_model(corrections: Corrections) -> ShipModel:
    return ShipModel(
        id="calibrated",
        title="The papers, corrected against real ships",
        source="Duru, Dong and Kristensen, with corrections fitted by this project (docs/methods/ship-models.md)",
        priority=90,
        rules=(*gas_carrier_rules(corrections), *deadweight_carrier_rules(corrections)),
    )


MODEL = calibrated_model(FITTED)
