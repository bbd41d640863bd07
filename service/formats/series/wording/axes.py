"""The axis of a signed current, as a heading or a title states it."""

import re

_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
POINTS = {name: 22.5 * index for index, name in enumerate(_COMPASS.split())}
POINTS |= {"NORTH": 0.0, "EAST": 90.0, "SOUTH": 180.0, "WEST": 270.0}

_BEARING = rf"(\d{{1,3}}(?:\.\d+)?|\b(?:{'|'.join(POINTS)}))(?:wards?)?(?: ?(?:°|deg(?:rees)?) ?(?:t|true)?)?(?![\w/])"
_BETWEEN = r"(?:[^\w.;]|direction|dir|axis|is|sets?|setting|to|towards?|the|along|values?|speeds?|flood|ebb){0,20}?"
_AXES = {
    name: re.compile(rf"(?:{words}){_BETWEEN}{_BEARING}", re.IGNORECASE)
    for name, words in (("positive", r"positive|\+ ?ve|\+(?= ?=| to)|axis|along"), ("flood", "flood"), ("ebb", "ebb"))
}
_POSITIVE, _NEGATIVE = r"(?:positive|\+ ?ve|\+)", r"(?:negative|- ?ve)"
_EBB_IS_POSITIVE = re.compile(
    rf"(?:{_POSITIVE}[ =:]*(?:is |on |for |the )*ebb|ebb[ =:]*(?:is )?{_POSITIVE}"
    rf"|{_NEGATIVE}[ =:]*(?:is |on |for |the )*flood|flood[ =:]*(?:is )?{_NEGATIVE})(?! ?(?:flood|ebb))",
    re.IGNORECASE,
)


def axes_in(text: str) -> dict[str, float]:
    """Where the current sets when it is `positive`, on the `flood` and on the `ebb`, as far as that is said."""
    found = {name: match[1].upper() for name, pattern in _AXES.items() if (match := pattern.search(text))}
    return {name: POINTS[bearing] if bearing in POINTS else float(bearing) for name, bearing in found.items()}


def is_ebb_positive(text: str) -> bool:
    return bool(_EBB_IS_POSITIVE.search(text))


def without_axes(heading: str) -> str:
    for pattern in _AXES.values():
        heading = pattern.sub(" signed ", heading)
    return heading
