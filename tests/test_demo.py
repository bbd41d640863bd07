from service.demo import traffic
from service.demo.desk import DemoDesk
from service.settings import Settings
from tests.support.harbour import codes_of
from tests.support.ships import HOUR


def test_the_demonstration_tells_its_story_and_goes_on(tmp_path, clock):
    desk = DemoDesk(Settings(f"sqlite:///{tmp_path}/demo.db", demo=True), clock)
    traffic.fill(desk)

    def shown():
        arrivals = [each for port in desk.ports for each in desk.board(port.id, None)["arrivals"]]
        return {each["ship"]["name"].removeprefix("Demo "): each for each in arrivals}

    first = shown()
    assert {name: (each["verdict"], codes_of(each["alerts"])) for name, each in first.items()} == {
        **dict.fromkeys(("Petrel", "Tern", "Albatross", "Eider"), ("go", [])),
        "Gannet": ("no_go", ["approval_not_met"]),
        "Fulmar": ("confirm", []),
        "Skua": ("confirm", ["deeper_than_declared"]),
        "Cormorant": ("no_go", ["too_fast"]),
    }
    for step_s in (HOUR, 20):
        clock.now_s += step_s
        desk.refresh()
    again = shown()["Petrel"]
    assert (again["id"] != first["Petrel"]["id"], again["state"], again["verdict"]) == (True, "under_way", "go")
    desk.database.close()
