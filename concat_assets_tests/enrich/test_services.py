"""The readers on real replies, and the real queries on a SPARQL engine."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from concat_assets.config.enrichment import Enrichment
from concat_assets.enrich.identity import ANSWER_JSON, Answer, Date, NameForm, OutsideName
from concat_assets.enrich.replies import SERVICES
from concat_assets.enrich.services import isni as isni_service
from concat_assets.enrich.services import sparql, viaf
from concat_assets.enrich.services.service import QuotaError
from concat_assets.harvest.http import BadReplyError, HttpClient, HttpError, Reply
from concat_assets_tests.builders import shared
from concat_assets_tests.enrich.services import QUOTA_BLOCK, Assigned, Wikidata, isni, item, sru_reply
from concat_assets_tests.harvest.server import HTML_PAGE


def read(service, body, *questions):
    return SERVICES[service].read(Reply(200, {}, body.encode() if isinstance(body, str) else body), questions)


def ask(wikidata, *questions):
    settings = Enrichment(contact="a@example.org", wikidata_url=wikidata.url, isni_url=wikidata.url)
    method, url, options = SERVICES["wikidata"].request(settings, questions)
    with HttpClient() as client:
        return list(SERVICES["wikidata"].read(client.request(method, url, **options), questions).values())


@pytest.fixture(scope="module")
def adams():
    with Wikidata() as wikidata:
        wikidata.load(shared("responses/wikidata/entity-Q42-adams.ttl").read_text("utf-8"))
        wikidata.load('wd:Q1860 wdt:P220 "eng" . wd:Q145 wdt:P297 "GB" . wd:Q351735 rdfs:label "Adams"@en .')
        yield wikidata


def test_wikidatas_own_rdf_gives_a_whole_identity(adams):
    (answer,) = ask(adams, "wikidata:Q42")
    (person,) = answer.identities
    assert (person.kind, person.gender, person.family_names) == ("person", "male", ("Adams",))
    assert (person.births, person.deaths) == ((Date(1952, 3, 11),), (Date(2001, 5, 11),))
    assert (person.languages, person.countries) == (("eng",), ("GB",))
    assert OutsideName("Дуглас Адамс", language="ukr") in person.names
    assert OutsideName("Адамс", "Дуглас Ноэль", preferred=False, language="rus") in person.names
    assert "https://en.wikipedia.org/wiki/Douglas_Adams" in person.articles
    assert len(person.articles) == 3
    assert ANSWER_JSON.validate_json(ANSWER_JSON.dump_json(answer)) == answer


def test_each_identifier_of_an_item_leads_back_to_it(adams):
    identifiers = dict(ask(adams, "wikidata:Q42")[0].identities[0].identifiers)
    assert identifiers.keys() >= {"isni", "viaf", "lc", "gnd", "bnf", "idref", "nlr", "nkc", "nukat"}
    for scheme, value in identifiers.items():
        assert ask(adams, f"{scheme}:{value}") == [Answer(leads=("Q42",))], scheme


def test_a_name_is_found_in_any_usual_order(adams):
    forms = [NameForm("ukr", "Адамс", "Дуглас Ноел"), NameForm("eng", "Adams", "John")]
    assert ask(adams, *(form.question for form in forms)) == [Answer(leads=("Q42",)), Answer()]


def test_precision_eras_redirects_and_mul(services):
    century = 'wikibase:timeValue "1801-01-01T00:00:00Z"^^xsd:dateTime ; wikibase:timePrecision 7'
    services.wikidata.load(
        item("Q1", {"mul": "Vergilius"}, born=-69, more="wdt:P21 <http://example.org/.well-known/genid/1>"),
        item(
            "Q2", {"en": "Anon"}, died=1861, more=f"p:P569 [ a wikibase:BestRank ; psv:P569 [ {century} ] ]"
        ),
        "wd:Q3 owl:sameAs wd:Q2 .",
    )
    poet, anonymous, redirect, missing = ask(services.wikidata, *(f"wikidata:Q{n}" for n in (1, 2, 3, 4)))
    assert (poet.identities[0].births, poet.identities[0].names[0].language) == ((Date(-70),), "mul")
    assert (anonymous.identities[0].births, anonymous.identities[0].deaths) == ((), (Date(1861),))
    assert (redirect, missing) == (Answer(leads=("Q2",)), Answer())


@given(st.text("\"\\\n{}|u02#@ aЖ\u2028'", min_size=1), st.text('"\\*?^= or', max_size=9))
def test_a_name_stays_text_in_both_query_languages(adams, surname, forenames):
    question = NameForm("eng", "X" + surname, forenames).question
    assert list(adams.graph.query(sparql.name_query([question]))) == []
    settings = Enrichment(contact="a@example.org", wikidata_url=adams.url, isni_url=adams.url)
    query = isni_service.request(settings, [question]).options["params"]["query"]
    assert set(query.removeprefix('pica.nw="').removesuffix('"')).isdisjoint('"\\*?^\n')


def test_a_real_isni_record_answers_for_its_merged_number():
    body = shared("responses/isni/derived-bowie-merged.xml").read_bytes()
    answers = read("isni", body, "isni:0000000114448576", f"isni:{isni(1)}")
    (bowie,) = answers["isni:0000000114448576"].identities
    assert (bowie.value, bowie.births) == ("0000000458257298", (Date(1947),))
    assert OutsideName("Bowie", "David", source="lc") in bowie.names
    assert OutsideName("Дэвид Боуи", preferred=False) in bowie.names
    assert not any(name.forenames == ".." for name in bowie.names)
    assert {("lc", "n81112099"), ("gnd", "118514091"), ("wikidata", "Q5383")} <= set(bowie.identifiers)
    assert [value for scheme, value in bowie.identifiers if scheme == "viaf"] == ["56606484", "79021253"]
    assert bowie.titles[0] == "'87 and Cry"
    assert answers[f"isni:{isni(1)}"] == Answer()


def test_isnis_block_is_told_from_an_empty_result():
    with pytest.raises(QuotaError):
        read("isni", QUOTA_BLOCK.body, "isni:1")
    with pytest.raises(BadReplyError, match="refused"):
        read("isni", sru_reply(0, diagnostic="1/10").body, "isni:1")
    assert read("isni", sru_reply(0, diagnostic="1/0").body, "isni:1") == {"isni:1": Answer()}


def test_a_number_missing_from_a_short_page_stays_open():
    answers = read("isni", sru_reply(2, Assigned("1", "Франко", "Іван").xml()).body, "isni:1", "isni:2")
    assert list(answers) == ["isni:1"]
    assert answers["isni:1"].identities[0].names[0].surname == "Франко"


@pytest.mark.parametrize(
    ("file", "count", "number", "name", "born", "lc"),
    [
        ("search-2025.json", 8, "100260717", "Benet, Stephen Vincent", Date(1898, 7, 22), "n50007691"),
        ("search-old-nabokov.xml", 3, "27069388", "Nabokov, Vladimir", Date(1899, 4, 23), "n81015312"),
        ("cluster-2026-98777888.rdf", 1, "98777888", "Gore, Al", Date(1948, 3, 31), "n86130265"),
    ],
)
def test_real_viaf_replies(file, count, number, name, born, lc):
    found = viaf.clusters(shared(f"responses/viaf/{file}").read_bytes()).identities
    assert (len(found), found[0].value, found[0].kind, found[0].births) == (count, number, "person", (born,))
    assert name in map(str, found[0].names)
    assert ("lc", lc) in found[0].identifiers


def test_older_viaf_replies():
    assert viaf.clusters(shared("responses/viaf/search-old-empty.xml").read_bytes()) == Answer()
    (found,) = viaf.clusters(
        shared("responses/viaf/cluster-2017-102333412-austen.rdf").read_bytes()
    ).identities
    assert (found.gender, found.births, found.deaths) == ("male", (Date(69),), (Date(140),))


def test_a_merged_viaf_cluster_leads_on_and_a_long_id_keeps_its_digits():
    merged = {"ns0:abandoned_viaf_record": {"ns0:redirect": {"ns0:directto": 7}}}
    assert read("viaf", json.dumps(merged), "viaf:5") == {"viaf:5": Answer(leads=("7",))}
    long = "1234567890123456789012"
    answer = read("viaf", json.dumps({"ns1:VIAFCluster": {"ns1:viafID": float(long)}}), f"viaf:{long}")
    assert answer[f"viaf:{long}"].identities[0].value == long


@pytest.mark.parametrize("service", SERVICES)
@pytest.mark.parametrize("body", ["", "{}", "[1]", HTML_PAGE.body, '{"results": {"bindings": [', "[" * 9999])
def test_what_is_no_reply_is_refused(service, body):
    with pytest.raises(HttpError):
        read(service, body, f"{service}:1")


def test_half_a_surrogate_pair_in_a_cluster_is_left_out():
    cluster = {"viafID": "1", "titles": {"work": {"title": "Po\ud800ems"}}}
    answer = read("viaf", json.dumps({"VIAFCluster": cluster}), "viaf:1")["viaf:1"]
    assert ANSWER_JSON.validate_json(ANSWER_JSON.dump_json(answer)).identities[0].titles == ("Poems",)
