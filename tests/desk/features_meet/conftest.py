import pytest

from tests.support.harbour import Harbour

LIMITS = "max_beam_m = 51"


@pytest.fixture
def port(tmp_path, clock):
    """Opens the harbour with more in its file. Opening it again is a restart."""
    started = []

    def start(keys="", limits="", gauges="", berth="", bar_m=12.8, whole=""):
        def edit(text):
            if whole:
                return whole
            text = text.replace(LIMITS, LIMITS + limits).replace(
                "datum_offset_m = 0 }", "datum_offset_m = 0 }" + gauges
            )
            return f"{keys}\n{text}\n" + (f"berth = {{ {berth} }}" if berth else "")

        started.append(Harbour(tmp_path, f"sqlite:///{tmp_path}/keelroom.db", clock, bar_m, edit))
        return started[-1]

    yield start
    for each in started:
        each.desk.database.close()
