"""The public reference files. They are not part of the repository, so what needs them skips without them."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
DATA = Path(os.environ.get("KEELROOM_TEST_DATA", ROOT.parent / "shared" / "data"))


def reference(name):
    if not DATA.is_dir():
        pytest.skip("the reference data is not there: see KEELROOM_TEST_DATA in docs/contributors/architecture.md")
    return DATA / name
