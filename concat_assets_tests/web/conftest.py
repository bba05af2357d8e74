import pytest

from concat_assets_tests.web import consortium
from concat_assets_tests.web.serving import serving
from concat_assets_tests.web.visitor import Visitor


@pytest.fixture(scope="session")
def published(tmp_path_factory):
    """Tests only read it."""
    return consortium.build(tmp_path_factory.mktemp("consortium"))


@pytest.fixture(scope="module")
def reader(published):
    with serving(published) as url:
        yield Visitor(url)


@pytest.fixture
def own_copy(published, tmp_path):
    return consortium.copy(published, tmp_path / "consortium")


@pytest.fixture
def cataloguer(own_copy):
    with serving(own_copy) as url:
        yield Visitor(url)
