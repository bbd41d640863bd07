"""The trade's words for the keys of a reply."""

_ALLOWANCES = {
    "sounding": "survey tolerance",
    "water_level_error": "height of tide error",
    "density": "fresh water allowance",
    "list": "list reserve Δ7",
}
SOURCES = {"ais": "AIS", "register": "fleet register"}


def allowance_name(key: str) -> str:
    return _ALLOWANCES.get(key, key.replace("_", " "))
