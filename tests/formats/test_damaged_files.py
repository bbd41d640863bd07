"""Each reader, fed cut and scrambled files, gives a result or a clear refusal."""

import io
from contextlib import suppress
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from service.desk.fleet import listed_ships
from service.errors import RefusedError
from service.formats.documents import parse_document
from service.formats.routes.reader import read_route
from service.formats.series.reader import SeriesOptions, read_series
from service.formats.ships.ais import read_ais
from service.formats.ships.lists import ShipList
from service.schemas.port.ports import PortSchema
from ship_models.findings import InvalidInputError
from tests.formats.routes.test_reader import RTZ, zipped
from tests.formats.series.test_agencies import LEVELS
from tests.support.nmea import particulars, position
from tests.support.shared import ROOT

OPTIONS = SeriesOptions(tz="Europe/Warsaw", unit="m", datum_offset_m=0)
level = partial(read_series, "water_level", options=OPTIONS)


def ships(data):
    return list(listed_ships(ShipList(data)))


def workbook():
    book, file = Workbook(), io.BytesIO()
    book.active.append(["name", "type", "beam"])
    book.active.append(["A", "tanker", 32])
    book.save(file)
    return file.getvalue()


SAMPLES = {
    "table": (
        level,
        b'Date;Time;"Level (cm)";Type\n30.10.2027;23:30;1,5;H\n31.10.2027;01:30;-2;L\n31.10.2027;09:30;12;H\n',
    ),
    "noaa": (level, b'{"data": [{"t": "2027-01-01 00:00", "v": "1.7"}, {"t": "2027-01-01 00:06", "v": "1.8"}]}'),
    "open-meteo": (
        partial(read_series, "waves", options=OPTIONS),
        b'{"utc_offset_seconds": 0, "hourly": {"time": [1793577600, 1793581200], '
        b'"wave_height": [1, null], "wave_period": [5, 6]}}',
    ),
    "ndbc": (
        partial(read_series, "wind", options=OPTIONS),
        b"#YY MM DD hh mm WDIR WSPD\n#yr mo dy hr mn degT m/s\n2022 06 05 13 00 280 3.0\n",
    ),
    "titles": (
        level,
        b"Datum: CD; units: cm\nTime zone,CET\nDate (dd/mm/yyyy),Time,Observed,Surge,QC\n"
        b"30/10/2027,23:30,-99,1M,1\n,23:40,5,2,4\n,23:50,7,2,1\n",
    ),
    "rijkswaterstaat": (level, LEVELS["Rijkswaterstaat"][0].encode()),
    "noos": (level, LEVELS["NOOS"][0].encode()),
    "bodc": (level, LEVELS["BODC"][0].encode()),
    "ships": (ships, b'Name,IMO,Type,Draft (ft),DWT\n"A, B",IMO9307839,LNG,38,"81,000"\n'),
    "xlsx": (ships, workbook()),
    "ais": (read_ais, "\n".join([*particulars(1), *position(1, 54, 14, time_s=1_800_000_000)]).encode()),
    "rtz": (read_route, RTZ.encode()),
    "rtzp": (read_route, zipped(a_rtz=RTZ)),
    "port": (
        lambda data: PortSchema().read(parse_document(data)),
        (ROOT / "service/ports/tidewater.toml").read_bytes(),
    ),
}
NOISE = st.one_of(
    st.binary(max_size=3),
    st.sampled_from([*(bytes([c]) for c in b'0912.,;:-+/"\n []{}e'), b"1e999", b"null", b"\xc2\xb2"]),
)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=100)
@given(
    edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), NOISE), min_size=1, max_size=4),
    cut=st.none() | st.floats(0, 1),
)
def test_a_result_or_a_refusal(name, edits, cut):
    reader, data = SAMPLES[name]
    assert reader(data)
    for share, removed, inserted in edits:
        at = int(share * len(data))
        data = data[:at] + inserted + data[at + removed :]
    with suppress(RefusedError, InvalidInputError):
        reader(data if cut is None else data[: int(cut * len(data))])
