import pytest

from concat_assets_tests.enrich.consortium import Consortium


@pytest.fixture
def consortium(tmp_path):
    return Consortium(tmp_path)
