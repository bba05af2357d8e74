import re

import pytest

from concat_assets.match.stage import cluster_authorities
from concat_assets.merge.stage import merge_authorities
from concat_assets.trace.books import explain_names
from concat_assets.web.wording import retell
from concat_assets_tests.catalog.linking.network import Network, book, person

JAZZ = ("606 ## $aJazz drumming", "701 #1 $aHoldsworth$gAllan")
FILM = ("606 ## $aGangster films", "701 #1 $aDibb$gSaul")
CHURCHILL, DOYLE = "$aChurchill$gWinston$f1874-1965", "$aDoyle$gArthur Conan$f1859-1930"
PERSONS = [
    ("walters", "$aWalters$gAshley$f1982-"),
    ("plato", "$aPlato"),
    ("williams", "$aWilliams$gTony$f1945-1997", "400 #1 $aWilliams$gAnthony"),
    ("gogol", "$aGogol$gNikolai", "400 #1 $aHohol-Yanovsky$gNikolai"),
    ("churchill-spirit", f"{CHURCHILL}$cSir$cSpirit"),
    ("doyle-spirit", f"{DOYLE}$cSpirit"),
    ("holmes", "$aHolmes$gSherlock$cFictitious character"),
    ("lupin", "$aLupin$gArsène$cpersonnage fictif"),
    ("hood", "$aHood$gRobin$cLegendary character"),
    ("twain", "$aTwain$gMark$f1835-1910"),
    ("nun", "$aMartin$gTeresa$cSister of the Holy Spirit"),
    ("doyle", DOYLE),
]
BOOKS = [
    book("bullet", "Bullet boy", "700 #1 $3walters$aWalters$gAshley", *FILM),
    book("lifetime", "Believe it", "700 #1 $3williams$aWilliams$gTony", *JAZZ),
    book("surname", "Cell biology", "700 #1 $aWalters"),
    book("surname-alike", "Bullet boy", "700 #1 $aWalters", *FILM),
    book("one-word", "Republic", "700 #0 $aPlato"),
    book("variant", "Concurrency in action", "700 #1 $aWilliams$gAnthony", year=2012),
    book("variant-dated", "Memoirs", "700 #1 $aWilliams$gAnthony$f1945-1997"),
    book("variant-alike", "Million dollar legs", "700 #1 $aWilliams$gAnthony", *JAZZ),
    book("variant-surname", "Dead souls", "700 #1 $aHohol-Yanovsky$gNikolai"),
    book("man", "The gathering storm", f"700 #1 {CHURCHILL}"),
    book("spirit", "Messages", f"700 #1 {CHURCHILL}$cSpirit"),
    book("living", "The lost world", f"700 #1 {DOYLE}"),
    book("fictitious", "Accounting", "700 #1 $aHolmes$gSherlock"),
    book("fictif", "Jardins", "700 #1 $aLupin$gArsène"),
    book("legendary", "Plumbing", "700 #1 $aHood$gRobin"),
    book("ouija", "Jap Herron", "700 #1 $aTwain$gMark$f1835-1910$cSpirit"),
    book("prayers", "Prayers", "700 #1 $aMartin$gTeresa"),
]


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    persons = [person(*each, language="eng") for each in PERSONS]
    network = Network(tmp_path_factory.mktemp("doubts"), town=persons + BOOKS)
    network.project.store.decisions.add(
        "authorities", "different", "town:doyle", "town:doyle-spirit", "tester"
    )
    cluster_authorities(network.project)
    merge_authorities(network.project)
    network.link()
    return network


@pytest.mark.parametrize(
    ("book_id", "doubt"),
    [
        ("surname", "only a surname"),
        ("variant", "only a variant"),
        *((name, "a spirit or") for name in ("fictitious", "fictif", "legendary")),
    ],
)
def test_a_doubtful_match_goes_to_review_with_its_reason(network, book_id, doubt):
    assert network.links(book_id) == [("review", None)]
    ((reason,),) = network.rows("SELECT reason FROM link_review WHERE record_id = ?", book_id)
    assert doubt in reason
    assert not re.search("[a-z]", retell("uk", reason))


@pytest.mark.parametrize("book_id", ["man", "ouija"])
def test_a_person_and_their_spirit_are_never_linked_to_each_other(network, book_id):
    assert [how for how, _ in network.links(book_id)] == ["provisional"]


@pytest.mark.parametrize(
    ("book_id", "authority"),
    [
        ("surname-alike", "walters"),
        ("one-word", "plato"),
        ("variant-dated", "williams"),
        ("variant-alike", "williams"),
        ("variant-surname", "gogol"),
        ("spirit", "churchill-spirit"),
        ("living", "doyle"),
        ("prayers", "nun"),
    ],
)
def test_a_match_without_that_doubt_is_linked(network, book_id, authority):
    assert network.links(book_id)[0] == ("matched", network.union_id(authority))


@pytest.mark.parametrize(
    ("book_id", "field", "verb"),
    [("variant-dated", ", 1945-1997 (matched)", "linked to"), ("variant", " (review)", "perhaps")],
)
def test_a_name_is_explained_with_both_headings_and_the_reason(network, book_id, field, verb):
    with network.project.store.open() as db:
        name, target, why = explain_names(db, ("town", book_id))
    assert name == f"700/1: Williams, Anthony{field}"
    assert target == f"  {verb} {network.union_id('williams')} (Williams, Tony, 1945-1997)"
    assert re.match(r" +Probability [01]\.\d{4}: the name ", why)
