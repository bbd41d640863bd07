"""What must be added to a file's levels to refer them to chart datum."""

from typing import NamedTuple

from service.formats.asking import OptionNeededError
from service.formats.series.wording.meanings import words_of
from service.formats.series.wording.vocabulary import CHART_DATUM, GAUGE_ZERO
from service.schemas.replies.port.understood import Fact, Origin
from service.schemas.stored.uploads import SeriesOptions


class Offset(NamedTuple):
    metres: float
    origin: Origin


def datum_called(name: str) -> str:
    """One name for each datum, however it is spelled. One that is not known keeps its words, in capitals."""
    words = [word for word in words_of(name) if not word.has("above") and not word.has("unit")]
    known = {datum for word in words if (datum := word("datum"))}
    return known.pop() if len(known) == 1 else " ".join(word.text for word in words).upper()


def offset_to_chart_datum(datum: Fact | None, options: SeriesOptions) -> Offset:
    gauge = options.gauge
    if options.datum_offset_m is not None:
        return Offset(options.datum_offset_m, "option")
    if datum and datum.value == CHART_DATUM:
        return Offset(0.0, datum.origin)
    if gauge is None or gauge.datum_offset_m is None:
        remedy = "Give datum_offset_m (--datum-offset-m), here or in the port file."
        raise OptionNeededError(
            f"The offset from these heights to chart datum is not known. {remedy}", "datum_offset_m", 0.0
        )
    if datum and datum.value != (datum_called(gauge.datum) if gauge.datum else GAUGE_ZERO):
        raise OptionNeededError(
            f"The file's heights are above {datum.value}, but the gauge's offset is not marked as being for that "
            f'datum. Give datum_offset_m, or set datum = "{datum.value}" on the gauge.',
            "datum_offset_m",
            0.0,
        )
    return Offset(gauge.datum_offset_m, "gauge")
