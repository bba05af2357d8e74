import pytest

from concat_assets.errors import ConcatError
from concat_assets_tests.builders import record, shared
from concat_assets_tests.harvest.koha import DIED, Koha
from concat_assets_tests.harvest.libraries import book, marcxml, people, person, served_library
from concat_assets_tests.harvest.server import HTML_PAGE, Response, cut


@pytest.fixture
def koha():
    with Koha() as stand_in:
        yield stand_in


@pytest.fixture
def library(tmp_path, koha):
    return lambda more="", **options: served_library(tmp_path, f'ilsdi = "{koha.ilsdi_url}"{more}', **options)


def marc21_people(*numbers):
    return [record(f"001 {n}", "100 1# $aFranko, Ivan", leader="00000nz  a2200000n  4500") for n in numbers]


def test_ids_go_in_twenties_until_forty_in_a_row_are_missing(library, koha):
    koha.save([person(20, "Квітка & <син>"), person(60), person(101)])
    kyiv = library()
    assert kyiv.harvest() == {"added": 2}
    assert [len(request.query["id"].split(" ")) for request in koha.requests] == [20] * 5
    assert kyiv.live()["20"] == marcxml(person(20, "Квітка & <син>")).encode()


def test_it_never_stops_below_the_highest_id_seen(library, koha):
    koha.save([person(n) for n in (1, 5, 9, 13)])
    kyiv = library(", batch = 2, gap = 4")
    kyiv.harvest()
    for number in (5, 9, 13):
        koha.delete(number)
    assert kyiv.harvest() == {"unchanged": 1, "withdrawn": 3}
    koha.save([person(14)])
    assert kyiv.harvest() == {"unchanged": 1, "added": 1}


def test_books_are_taken_from_beside_their_copies_even_without_a_001(library, koha):
    nameless = book(0)._replace(fields=book(0).fields[1:])
    koha.save([book("b-7"), nameless], "biblios", ids=[1, 2])
    kyiv = library(kind="bibs")
    kyiv.harvest()
    assert kyiv.live() == {"b-7": marcxml(book("b-7")).encode(), "2": marcxml(nameless).encode()}


def test_a_marc21_koha_that_dies_on_missing_ids_is_harvested_by_splitting(library, koha, waits):
    koha.flavour = "marc21"
    koha.save(marc21_people(23, 24, 30, 45))
    kyiv = library(format="marc21")
    assert kyiv.harvest() == {"added": 4}
    koha.delete(24)
    assert kyiv.harvest() == {"unchanged": 3, "withdrawn": 1}
    assert not waits


@pytest.mark.parametrize("after", [0, 1])
def test_a_server_that_is_down_does_not_pass_for_missing_ids(library, koha, after):
    koha.flavour = "marc21"
    koha.save(marc21_people(*range(1, 9)))
    kyiv = library(", batch = 4, gap = 4", format="marc21")
    kyiv.harvest()
    koha.fail(DIED, after=after, times=1000)
    with pytest.raises(ConcatError, match="HTTP 500"):
        kyiv.harvest()
    koha.faults.clear()
    assert kyiv.harvest() == {"unchanged": 8}


def test_a_koha_that_dies_on_every_id_withdraws_nothing(library, koha):
    koha.save(marc21_people(1, 2))
    kyiv = library(", batch = 2, gap = 2", format="marc21")
    kyiv.harvest()
    koha.corrupt = set(range(10))
    with pytest.raises(ConcatError, match="fails on every id"):
        kyiv.harvest()


@pytest.mark.parametrize("fault", [cut, HTML_PAGE, DIED, Response("<GetAuthorityRecords/>")])
def test_a_short_outage_loses_nothing(library, koha, fault):
    koha.save(people(8))
    koha.fail(fault, times=6)
    assert library(", batch = 4, gap = 4").harvest() == {"added": 8}


def test_a_unimarc_record_that_koha_dies_on_keeps_its_good_version(library, koha):
    koha.save(people(3))
    kyiv = library()
    kyiv.harvest()
    koha.corrupt = {2}
    assert kyiv.harvest() == {"unchanged": 2, "rejected": 1}
    assert len(kyiv.live()) == 3


@pytest.mark.parametrize(
    ("root", "content", "advice"),
    [
        ("GetAuthorityRecords", "<message>ILS-DI is disabled.</message><code>NotAllowed</code>", "to Enable"),
        (
            "ilsdi",
            "<code>NotAllowed</code><message>Unauthorized IP address: 1.2.3.4.</message>",
            "AuthorizedIPs",
        ),
        ("GetAuthorityRecords", "<code>IllegalParameter</code>", "IllegalParameter"),
        ("ilsdi", "<message>NotSupported</message>", "NotSupported"),
    ],
)
def test_a_refusal_sent_as_http_200_is_an_error(library, koha, root, content, advice):
    koha.fail(Response(f"<{root}>{content}</{root}>"))
    with pytest.raises(ConcatError, match=advice):
        library().harvest()


def test_a_reply_written_by_kohas_own_modules_is_read(library, koha):
    koha.fail(Response(shared("responses/koha/derived-ilsdi-found-and-missing.xml").read_bytes()))
    kyiv = library(", batch = 2, gap = 1")
    kyiv.harvest()
    assert "поет &amp; художник".encode() in kyiv.live()["1"]
