"""The trade's words for the keys of a reply."""

_ALLOWANCES = {
    "sounding": "survey tolerance",
    "water_level_error": "height of tide error",
    "density": "fresh water allowance",
    "list": "list reserve Δ7",
}
CRITERIA = {"net": "net UKC", "gross": "gross UKC", "manoeuvring": "manoeuvrability margin"}
SOURCES = {"ais": "AIS", "register": "fleet register"}


def allowance_name(key: str) -> str:
    return _ALLOWANCES.get(key, key.replace("_", " "))
