"""The usual names of types of ship and of containment, as registers and AIS websites give them."""

import re

from service.formats.tables.headings import plain_words

_TYPES = {
    # For each type: (a word that names it, the other words that may stand with that)
    "lng_carrier": ("lng|lngc|liquefied natural gas|q ?(flex|max)|fsru", "gas|tanker|liquefied|membrane|moss"),
    "lpg_carrier": ("lpg|vlgc|liquefied petroleum gas|ethylene", "gas|tanker|liquefied|chemical|ammonia|refrigerated"),
    "tanker": (
        "tankers?|tank ?ship|vlcc|ulcc|aframax|suezmax|lr[12]|mr[12]?|crude|(chemical|products?|oil) carrier",
        "oil|crude|prod|products?|chem|chemicals?|asphalt|bitumen|shuttle|parcel|clean|dirty|bunkering|petroleum|edible"
        "|imo [123]|hazard [a-d]|major|minor|hazardous category [a-d]",
    ),
    "bulk_carrier": (
        "bulk|bulker|bulkcarrier|ore|vloc|capesize|(handy|supra|ultra|kamsar|newcastle)max",
        "dry|cargo|self|discharging|unloading|iron|coal|geared|gearless",
    ),
    "container_ship": ("containers?|containership|boxship|ulcv|ulcs", "cargo|fully|cellular|feeder"),
    "ro_ro": ("ro ?ro|ro ?pax|roll on roll off|pcc|pctc|vehicles?|car", "cargo|passenger|ferry|pure|truck|freight"),
    "cruise_ship": ("cruise|cruiseship", "passengers?|liner"),
    "general_cargo": ("general cargo|multi ?purpose|mpp|mpv", "dry|cargo"),
    "other": ("other", "other"),
}
_ANY_TYPE = "ships?|vessel|carrier|and|very|ultra|large|class|type|handy|handysize|(post ?|neo ?|new )?panamax"
_CONTAINMENTS = {
    "membrane": r"(gtt )?(membrane|mark iii|no ?96)",
    "moss": r"moss( rosenberg)?|spherical",
    "type_c": r"(type ?)?c",
}


def type_named(text: str) -> str:
    """Each word must fit: an "LNG-powered ferry" is no gas carrier. A name that is not known comes back as it is."""
    words = " ".join(plain_words(text).replace("/", " ").replace("lng c ", "lngc ").split())
    for name, (naming, others) in _TYPES.items():
        rest = re.sub(
            rf"\b({naming}|{others}|{_ANY_TYPE})\b", "", words.removesuffix(" c") if "lng" in words else words
        )
        if re.search(rf"\b({naming})\b", words) and not rest.strip():
            return name
    return text


def containment_named(text: str) -> str:
    return next((name for name, pattern in _CONTAINMENTS.items() if re.fullmatch(pattern, plain_words(text))), text)
