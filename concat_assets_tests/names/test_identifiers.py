import pytest

from concat_assets.names.identifiers import Identifier, identifier, identifiers_of, recognise
from concat_assets_tests.builders import record


@pytest.mark.parametrize(
    ("text", "scheme", "value"),
    [
        ("http://www.wikidata.org/entity/Q692", "wikidata", "Q692"),
        ("https://viaf.org/viaf/96994048/#Shakespeare", "viaf", "96994048"),
        ("(DLC)n  79-21164", "lc", "n79021164"),
        ("http://id.loc.gov/authorities/names/n79021164.html", "lc", "n79021164"),
        ("(DE-588)118540238", "gnd", "118540238"),
        ("FRBNF119458212", "bnf", "11945821"),
        ("http://catalogue.bnf.fr/ark:/12148/cb11945821b", "bnf", "11945821"),
        ("https://www.idref.fr/027259056/id", "idref", "027259056"),
        ("RU\\NLR\\AUTH\\123", "nlr", "123"),
        ("RU\\NLR\\auth\\123", "nlr", "123"),
        ("RU NLR AUTH 123", "nlr", "123"),
        ("(OCoLC)oca051", "local", "(OCOLC)oca051"),
        ("BY NLB auth 7", "local", "(BY\\NLB\\AUTH)7"),
    ],
)
def test_every_spelling_gives_one_form(text, scheme, value):
    assert recognise(text) == Identifier(scheme, value)


@pytest.mark.parametrize("text", ["12345", "https://example.org/12345", "", "(DLC)"])
def test_a_number_that_names_no_file_is_not_an_identifier(text):
    assert recognise(text) is None


@pytest.mark.parametrize(
    ("scheme", "text", "reason"),
    [("isni", "0000009900000181", "check"), ("idref", "027259057", "check"), ("wikidata", "P31", "form")],
)
def test_an_invalid_identifier_says_why(scheme, text, reason):
    found = identifier(scheme, text)
    assert not found.valid
    assert reason in found.note


def test_a_record_s_identifiers_are_gathered_once_and_cancelled_ones_left_out():
    found = identifiers_of(
        record(
            "001 n 79021164",
            "003 DLC",
            "010 ## $z000000990000018X$z0000009900000181",
            "035 ## $a(DLC)n79021164$z(DLC)n50000001",
            "035 ## $aQ7245$2WIKIDATA",
            "500 #1 $3(DLC)n79132705$aClemens",
            "856 4# $uhttps://viaf.org/viaf/50566653",
        )
    )
    assert [each[:3] for each in found] == [
        ("lc", "n79021164", True),
        ("isni", "0000009900000181", False),
        ("wikidata", "Q7245", True),
        ("viaf", "50566653", True),
    ]
