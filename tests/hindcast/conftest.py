import json

import pytest

from tests.support.studies import StudyFolder


@pytest.fixture
def study(tmp_path):
    return StudyFolder(tmp_path / "study")


@pytest.fixture
def hindcast(keelroom):
    """The command's result."""
    return lambda study, *words: keelroom("hindcast", study.path, *words, KEELROOM_PORTS_DIR=str(study.ports_dir))


@pytest.fixture
def reply(hindcast):
    def run(study, start_s, end_s):
        study.write(start_s, end_s)
        result = hindcast(study, "--json")
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    return run
