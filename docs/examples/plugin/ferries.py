"""An example ship model. Its figures are made up: put your own in their place."""

from ship_models import Band, Range, Rule, ShipModel

LENGTHS = Range("loa_m", 100, 240)


def beam(loa_m: float) -> float:
    return 8 + 0.1 * loa_m


def depth(beam_m: float) -> float:
    return 0.55 * beam_m


MODEL = ShipModel(
    id="ferries",
    title="The ro-ro ships that call here",
    source="Made up, as an example",
    rules=(
        Rule("beam_m", ("loa_m",), beam, "ferries, beam line", Band(0.08, 0.1), types=("ro_ro",), ranges=(LENGTHS,)),
        Rule("depth_m", ("beam_m",), depth, "ferries, depth ratio", Band.either_way(0.15), types=("ro_ro",)),
    ),
)
