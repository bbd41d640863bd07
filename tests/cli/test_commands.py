import csv
import io
import json

import click
import pytest
from openpyxl import Workbook

from service.cli import main
from tests.support.shared import ROOT

EXAMPLES = ROOT / "docs/examples"
SHEET = """Arrivals, week 2

NAME;IMO;Type;Capacity (m³);Draft (ft);GM
=HYPERLINK("x");IMO9307839;LNG carrier;216.000;39,5;5,3
[bold]Wide;;LNG;174 000;40;oops

Świt;9000001;lpg;38000;−3;
Last;;Tanker;50000;30;2
"""


def test_check_rounds_reserves_up(keelroom):
    table = keelroom("check", EXAMPLES / "q-flex.json").stdout
    assert "Δ7: 0.22 m" in table
    assert [line.split()[1] for line in table.splitlines() if line.startswith(" tugs")] == ["0.10"]


def test_check_takes_toml_and_gives_a_clearance_where_there_is_a_site(keelroom, tmp_path):
    (tmp_path / "spot").write_text(
        'speed_kn = 0\n[ship]\ntype = "tanker"\nbeam_m = 32\ndraught_m = 10\n'
        "[site]\ndepth_m = 12.009\nwater_level_m = 0"
    )
    assert json.loads(keelroom("check", tmp_path / "spot", "--json").stdout)["net_ukc_m"] == 1.859
    assert "1.85" in keelroom("check", tmp_path / "spot").stdout


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1250"])
def test_a_sheet_is_read_and_a_bad_row_does_not_stop_the_others(keelroom, tmp_path, encoding):
    (tmp_path / "ships.csv").write_text(
        SHEET.replace("³", "3").replace("−", "-") if encoding == "cp1250" else SHEET, encoding
    )
    result = keelroom("read", "ships", tmp_path / "ships.csv")
    first, last = json.loads(result.stdout)
    assert first == {
        "type": "lng_carrier",
        "name": '=HYPERLINK("x")',
        "imo": 9307839,
        "capacity_m3": 216_000,
        "draught_m": 12.0396,
        "gm_m": 5.3,
    }
    assert (last["name"], result.exit_code) == ("Last", 2)
    assert "line 5: GM: 'oops' is not a number" in result.stderr
    assert "line 7: draught_m" in result.stderr
    assert ("read as cp1250" in result.stderr) == (encoding == "cp1250")


def test_check_gives_a_row_per_ship_in_each_form(keelroom, tmp_path):
    book = Workbook()
    for line in SHEET.replace("=HYPERLINK", "@SUM").splitlines():
        book.active.append(line.split(";"))
    book.save(tmp_path / "arrivals.xlsx")
    words = "check", tmp_path / "arrivals.xlsx", "--conditions", EXAMPLES / "q-flex.json"
    rows = json.loads(keelroom(*words, "--json").stdout)
    assert [(row["line"], "error" in row) for row in rows] == [(4, False), (5, True), (7, True), (8, False)]
    assert rows[0]["components"]["tugs"]["force_t"] == 141.4214
    assert next(csv.DictReader(io.StringIO(keelroom(*words, "--csv").stdout)))["name"] == '\'@SUM("x")'
    table = keelroom(*words).stdout
    assert "[bold]Wide" in table
    assert "Świt" in table


def test_a_rows_own_conditions_go_before_the_shared_ones(keelroom, tmp_path):
    (tmp_path / "ships.csv").write_text(
        "type,dwt,draught,speed,wind (kn),water depth,tide\ntanker,50000,11,5,0,12,0.4\n"
    )
    (row,) = json.loads(
        keelroom("check", tmp_path / "ships.csv", "--conditions", EXAMPLES / "q-flex.json", "--json").stdout
    )
    assert (row["gross_ukc_m"], row["allowances"]["list"]["components"]["wind"]["reserve_m"]) == (1.4, 0)


@pytest.mark.parametrize(
    ("heading", "words"),
    [("draugth_m", "Did you mean draught_m"), ("GMt (m)", "gm_m"), ("Beam (t)", "unit"), ("Breadth", "Two columns")],
)
def test_a_doubtful_heading_never_turns_into_an_estimate(keelroom, tmp_path, heading, words):
    (tmp_path / "ships.csv").write_text(f"type,{'beam' if words == 'Two columns' else 'dwt'},{heading}\ntanker,30,3\n")
    result = keelroom("read", "ships", tmp_path / "ships.csv")
    assert (result.exit_code, words in result.stderr) == (2, True)


def test_ship_takes_words_and_models(keelroom):
    reply = json.loads(keelroom("ship", "lpg_carrier", "capacity_m3=3500", "--model", "duru", "--json").stdout)
    assert round(reply["ship"]["loa_m"]["value"], 2) == 102.39


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("check", "nowhere.json"), "cannot be read"),
        (("ship", "lng_carrier", "beam_m=164"), "feet"),
        (("plan", EXAMPLES / "ship.toml", "--port", "atlantis"), "The ports are"),
        (("plan", EXAMPLES / "ship.toml", "--port", "tidewater", "--from", "2027-01-04"), "offset"),
        (("read", "water-level", EXAMPLES / "levels.csv", "--tz", "UTC"), "--datum-offset-m"),
        (("replay", 1), "no database"),
        (("keys", "create", "a b", "--role", "read"), "letter or digit"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(keelroom, words, message):
    result = keelroom(*words)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_plan_makes_no_database(keelroom, tmp_path):
    assert "GO" in keelroom("plan", EXAMPLES / "ship.toml", "--port", "tidewater").stdout
    assert list(tmp_path.iterdir()) == []


def test_keys_are_listed_without_their_secrets(keelroom):
    secret = keelroom("keys", "create", "feed", "--role", "operator").stdout.strip()
    assert keelroom("keys", "create", "feed", "--role", "read").exit_code == 2
    assert [keelroom("keys", "revoke", "feed").exit_code for _ in range(2)] == [0, 2]
    listing = keelroom("keys", "list").stdout
    assert ("operator" in listing, secret in listing) == (True, False)


def commands_of(group, words=()):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        yield (*words, name), command
        if isinstance(command, click.Group):
            yield from commands_of(command, (*words, name))


def test_every_option_has_help_which_names_its_unit():
    units = {"-m": "metres", "-kn": "knots", "-deg": "degrees", "-h": "hours", "-s": "seconds"}
    for words, command in commands_of(main):
        assert command.help, words
        for option in (each for each in command.params if isinstance(each, click.Option)):
            flag, said = option.opts[0], (option.help or "").lower()
            assert said.partition("[default")[0], (words, flag)
            assert all(unit in said for end, unit in units.items() if flag.endswith(end)), (words, flag)
