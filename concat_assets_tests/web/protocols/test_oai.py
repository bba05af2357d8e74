import re
import subprocess

import pytest
import requests
from lxml import etree

from concat_assets.marc.reading import reread
from concat_assets.match.stage import cluster_authorities
from concat_assets.merge.stage import merge_authorities
from concat_assets.publish.stage import publish
from concat_assets_tests.builders import program
from concat_assets_tests.harvest.libraries import served_library
from concat_assets_tests.web.protocols.clients import (
    edit,
    next_second,
    published,
    republish,
    retitle,
    union_id,
    withdraw,
)
from concat_assets_tests.web.serving import serving

LIST = {"verb": "ListIdentifiers", "metadataPrefix": "marcxml"}


@pytest.fixture(autouse=True)
def short_pages(monkeypatch):
    monkeypatch.setattr("concat_assets.web.protocols.oai.lists.PAGE_RECORDS", 50)


def ask(url, **arguments):
    reply = requests.get(f"{url}/oai", arguments, timeout=60)
    assert reply.status_code == 200
    return etree.fromstring(reply.content)


def headers(url, **arguments):
    """Each 001 with its datestamp and status, through all the pages."""
    root = ask(url, **(arguments if "verb" in arguments else LIST | arguments))
    found = {
        header[0].text.removeprefix("oai:concat:"): (header[1].text, header.get("status", ""))
        for header in root.iter("{*}header")
    }
    token = root.findtext(".//{*}resumptionToken")
    return found | (headers(url, verb="ListIdentifiers", resumptionToken=token) if token else {})


def visit(url):
    """The responseDate of a reply that is later than all that has happened."""
    next_second()
    return ask(url, verb="Identify").findtext("{*}responseDate")


def oai_pmh(url, *options):
    """Each 001 with its status, and all that was printed."""
    command = [program("oai_pmh"), "-X", "ListRecords", *options, f"{url}/oai"]
    output = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode(
        errors="replace"
    )
    return dict(re.findall(r"identifier: oai:concat:(\S+)\ndatestamp: \S+\nstatus: (\w*)", output)), output


def stored(library):
    sql = f"SELECT record_id, data, syntax, encoding FROM raw_{library.kind} WHERE state = 'live'"
    return {record_id: reread(*raw).fields for record_id, *raw in library.rows(sql)}


def fields(records):
    return {number: record.fields for number, record in records.items()}


def test_oai_pmh_harvests_everything_and_then_only_what_a_join_changed(demo_copy):
    before = published(demo_copy)
    ids = {union_id(demo_copy, name) for name in ("k-franko", "k-shevchenko")}
    with serving(demo_copy) as url:
        statuses, output = oai_pmh(url, "--metadataPrefix", "marcxml")
        assert statuses == dict.fromkeys(before, "")
        assert output.count("</leader>") == len(before)
        since = visit(url)
        demo_copy.store.decisions.add("authorities", "same", "kyiv:k-franko", "kyiv:k-shevchenko", "test")
        cluster_authorities(demo_copy)
        merge_authorities(demo_copy)
        republish(demo_copy)
        statuses, _ = oai_pmh(url, "--metadataPrefix", "oai_dc", "--from", since)
    after = published(demo_copy)
    changed = {number: "" for number in after if after[number] != before.get(number)}
    assert statuses == changed | dict.fromkeys(before.keys() - after.keys(), "deleted")
    assert {(number[:10], status) for number, status in statuses.items()} >= {
        (min(ids), ""),
        (max(ids), "deleted"),
    }


def test_a_change_made_before_a_visit_and_published_after_it_is_not_missed(demo_copy):
    franko = union_id(demo_copy, "k-franko")
    with serving(demo_copy) as url:
        edit(demo_copy, retitle(f"{franko}-ukr", "Мирон"), withdraw(f"{franko}-rus"))
        since = visit(url)
        assert headers(url, **{"from": since}) == {}
        publish(demo_copy)
        news = headers(url, **{"from": since})
        assert {number: status for number, (_, status) in news.items()} == {
            f"{franko}-ukr": "",
            f"{franko}-rus": "deleted",
        }
        everything = headers(url)
        next_second()
        republish(demo_copy)
        assert headers(url) == everything
        gone = ask(url, verb="GetRecord", metadataPrefix="marcxml", identifier=f"oai:concat:{franko}-rus")
        assert (gone.find(".//{*}header").get("status"), gone.find(".//{*}metadata")) == ("deleted", None)


def test_a_build_whose_time_was_not_written_counts_as_new(demo_copy):
    (demo_copy.store.current / "published_at").unlink()
    with serving(demo_copy) as url:
        assert headers(url, **{"from": visit(url)}).keys() == published(demo_copy).keys()


def test_a_token_outlives_a_build_and_leads_to_what_that_changed(demo_copy):
    with serving(demo_copy) as url:
        root = ask(url, **LIST)
        sent = [each.text.removeprefix("oai:concat:") for each in root.iter("{*}identifier")]
        token = root.findtext(".//{*}resumptionToken")
        unsent = published(demo_copy).keys() - set(sent)
        republish(demo_copy, retitle(sent[0], "Інший"), withdraw(sent[1]))
    with serving(demo_copy) as url:
        assert headers(url, verb="ListIdentifiers", resumptionToken=token).keys() == unsent | set(sent[:2])


