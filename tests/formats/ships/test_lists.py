import pytest

from service.desk.fleet import listed_ships, read_register
from service.errors import RefusedError, UnreadableError
from service.formats.ships.lists import ShipList
from service.formats.ships.type_names import type_named
from service.schemas.stored.uploads import TableOptions
from ship_models.findings import InvalidInputError
from tests.support.shared import ROOT


def ship(text):
    (row,) = ShipList(text.encode())
    assert row.fault is None
    return row.request["ship"]


@pytest.mark.parametrize(
    ("text", "loa_m", "draught_m"),
    [
        ("All dimensions are in feet\nLOA,Draft\n500,25", 152.4, 7.62),
        ("Units: ft\nLOA,Draft (m)\n500,8", 152.4, 8),
        ("Fleet list (imperial)\nLOA,Draft\n500,25", 152.4, 7.62),
        ("Drafts in feet, other dimensions in metres\nLOA,Draft\n150,25", 150, 7.62),
        ("Lengths in metres and draughts in feet\nLOA,Draft\n150,25", 150, 7.62),
        ("LOA,Draft\n500,25\nDimensions in feet", 152.4, 7.62),
        ("LOA,Draft,Units\n500,25,ft", 152.4, 7.62),
        ("LOA,Draft,Measured in\n500,25,feet", 152.4, 7.62),
        ("Lengths in feet\nLOA,Draft\n500,25", 152.4, 7.62),
        ("Maße in Fuß\nLOA,Draft\n500,25", 152.4, 7.62),
        ("Business unit: Gas\nLOA,Draft,Unit\n150,8,Fleet East", 150, 8),
        ("LOA,Draft,Draft unit\n150,25,feet", 150, 7.62),
        ("LOA,Unit,Draft,Unit\n150,m,25,ft", 150, 7.62),
        ("Ships in port, over 300 ft long\nLOA,Draft\n150,8", 150, 8),
    ],
)
def test_a_unit_in_a_title_or_a_column(text, loa_m, draught_m):
    assert ship(text) == {"loa_m": loa_m, "draught_m": draught_m}


@pytest.mark.parametrize(
    ("headings", "row", "draught_m"),
    [
        ("Draught,Present draught", "9,12", 12),
        ("Draft (actual),Draft", "9,12", 9),
        ("Draught,Reported Draught (m)", "9,", 9),
        ("Draught,Draught kind", "9,as declared", 9),
        ("Arrival draft,Departure draft", "9,12", 12),
        ("Design draught,currentDraught,Air draft", "9,12,40", 12),
    ],
)
def test_the_present_draught_goes_before_a_plain_one(headings, row, draught_m):
    assert ship(f"{headings}\n{row}")["draught_m"] == draught_m


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Dimensions in cubits\nLOA,Draft\n300,20", "cubits"),
        ("Draught,Loaded draught on leaving\n9,12", "Loaded draught on leaving.*draught_m"),
        ("Draught,Draft\n9,12", "Two columns"),
        ("DWT in thousands of tonnes\nDWT\n110", "thousands"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(RefusedError, match=words):
        ShipList(text.encode())


def test_a_row_whose_unit_is_not_known_is_a_fault():
    assert ["its unit" in (row.fault or "") for row in ShipList(b"Draft,Unit\n9,m\n30,\n30,codos")] == [
        False,
        True,
        True,
    ]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("Crude Oil Tanker; Chem/Prod Tanker; Suezmax; Asphalt/Bitumen Tanker; Tanker (crude); MR2", "tanker"),
        ("LNG Tanker; LNGC; LNG/C; Liquefied Natural Gas Carrier; Q-Max; lng_carrier", "lng_carrier"),
        ("LPG Tanker; LPG/Chemical Tanker; VLGC", "lpg_carrier"),
        ("Bulk Carrier; Ore Carrier; Capesize; Self Discharging Bulk Carrier", "bulk_carrier"),
        ("Container Ship (Fully Cellular); Containership; Post-Panamax container vessel", "container_ship"),
        ("Ro-Ro Cargo; RoPax; Vehicles Carrier; Ro-Ro/Passenger Ship; ro_ro", "ro_ro"),
        ("Passenger (Cruise) Ship; Cruise liner", "cruise_ship"),
        ("LNG-powered ferry; Gas tanker; LNG/LPG carrier; Container/Ro-Ro; Ore/Oil Carrier; Cargo", None),
        ("General cargo; General Cargo Ship; general_cargo; Multi-purpose vessel", "general_cargo"),
    ],
)
def test_the_usual_names_of_types(names, expected):
    assert [type_named(name) for name in names.split("; ")] == [expected or name for name in names.split("; ")]


