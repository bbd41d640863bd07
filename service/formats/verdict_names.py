"""How a verdict is written for a person: on a terminal, in a report and in an RTZ file."""

VERDICT_NAMES = {"go": "GO", "confirm": "TO CONFIRM", "unknown": "UNKNOWN", "no_go": "NO GO"}
"""By the verdict's value in a reply, which is `str` of a `Verdict`."""
