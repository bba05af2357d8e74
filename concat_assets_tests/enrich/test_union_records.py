"""From the libraries' records to the union file, through the real stages."""

import pytest

from concat_assets_tests.enrich.consortium import Consortium
from concat_assets_tests.enrich.services import Assigned, Isni, Services, Viaf, Wikidata, isni, item

KYIV = [
    [f"010 ## $a{isni(1)}", "200 #1 $aВишня$gОстап"],
    [f"010 ## $a{isni(2)}", "200 #1 $aКонрад$gДжозеф"],
    [f"010 ## $a{isni(5)}", "200 #1 $aКобилянська$gОльга$f1863-1942"],
    ["035 ## $a(wikidata)Q4", "200 #1 $aПавло$gТичина", "700 #1 $8ukreng$aPavlo$gTychyna"],
    ["035 ## $a(wikidata)Q5", "200 #1 $8ukrukr$aГоголь$gНиколай"],
    ["200 #1 $aШевченко$gАндрій$f1908-1984"],
    ["200 #1 $aСтус$gВасиль$f1938-1985"],
]
LVIV = [
    ["035 ## $a(viaf)11", "200 #1 $aГубенко$gПавло Михайлович"],
    [f"010 ## $a{isni(3)}", "200 #1 $aConrad$gJoseph"],
    [f"010 ## $a{isni(5)}", "200 #1 $aСтефаник$gВасиль$f1871-1936"],
]
ITEMS = [
    item(
        "Q1",
        {"uk": "Остап Вишня", "ru": "Остап Вишня"},
        1889,
        1956,
        {"uk": "Павло Михайлович Губенко", "ru": "Король тиража"},
        P213=isni(1),
        P214="11",
    ),
    item("Q3", {"uk": "Василь Стефаник"}, 1871, 1936, P213=isni(5)),
    item("Q4", {"uk": "Павло Тичина", "en": "Pavlo Tychyna"}, more='wdt:P734 [ rdfs:label "Тичина"@uk ]'),
    item("Q5", {"uk": "Микола Гоголь", "ru": "Николай Васильевич Гоголь"}),
    item("Q6", {"uk": "Андрій Шевченко"}, 1976),
    item("Q7", {"uk": "Василь Стус", "mul": "Vasyl Stus"}, 1938, 1985),
]


@pytest.fixture(scope="module")
def union(tmp_path_factory):
    consortium = Consortium(tmp_path_factory.mktemp("union"))
    with Wikidata() as wikidata, Isni() as isni_service, Viaf() as viaf:
        wikidata.load(*ITEMS)
        isni_service.assigned = [Assigned(isni(4), "Conrad", "Joseph", "1857-1924", (isni(2), isni(3)))]
        consortium.configure(Services(wikidata, isni_service, viaf))
        consortium.load("kyiv", *KYIV)
        consortium.load("lviv", *LVIV)
        # Names are searched for in the second.
        consortium.build()
        consortium.build()
        yield consortium


def tagged(union, name, *tags):
    return [line for line in union.union_fields(name) if line.startswith(tags)]


def test_unlike_names_are_joined_through_verified_identifiers(union):
    assert union.union_fields("kyiv:1") == union.union_fields("lviv:1")
    assert "035 ## $a(WIKIDATA)Q1" in union.union_fields("kyiv:1")


def test_an_alias_never_becomes_a_variant(union):
    assert union.rows("FROM outside_headings WHERE heading ILIKE '%Король%'")
    assert "Король" not in str(union.union_fields("kyiv:1"))


def test_two_merged_isnis_give_way_to_the_current_one(union):
    assert union.union_fields("kyiv:2") == union.union_fields("lviv:2")
    expected = [f"010 ## $a{isni(4)}", f"010 ## $z{isni(2)}", f"010 ## $z{isni(3)}"]
    assert sorted(tagged(union, "kyiv:2", "010")) == expected


def test_someone_elses_isni_is_removed(union):
    assert tagged(union, "kyiv:3", "010") == []
    assert tagged(union, "lviv:3", "010") == [f"010 ## $a{isni(5)}"]
    assert union.identifiers("3") == {f"isni:{isni(5)}": "refuted"}


def test_a_swapped_name_is_mended_in_every_heading(union):
    own, english = tagged(union, "kyiv:4", "200", "700")
    assert own.endswith("$aТичина$bП.$gПавло")
    assert english.endswith("$aTychyna$bP.$gPavlo")


def test_a_wrong_language_is_corrected(union):
    russian, ukrainian = tagged(union, "kyiv:5", "200", "700")
    assert russian.endswith("rus$aГоголь$bН.$gНиколай")
    assert ukrainian.endswith("ukr$aГоголь$bМ.$gМикола")


def test_a_search_takes_the_person_and_not_a_namesake(union):
    assert tagged(union, "kyiv:6", "035", "104") == ["035 ## $a(kyiv)6"]
    assert "035 ## $a(WIKIDATA)Q7" in union.union_fields("kyiv:7")
    assert tagged(union, "kyiv:7", "700")[0].endswith("$8ukreng$aStus$bV.$gVasyl$f1938-1985")