def test_one_stray_byte_in_a_name_is_warned_of():
    ships = ShipList("name,beam\nŚwinoujście Ø".encode() + b"\xff,32")
    assert [(notice.code, "Line 2" in notice.message) for notice in ships.notices] == [("encoding_guessed", True)]


def test_it_says_what_it_understood(keelroom, tmp_path):
    (tmp_path / "ships.csv").write_text("Dimensions in feet\nType,Beam,Flag\nTanker,100,MT")
    said = keelroom("read", "ships", tmp_path / "ships.csv").stderr
    assert '"Beam" holds beam_m, in feet (from a title).\nNot used: "Flag".' in said


def test_the_register_names_a_response_table_beside_it(tmp_path):
    sample = next((ROOT / "docs/examples").glob("*responses*.csv"))
    (tmp_path / "own.csv").write_bytes(sample.read_bytes())
    register = tmp_path / "fleet.csv"
    register.write_text("imo,type,beam,responses\n9307839,tanker,44,own.csv")
    (listed,) = listed_ships(ShipList(register.read_bytes()), tmp_path)
    assert listed.declared.responses is not None
    (tmp_path / "own.csv").unlink()
    with pytest.raises(InvalidInputError, match=r"line 2.*own\.csv"):
        read_register(register)


def test_the_warnings_of_a_register_go_to_the_log(tmp_path, caplog):
    register = tmp_path / "fleet.csv"
    register.write_text("imo,type,beam,owner\n9307839,tanker,44,Nobody")
    read_register(register)
    assert caplog.messages == [f"The fleet register {register}: The column 'owner' is not used."]


def test_a_first_ship_called_mt_something_is_no_row_of_units():
    assert ship("Name,Type\nMT Rose,Tanker") == {"name": "MT Rose", "type": "tanker"}


@pytest.mark.parametrize(
    ("headings", "row", "draught_m"),
    [
        ("Draught,Sailing draft", "11.5,9.5", 11.5),
        ("Departure draught,Draught", "12,11.5", 12),
        ("Draught,Arrival draught,Departure draught", "12,10,9", 10),
        *((f"Draught,{each}", "11.5,9.5", 11.5) for each in ("Voyage draught", "AIS draught", "Deepest", "Live draft")),
        *((f"{each},Draught", "12,11.5", 12) for each in ("Voyage draught", "AIS draught", "Deepest")),
        ("Draught,AIS reported draught", "11.5,9.5", 11.5),
        *((f"Draught,{each}", "11.5,9.5", 11.5) for each in ("Next draught", "Previous draft (m)", "prevDraught")),
        ("Draught,ETA,ETD,ATA", "11.5,0600,4 Jan 18:00,2040-01-04", 11.5),
    ],
)
def test_a_port_calls_columns_hide_no_draught(headings, row, draught_m):
    assert ship(f"{headings}\n{row}") == {"draught_m": draught_m}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Alpha;150;25\nBeta;100;20", {"column": "name=#1|draught_m=#3", "unit": "ft", "where": "#1=alpha"}),
        ("Laiva,Syväys (ft)\nAlpha,25", {"column": "name=Laiva|draught_m=#2"}),
        ("Name,Draught,Loaded draught on leaving\nAlpha,5,7.62", {"column": "Loaded draught on leaving"}),
        ("Name,Draught,Draught limit,Beam\nAlpha,7.62,14,-1", {"ignore": "Draught limit", "no_data": "-1"}),
    ],
)
def test_the_options_for_columns(text, options):
    (row,) = ShipList(text.encode(), options=TableOptions(**options))
    assert (row.request["ship"], row.fault) == ({"name": "Alpha", "draught_m": 7.62}, None)


def test_one_refusal_names_every_doubtful_heading():
    with pytest.raises(RefusedError, match=r"'Wind' needs its unit.*'Lenght'.*--ignore.*'Draugth'"):
        ShipList(b"Name,Wind,Lenght,Draugth\nAlpha,10,30,9")


def test_a_deeper_draught_of_another_call_is_left_out_aloud_and_is_never_the_only_one():
    ships = ShipList(b"Draught,Next draught\n9,12")
    assert [row.request["ship"] for row in ships] == [{"draught_m": 9}]
    assert "'Next draught' is assumed to be for another call" in ships.notices[0].message
    with pytest.raises(UnreadableError, match="Next draught"):
        ShipList(b"Name,Next draught\nAlpha,12")
