import pytest

from concat_assets_tests.web.serving import serving


@pytest.fixture(scope="module")
def url(demo):
    with serving(demo.project) as address:
        yield address
