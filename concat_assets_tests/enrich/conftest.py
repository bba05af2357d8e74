import pytest

from concat_assets_tests.enrich.consortium import Consortium
from concat_assets_tests.enrich.services import Isni, Services, Viaf, Wikidata


@pytest.fixture
def services():
    with Wikidata() as wikidata, Isni() as isni, Viaf() as viaf:
        yield Services(wikidata, isni, viaf)


@pytest.fixture
def offline(tmp_path):
    return Consortium(tmp_path)


@pytest.fixture
def consortium(offline, services):
    offline.configure(services)
    return offline
