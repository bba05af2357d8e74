import io
from urllib.parse import quote, urlsplit

import pymarc
import pytest

from concat_assets.project import open_project
from concat_assets.publish.stage import publish
from concat_assets.sample import write_sample
from concat_assets.web.builds import Builds
from concat_assets.web.views.differences import Marker
from concat_assets.web.views.labels import address_of
from concat_assets_tests.web.consortium import MARKUP, NAMESAKE, ODD_ID, union_id
from concat_assets_tests.web.serving import serving
from concat_assets_tests.web.visitor import Visitor, parsed, texts

HITS = "//ol[contains(@class, 'hits')]//a"


def test_a_search_shows_books_when_no_name_fits(reader):
    assert texts(reader.open("/?q=Hrushevsky"), HITS) == ["Грушевський, Михайло Сергійович, 1866-1934"]
    assert texts(reader.open("/?q=гайдамаки"), HITS) == ["Гайдамаки"]


def test_a_misspelt_name_is_found_and_said_to_be_only_close(reader):
    page = reader.open("/?q=Сковарода")
    assert texts(page, HITS) == ["Сковорода, Григорій Савич, 1722-1794"]
    assert "These are close" in page.text_content()


def test_pages_of_results_hold_each_hit_once(reader):
    page = reader.open("/?q=1")
    found = page.xpath(f"{HITS}/@href")
    total = int(texts(page, "//span[@class='count']")[0])
    while onward := page.xpath("//a[@rel='next']/@href"):
        page = reader.open(onward[0])
        found += page.xpath(f"{HITS}/@href")
    assert len(found) == len(set(found)) == total > 20


def test_a_persons_page_gives_forms_notes_links_and_books_with_their_libraries(reader, published):
    page = reader.open(f"/authorities/{union_id(published, 'kyiv:k-shevchenko')}")
    assert texts(page, "//h1") == ["Шевченко, Тарас Григорович, 1814-1861"]
    assert {"Shevchenko, Taras, 1814-1861 English", "Кобзар Дармограй", "Український поет і художник"} <= set(
        texts(page, "//dd/div")
    )
    assert page.xpath("//a[starts-with(@href, 'https://isni.org/isni/0')]")
    assert texts(page, "//li[a='Кобзар']//span[@class='tag']") == [
        "Kyiv sample (UKRMARC)",
        "Odesa sample (RUSMARC, Windows-1251)",
    ]


def test_a_pseudonym_leads_to_the_real_name(reader, published):
    page = reader.open(f"/authorities/{union_id(published, 'kyiv:k-grekova')}")
    (address,) = page.xpath("//dd//a/@href")
    assert texts(reader.open(address), "//h1")[0].startswith("Вентцель")


def test_a_download_holds_every_language(reader, published):
    person = union_id(published, "kyiv:k-shevchenko")
    xml = pymarc.parse_xml_to_array(io.BytesIO(reader.get(f"/authorities/{person}.xml").content))
    iso = pymarc.MARCReader(reader.get(f"/authorities/{person}.mrc").content, force_utf8=True)
    json = pymarc.JSONReader(reader.get(f"/authorities/{person}.json").text)
    for records in (xml, iso, json):
        assert [each["001"].data for each in records] == [
            f"{person}-{code}" for code in ("ukr", "eng", "rus")
        ]


def test_an_old_id_redirects_and_a_withdrawn_one_is_gone(cataloguer, own_copy):
    person = union_id(own_copy, "kyiv:k-kafka")
    assert cataloguer.get("/authorities/A000009001").status_code == 404
    with own_copy.store.open() as db:
        retire = "INSERT INTO union_ids VALUES ('A', ?, now(), now(), ?, NULL)"
        db.execute(retire, ["A000009001", person])
        db.execute(retire, ["A000009002", None])
    publish(own_copy)
    for old in ("A000009001", f"{person}-ukr", person.lower()):
        for part in ("", "/lineage?language=rus"):
            assert (
                cataloguer.get(f"/authorities/{old}{part}").url
                == f"{cataloguer.url}/authorities/{person}{part}"
            )
    assert cataloguer.get("/authorities/A000009002").status_code == 410


def test_lineage_names_each_fields_source_and_marks_the_weakest_link(reader, published):
    page = reader.open(f"/authorities/{union_id(published, NAMESAKE)}/lineage")
    assert texts(page, "//tr[contains(., 'Інженерка')]/td[@class='givers']") == [NAMESAKE]
    (weakest,) = page.xpath("//svg/a[@class='weakest']/@href")
    assert NAMESAKE in weakest
    assert "Surname the same" in texts(reader.open(weakest), "//*[@class='card evidence']//tbody//th")


def test_any_two_records_can_be_compared(reader):
    page = reader.open("/authorities/compare?a=lviv:l-wells&b=kyiv:k-kafka")
    assert texts(page, "//*[@class='question']//span") == ["Apart"]
    assert page.xpath("//svg/rect[@class='against']")


def test_two_records_of_one_cluster_show_their_own_books(reader):
    page = reader.open("/authorities/compare?a=kyiv:k-shevchenko-2&b=lviv:l-shevchenko")
    assert texts(page, "//tr[th='Books']/td")[0] == "Гайдамаки, 1990"


