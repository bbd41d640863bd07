import pytest

from service.desk.configured import calculator_for
from service.settings import Settings
from ship_models.findings import InvalidInputError


def calculator_with(tmp_path, table):
    (tmp_path / "fleet.csv").write_text(table)
    return calculator_for(Settings(fleet_file=tmp_path / "fleet.csv"))


def test_the_register_beats_the_models_and_the_request_beats_the_register(tmp_path):
    calculator = calculator_with(tmp_path, "IMO;Type;LOA;Breadth;Draft;GM\nIMO9000001;LNG;315,2;50;12,5;4\n")
    ship = calculator.estimate({"ship": {"imo": 9000001, "beam_m": 49}})["ship"]
    sources = {name: (ship[name]["value"], ship[name]["source"]) for name in ("loa_m", "beam_m", "max_draught_m")}
    assert sources == {"loa_m": (315.2, "register"), "beam_m": (49, "given"), "max_draught_m": (12.5, "register")}
    assert ship["draught_m"]["source"] == ship["gm_m"]["source"] == "estimated"
    site = {"depth_m": 30, "water_level_m": 0}
    assert calculator.clearance({"ship": {"imo": 9000001}, "speed_kn": 5, "site": site})["verdict"] == "confirm"


@pytest.mark.parametrize("row", ["9000002,tanker,164", "9000001,tanker,40", ",tanker,40"])
def test_a_wrong_row_stops_the_start_with_its_line(tmp_path, row):
    with pytest.raises(InvalidInputError, match="line 3"):
        calculator_with(tmp_path, f"imo,type,beam\n9000001,tanker,42\n{row}\n")