@pytest.mark.parametrize(("kind", "name"), [("authorities", "authorities"), ("bibs", "books")])
@pytest.mark.parametrize("source", ['oai = "{}/oai", set = "{}"', 'sru = "{}/sru/{}", batch = 50'])
def test_a_second_concat_gets_every_record(url, demo, tmp_path, source, kind, name):
    partner = served_library(tmp_path, source.format(url, name), kind=kind)
    partner.harvest()
    assert stored(partner) == fields(published(demo.project, kind))


def test_a_second_concat_follows_changes_and_deletions(demo_copy, tmp_path):
    franko = union_id(demo_copy, "k-franko")
    with serving(demo_copy) as url:
        partner = served_library(tmp_path, f'oai = "{url}/oai", set = "authorities"')
        next_second()
        partner.harvest()
        republish(demo_copy, retitle(f"{franko}-ukr", "Мирон"), withdraw(f"{franko}-rus"))
        counts = partner.harvest()
    assert (counts["changed"], counts["deleted"], counts.get("unchanged")) == (1, 1, None)
    assert stored(partner) == fields(published(demo_copy, "authorities"))


def test_a_period_includes_both_its_ends(url):
    everything = headers(url)
    (moment,) = {datestamp for datestamp, _ in everything.values()}
    assert ask(url, verb="Identify").findtext(".//{*}earliestDatestamp") == moment
    assert headers(url, **{"from": moment, "until": moment}) == everything
    assert headers(url, **{"from": moment[:10], "until": moment[:10]}) == everything
    assert headers(url, **{"from": "0001-01-01", "until": "9999-12-31"}) == everything


def test_sets_and_formats_are_listed_also_by_post(url):
    def listed(verb, name):
        root = etree.fromstring(requests.post(f"{url}/oai", {"verb": verb}, timeout=60).content)
        return [each.text for each in root.iter(f"{{*}}{name}")]

    assert listed("ListSets", "setSpec") == ["authorities", "books"]
    assert listed("ListMetadataFormats", "metadataPrefix") == ["marcxml", "oai_dc"]
    assert listed("Identify", "baseURL") == [f"{url}/oai"]


def test_a_book_in_dublin_core(url, demo):
    number = next(n for n, book in published(demo.project).items() if book.first("200", "a") == "Кобзар")
    root = ask(url, verb="GetRecord", metadataPrefix="oai_dc", identifier=f"oai:concat:{number}")
    assert {(etree.QName(each).localname, each.text) for each in root.find(".//{*}dc")} >= {
        ("title", "Кобзар"),
        ("creator", "Шевченко, Тарас Григорович, 1814-1861"),
        ("publisher", "Дніпро"),
        ("date", "1982"),
        ("language", "ukr"),
        ("identifier", f"{url}/books/{number}"),
    }


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ({}, "badVerb"),
        ({"verb": "<List>"}, "badVerb"),
        ({"verb": "Identify", "a b": "\x01"}, "badArgument"),
        ({"verb": "ListRecords"}, "badArgument"),
        ({**LIST, "set": ["books", "books"]}, "badArgument"),
        ({**LIST, "from": "2026-02-30"}, "badArgument"),
        ({**LIST, "from": "2026-01-01", "until": "2099-01-01T00:00:00Z"}, "badArgument"),
        ({**LIST, "from": "2026-01-02", "until": "2026-01-01"}, "badArgument"),
        ({**LIST, "resumptionToken": "x"}, "badArgument"),
        ({**LIST, "until": "2000-01-01"}, "noRecordsMatch"),
        ({**LIST, "set": "maps"}, "noRecordsMatch"),
        ({**LIST, "metadataPrefix": "mods"}, "cannotDisseminateFormat"),
        ({"verb": "ListRecords", "resumptionToken": '"' * 9000}, "badResumptionToken"),
        ({"verb": "ListRecords", "resumptionToken": "marcxml,,today,,1,1,A"}, "badResumptionToken"),
        ({"verb": "ListSets", "resumptionToken": "x"}, "badResumptionToken"),
        ({"verb": "GetRecord", "metadataPrefix": "oai_dc", "identifier": "oai:concat:'"}, "idDoesNotExist"),
        ({"verb": "ListMetadataFormats", "identifier": "x"}, "idDoesNotExist"),
    ],
)
def test_a_wrong_request_gets_its_error(url, arguments, code):
    root = ask(url, **arguments)
    assert root.find("{*}error").get("code") == code
    assert dict(root.find("{*}request").attrib) == ({} if code in ("badVerb", "badArgument") else arguments)


def test_too_large_a_request_gets_the_protocols_error(url):
    assert 'code="badArgument"' in requests.post(f"{url}/oai", {"verb": "a" * 1_000_001}, timeout=60).text
