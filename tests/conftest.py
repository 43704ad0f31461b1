import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.support import skip_outside_ci

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def paper_data():
    """The folder that holds the paper's data sets."""
    folder = os.environ.get("TREEFIT_DATA_DIR")
    if not folder or not (Path(folder) / "airport.p").exists():
        skip_outside_ci("TREEFIT_DATA_DIR does not hold the paper's data sets")
    return Path(folder)
