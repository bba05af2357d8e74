import re

import pytest
import requests
from lxml import etree

from concat_assets.project import Project
from concat_assets.store.store import Store
from concat_assets_tests.web.protocols.clients import published, union_id, yaz
from concat_assets_tests.web.serving import serving

DIAGNOSTIC = "info:srw/diagnostic/1/"


def ask(url, database="/authorities", **arguments):
    reply = requests.get(f"{url}/sru{database}", arguments, timeout=60)
    assert reply.status_code == 200
    return etree.fromstring(reply.content)


def texts(root, name):
    return [each.text for each in root.iter(f"{{*}}{name}")]


def numbers(root):
    return [each.text for each in root.iterfind(".//{*}controlfield[@tag='001']")]


def titles(url, query, database="/authorities"):
    """Each record's heading or title."""
    root = ask(url, database, query=query, recordSchema="dc", maximumRecords=100)
    assert texts(root, "uri") == []
    return [record.findtext("{*}title") for record in root.iter("{*}dc")]


@pytest.mark.parametrize("method", ["get", "post", "soap"])
@pytest.mark.parametrize("version", ["1.1", "1.2", "2.0"])
def test_yaz_client_searches_in_cyrillic_and_scans(url, demo, method, version):
    output = yaz(
        f"sru {method} {version}",
        f"open {url}/sru/authorities",
        "querytype cql",
        'find bath.personalName="Шевченко Тарас" and cql.serverChoice="1814"',
        "show 1",
        "scan bath.name=франко",
        "explain",
    )
    assert "Number of hits: 3" in output
    assert f"{union_id(demo.project, 'k-shevchenko')}-ukr</controlfield>" in output
    assert "Франко, Іван Якович, 1856-1916" in output
    assert "personalName" in output


@pytest.mark.parametrize(
    ("query", "found", "absent"),
    [
        ("shevchenko", "Шевченко, Тарас Григорович, 1814-1861", "Франко, Іван Якович, 1856-1916"),
        ("name=шевченк*", "Наукове товариство імені Шевченка", "Одесса"),
        ("bath.corporateName=шевченк*", "Наукове товариство імені Шевченка", "Shevchenko, Taras, 1814-1861"),
        ("dc.title=hamlet", "Shakespeare, William, 1564-1616. Hamlet", "Shakespeare, William, 1564-1616"),
        ("butler not 1835", "Butler, Samuel, 1612-1680", "Butler, Samuel, 1835-1902"),
        ("(emily or adam) and brontë", "Brontë, Emily, 1818-1848", "Smith, Adam, 1723-1790"),
        ('name any "camus chaucer"', "Camus, Albert, 1913-1960", "Одесса"),
        ('name == "Brontë family"', "Brontë family", "Brontë, Emily, 1818-1848"),
        ('name = "^brontë em"', "Brontë, Emily, 1818-1848", "Brontë family"),
        ("name =/fuzzy hemingwey", "Hemingway, Ernest, 1899-1961", "Одесса"),
        ('dc.identifier="0000 0099 0000 1000"', "Shevchenko, Taras, 1814-1861", "Одесса"),
        ("rec.id=kyiv:k-franko", "Franko, Ivan, 1856-1916", "Одесса"),
    ],
)
def test_authorities_are_found(url, query, found, absent):
    headings = titles(url, query)
    assert found in headings
    assert absent not in headings


@pytest.mark.parametrize(
    ("query", "title"),
    [
        ('dc.title="Кобзар?" and dc.creator=shevchenko', "Кобзар"),
        ("bath.isbn=978-966-00-0001-8", "Захар Беркут"),
        ("title=аэлита and dc.date=1977", "Аэлита"),
    ],
)
def test_books_are_found(url, query, title):
    assert titles(url, query, "/books") == [title]


def test_paging_gives_each_record_of_both_kinds_once(url, demo):
    seen, start = [], "1"
    while start:
        root = ask(url, "", query="cql.allRecords=1", startRecord=start, maximumRecords=50)
        seen += numbers(root)
        start = root.findtext("{*}nextRecordPosition")
    assert sorted(seen) == sorted(published(demo.project))
    assert texts(root, "numberOfRecords") == texts(root, "recordPosition")[-1:] == [str(len(seen))]


def test_a_page_is_cut_to_the_limit(url, monkeypatch):
    monkeypatch.setattr("concat_assets.web.protocols.sru.searching.MAX_RECORDS", 3)
    root = ask(url, query="cql.allRecords=1", maximumRecords="9" * 5000)
    assert (len(numbers(root)), texts(root, "nextRecordPosition")) == (3, ["4"])


