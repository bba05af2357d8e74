import os

import pytest
from hypothesis import settings

from concat_assets.store.store import Store

os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
for name in ("CONCAT_CONFIG", "CONCAT_DATA", "DAGSTER_HOME"):
    os.environ.pop(name, None)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "data")
