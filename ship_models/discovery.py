"""The built-in models, and those that other packages install."""

from importlib.metadata import entry_points

from ship_models.conformance import PluginError, check_model
from ship_models.contract import ShipModel
from ship_models.plugins import (
    calibrated,
    dong,
    duru,
    giernalczyk,
    hydrostatics,
    kristensen,
    stability,
    typical,
    windage,
)

ENTRY_POINT_GROUP = "keelroom.ship_models"
BUILT_IN = tuple(
    plugin.MODEL
    for plugin in (calibrated, hydrostatics, typical, stability, windage, giernalczyk, dong, duru, kristensen)
)


def installed_models() -> tuple[ShipModel, ...]:
    """Every model, checked. A broken plugin is never skipped: the estimates would change without notice."""
    models = {model.id: model for model in BUILT_IN}
    for entry_point in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda point: point.name):
        try:
            model = entry_point.load()
            check_model(model)
            if model.id in models:
                raise PluginError(f"another model has the id {model.id!r}")
        except Exception as error:
            reason = error if isinstance(error, PluginError) else repr(error)
            raise PluginError(
                f"The ship model {entry_point.name!r} ({entry_point.value}) is broken: {reason}"
            ) from error
        models[model.id] = model
    return tuple(models.values())
