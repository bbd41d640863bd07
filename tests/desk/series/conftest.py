import pytest

from tests.support.bar import Bar


@pytest.fixture
def open_bar(tmp_path, clock):
    opened = []

    def open_(database_url=f"sqlite:///{tmp_path}/bar.db", **port):
        opened.append(Bar(tmp_path, database_url, clock, **port))
        return opened[-1]

    yield open_
    for each in opened:
        each.desk.database.close()


@pytest.fixture
def bar(open_bar):
    return open_bar()