def test_a_source_record_is_shown_at_each_stage_and_in_its_earlier_version(reader):
    page = reader.open(f"/authorities/source?record={NAMESAKE}")
    assert len(page.xpath("//*[@class='stages']/section[contains(., 'Інженерка')]")) == 3
    assert "http://127.0.0.1:3000/runs/first-run" in page.xpath("//a/@href")
    earlier = reader.open(page.xpath("//a[.='Version 1']/@href")[0])
    assert texts(earlier, "//tr[@class='changed']/td[@class='data']") == ["$aХімік", "$aІнженерка-хімік"]
    assert "Хімік" in reader.get(f"/authorities/source/bytes?record={NAMESAKE}&version=1").content.decode()


def test_markup_is_text_on_every_page(cataloguer, own_copy):
    person, book = union_id(own_copy, "odd:twin"), union_id(own_copy, "odd:copy", "bib_clusters")
    own_copy.store.decisions.add("heading", "same", f"odd:{ODD_ID}", f"odd:{ODD_ID}", MARKUP)
    own_copy.store.decisions.add("authorities", "same", f"odd:{ODD_ID}", "odd:twin", "Оля")
    odd = quote(f"odd:{ODD_ID}")
    addresses = [
        *("/", "/?q=розмітченко", "/?q=розмітка", f"/?q={quote(MARKUP)}", "/decisions"),
        *(f"/review/{queue}?library=odd" for queue in ("persons", "links", "books", "identifiers")),
        *(
            page + part
            for page in (f"/authorities/{person}", f"/books/{book}")
            for part in ("", "/marc", "/lineage")
        ),
        *(f"/{shelf}/source?record={odd}" for shelf in ("authorities", "books")),
        *(f"/authorities/compare?a={odd}&b=odd:twin", f"/books/compare?a={odd}&b=odd:copy"),
        f"/sign-in?back=/{quote(MARKUP)}",
    ]
    for address in addresses:
        response = cataloguer.get(address)
        assert "&lt;blink&gt;" in response.text or address == "/", address
        assert "<blink" not in response.text, address
        page = parsed(response)
        assert {urlsplit(link).scheme for link in page.xpath("//@href")} <= {"", "http", "https"}
        assert all(link.startswith("/static/") for link in page.xpath("//@src | //link/@href"))
    failure = cataloguer.get(f"/authorities/compare?a={quote(MARKUP)}&b=x")
    assert "&lt;blink&gt;" in failure.text
    assert "<blink" not in failure.text


def test_the_language_follows_the_browser_until_one_is_chosen(reader):
    visitor, ukrainian = Visitor(reader.url), {"Accept-Language": "uk-UA,uk;q=0.9,en;q=0.8"}
    assert texts(parsed(visitor.get("/review/links", headers=ukrainian)), "//h1") == [
        "У книжці йдеться про цю особу?"
    ]
    visitor.get("/?lang=en")
    assert parsed(visitor.get("/", headers=ukrainian)).get("lang") == "en"


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("/nothing", 404),
        ("/review/nothing", 404),
        ("/books/A000000001", 404),
        ("/authorities/A000000001.pdf", 404),
        ("/authorities/%00'", 404),
        ("/authorities/source?record=kyiv:none", 404),
        ("/authorities/source?record=kyiv:k-kafka&version=9", 404),
        ("/authorities/source", 400),
        ("/authorities/compare?a=kyiv:none&b=kyiv:k-kafka", 400),
        ("/?q=a&page=0", 400),
        (f"/?q={'a' * 501}", 400),
        ("/?q=%00'%ff*&page=1000000", 200),
        ("/authorities/A000000001?page=99", 200),
        ("/authorities/compare?a=kyiv:k-kafka&b=kyiv:k-kafka", 200),
        ("/review?library=none&from=999", 200),
    ],
)
def test_an_odd_address_gets_a_page(reader, address, status):
    response = reader.get(address)
    assert (response.status_code, "<h1>" in response.text) == (status, True)


def test_before_the_first_build_the_pages_say_what_to_do(tmp_path):
    with serving(open_project(write_sample(tmp_path))) as url:
        response = Visitor(url).get("/")
    assert (response.status_code, "concat run" in response.text) == (503, True)


def test_a_request_keeps_its_build_while_others_are_published(own_copy):
    builds = Builds(own_copy.store)
    with builds.latest() as old, old.database() as db:
        with own_copy.store.open() as written:
            written.execute("DELETE FROM identifier_suggestions")
        publish(own_copy)
        publish(own_copy)
        with builds.latest() as new, new.database() as newer:
            count = "SELECT count(*) FROM identifier_suggestions"
            assert (db.value(count), newer.value(count), old.path.exists()) == (2, 0, False)
    builds.close()


@pytest.mark.parametrize(
    ("text", "other", "marked"),
    [
        ("Еворницький, Дмитро", "Яворницький, Дмитро", ["Е"]),
        ("Shevchenko, Taras, 1814-1861", "Шевченко, Тарас, 1814-1862", ["1861"]),
        ("Tolstoi, Aleksei", "Толстой, А.", ["leksei"]),
        ("Толстой, А.", "Толстой, Лев", ["А"]),
        ("Толстой", "", []),
    ],
)
def test_only_real_differences_are_marked(text, other, marked):
    pieces = Marker([text, other]).marked(text, [other])
    assert "".join(piece for piece, _ in pieces) == text
    assert [piece for piece, differs in pieces if differs] == marked


def test_a_bnf_link_has_its_check_character():
    assert address_of("bnf", "11907966").endswith("/cb11907966z")
