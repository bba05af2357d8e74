import os
import shutil
from typing import NamedTuple

import pytest
from hypothesis import settings

from concat_assets.project import Project, open_project
from concat_assets.store.store import Store
from concat_assets_tests.builders import concat

os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
for name in ("CONCAT_CONFIG", "CONCAT_DATA", "DAGSTER_HOME"):
    os.environ.pop(name, None)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


class Demo(NamedTuple):
    project: Project
    output: str


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "data")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """`concat demo`, run once. Tests only read it."""
    folder = tmp_path_factory.mktemp("demo")
    result = concat("demo", folder)
    assert result.returncode == 0, result.stderr
    return Demo(open_project(folder / "concat.toml"), result.stdout)


@pytest.fixture
def demo_copy(demo, tmp_path):
    """A project of its own, as `concat demo` leaves it."""
    folder = shutil.copytree(demo.project.config_path.parent, tmp_path / "demo", symlinks=True)
    return open_project(folder / "concat.toml")
