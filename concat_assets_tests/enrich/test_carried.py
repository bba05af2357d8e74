SHEVCHENKO = "200 #1 $aШевченко$gТарас"


def test_identifiers_are_normalised_and_validated_without_any_service(offline):
    identifiers = ["010 ## $a0000 0000 8045 6315", "010 ## $a0000000080456316", "035 ## $a(DLC)n 80-76765"]
    offline.load("kyiv", [*identifiers, SHEVCHENKO, "856 4# $uhttps://www.wikidata.org/wiki/Q42"])
    assert offline.enrich()["pending"] == 0
    assert offline.identifiers() == {
        "isni:0000000080456315": "unverified",
        "isni:0000000080456316": "invalid",
        "lc:n80076765": "unverified",
        "wikidata:Q42": "unverified",
    }
    assert offline.rows("SELECT DISTINCT scheme FROM isni_enriched") == [("isni",)]


def test_an_identifier_goes_when_its_record_drops_it(offline):
    offline.load("kyiv", ["035 ## $a(viaf)12345", SHEVCHENKO])
    offline.enrich()
    offline.load("kyiv", [SHEVCHENKO])
    offline.enrich()
    assert offline.identifiers() == {}
