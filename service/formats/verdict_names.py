"""How a verdict is written for a person: on a terminal, in a report and in an RTZ file."""

from service.spot.doubts import Verdict

VERDICT_NAMES = {str(verdict): verdict.label for verdict in Verdict}
"""By the verdict's value in a reply, which is `str` of a `Verdict`."""