@pytest.mark.parametrize(
    ("arguments", "namespace"),
    [
        ({"version": "1.1", "recordPacking": "string"}, "http://www.loc.gov/zing/srw/"),
        ({"recordXMLEscaping": "string"}, "http://docs.oasis-open.org/ns/search-ws/sruResponse"),
    ],
)
def test_each_version_has_its_namespace_and_can_escape_records(url, arguments, namespace):
    root = ask(url, query="chaucer", **arguments)
    assert root.tag == f"{{{namespace}}}searchRetrieveResponse"
    assert len(numbers(etree.fromstring(texts(root, "recordData")[0]))) == 1


def test_a_scan_is_placed_around_its_start(url):
    def scan(start, position):
        root = ask(url, scanClause=f'name="{start}"', responsePosition=position, maximumTerms=3)
        return texts(root, "value")

    before, start, after = scan("camus", 2)
    assert before < "camus" < start < after
    assert scan(start, 1)[:2] == [start, after]
    assert scan(start, 0)[0] == after


def test_the_longest_chain_of_alternatives_is_answered(url):
    assert (
        titles(url, " or ".join(["chaucer", *(f"w{n}" for n in range(31))])) == titles(url, "chaucer") != []
    )


def test_every_index_that_explain_lists_can_be_searched(url):
    names = [f"{name.get('set')}.{name.text}" for name in ask(url).iterfind(".//{*}map/{*}name")]
    root = ask(url, "", query=" or ".join(f"{name}=x" for name in names))
    assert len(names) > 10
    assert texts(root, "uri") == []


@pytest.mark.parametrize(
    ("arguments", "number"),
    [
        ({"query": "title="}, 10),
        ({"query": "(a and b"}, 10),
        ({"query": "a b"}, 10),
        ({"query": 'title="Журнал "Всесвіт""'}, 10),
        ({"query": '"a'}, 14),
        ({"query": "a" * 4001}, 12),
        ({"query": '"' + " ".join(f"w{n}" for n in range(33)) + '"'}, 12),
        ({"query": "(" * 1500 + "a" + ")" * 1500}, 13),
        ({"query": " or ".join("a" * 33)}, 38),
        ({"query": "a" * 501}, 23),
        ({"query": "x.title=a"}, 15),
        ({"query": "dc.rights=a"}, 16),
        ({"query": "dc.date>1900"}, 19),
        ({"query": "title =/stem a"}, 20),
        ({"query": 'title=""'}, 27),
        ({"query": "a?b"}, 28),
        ({"query": "a^b"}, 32),
        ({"query": "a prox b"}, 39),
        ({"query": "a and/x b"}, 46),
        ({"query": "*a"}, 49),
        ({"query": "a sortby title"}, 80),
        ({"query": "chaucer", "startRecord": 2}, 61),
        ({"query": "a", "startRecord": 0}, 6),
        ({"query": "a", "maximumRecords": "-1"}, 6),
        ({"query": "a", "recordSchema": "<mods>\x01"}, 66),
        ({"query": "a", "version": "1.2", "recordPacking": "json"}, 71),
        ({"query": "a", "version": "3.0"}, 5),
        ({"query": "a", "colour": "red"}, 8),
        ({"query": ["a", "b"]}, 6),
        ({"query": "Кобзар".encode("cp1251")}, 6),
        ({"operation": "update"}, 4),
        ({"operation": "searchRetrieve"}, 7),
        ({"scanClause": "rec.id=a"}, 16),
        ({"scanClause": "a and b"}, 10),
        ({"scanClause": "a", "maximumTerms": 201}, 121),
        ({"scanClause": "a", "responsePosition": 99}, 120),
        ({"database": "/maps"}, 235),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_wrong_request_gets_its_diagnostic(url, arguments, number):
    assert texts(ask(url, **arguments), "uri") == [f"{DIAGNOSTIC}{number}"]


@pytest.mark.parametrize(
    "body",
    [
        "query=" + "a" * 1_000_001,
        "<Envelope",
        "<a>" * 5000,
        '<!DOCTYPE e [<!ENTITY a "b">]><e xmlns="s"><Body><explainRequest/></Body></e>',
    ],
    ids=["too large", "cut", "too deep", "with entities"],
)
def test_a_wrong_body_gets_a_diagnostic(url, body):
    assert re.findall(rf"{DIAGNOSTIC}(\d+)", requests.post(f"{url}/sru", body, timeout=60).text) == ["6"]


@pytest.mark.parametrize("term", ["'; DROP TABLE clusters; --", "\x00", "$1 ? %", "\\\\"])
def test_a_term_is_only_text(url, term):
    assert titles(url, f'name="{term}" or rec.id="{term}" or title=="{term}"', "") == []


def test_each_protocol_says_so_before_the_first_build(demo, tmp_path):
    with serving(Project(demo.project.config_path, demo.project.settings, Store(tmp_path))) as url:
        assert texts(ask(url, query="a"), "uri") == [f"{DIAGNOSTIC}2"]
        assert "Retry-After" in requests.get(f"{url}/oai?verb=Identify", timeout=60).headers
        assert "published" in requests.get(f"{url}/reconcile", timeout=60).json()["message"]
