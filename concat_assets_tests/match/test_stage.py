from collections import defaultdict

import pytest

from concat_assets.errors import UsageError
from concat_assets.match.lookup import match_headings
from concat_assets.match.model import probability
from concat_assets.match.pairs import compare_records
from concat_assets.names.personal import clean_name
from concat_assets_tests.builders import field
from concat_assets_tests.match.files import clustered, prepared_project

CITED = "810 ## $aWork cat.: Marid, M. F., Modern irrigation practice along desert rivers"
# An id names the person before its hyphen.
RECORDS = {
    "k:heidegger": "$aГайдеґґер$gМартін$f1889-1976",
    "r:heidegger": "$aХайдеггер$gМартин$f1889-1976",
    "e:heidegger": "$aHeidegger$bMartin$f1889-1976",
    "k:count": "$aТолстой$gОлексій Костянтинович",
    "r:count": "$aТолстой$gАлексей Константинович",
    "e:count": "$aTolstoi$bAleksei Konstantinovich",
    "r:novelist": "$aТолстой$gАлексей Николаевич$f1883-1945",
    "r:either": "$aТолстой$bА.",
    "k:historian": "$aГрушевський$gМихайло Сергійович",
    "r:historian": "$aГрушевский$gМихаил Сергеевич",
    "e:historian": "$aHrushevsʹkyĭ$bMykhaĭlo$f1866-1934",
    "k:poet-swapped": "$aТарас$gШевченко$f1814-1861",
    "k:poet": "$aШевченко$gТарас Григорович$f1814-1861",
    "k:variant": "$aЯворницький$gДмитро Іванович | 400 #1 $aЕворницький",
    "k:variant-2": "$aЕворницький$gДмитро Іванович",
    "k:franko": "$aФранко$gІван Якович",
    "r:franko": "$aФранко$gИван Яковлевич",
    "e:wells": "$aWells$bH. G.$gHerbert George$f1866-1946",
    "e:wells-2": "$aWells$bHerbert George$f1866-",
    "k:initials": "$aПогорєлов$bО. М.",
    "r:initials": "$aПогорелов$gАлексей Николаевич",
    "r:kafka": "$aКафка$bФ.",
    "r:kafka-2": "$aКафка$gФранц",
    "r:kafka-3": "$aКафка$bФ.$gФранц",
    "r:kafka-4": "$aКафка$bФ.$cписатель",
    "r:kafka-5": "$aКафка$bФ.$gФранц$f1883-1924",
    "r:kafka-6": "$aКафка$bФ.$cавстр. писатель$gФранц$f1883-1924",
    "r:kafka-7": "$aКАФКА ФРАНЦ$b(ПИСАТЕЛЬ) - О НЕМ",
    "r:kafka-8": "$aКАФКА Ф.$b(«ДНЕВНИКИ»)",
    "r:father": "$aДюма$gАлександр$cотец",
    "r:son": "$aДюма$gАлександр$cсын",
    "k:eleventh": "200 #0 $aПій$dXI",
    "e:eleventh": "200 #0 $aPius$dXI",
    "k:twelfth": "200 #0 $aПій$dXII",
    "k:man": "$aІванов$bО. П.",
    "k:woman": "$aІванова$bО. П.",
    "k:older": "$aКовтун$gВасиль Петрович$f1927-",
    "r:younger": "$aКовтун$gВасилий Петрович$f1962-",
    "k:isni": "010 ## $a0000000121032683 | $aСтельмах$gРоман",
    "r:other_isni": "010 ## $a000000012146438X | $aСтельмах$gРоман",
    "k:owner": "010 ## $a0000000081266409 | $aЗабужко$gОксана",
    "r:mistyped": "010 ## $a0000000081266409 | $aКурков$gАндрей",
    "k:family": "220 ## $aГрушевський, Михайло Сергійович",
    "k:subject": "$aГрушевський$gМихайло Сергійович$xБіографія",
    "k:work": "240 ## $aГрушевський, Михайло Сергійович$tСпомини",
    "k:spirit": "$aФранко$gІван Якович$c(Дух)",
    "k:real": "$aВентцель$gОлена Сергіївна | 500 #1 $aГрекова$gІрина",
    "k:pseudonym": "$aГрекова$gІрина",
    "e:author": f"$aMarid$bM. F. | {CITED}",
    "e:coauthor": f"$aNardeh$bM. F. | {CITED}",
    "k:several": "120 ## $aub | $aМельниченко$gПетро",
    "r:one": "$aМельниченко$gПётр",
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = prepared_project(tmp_path_factory.mktemp("cases"), RECORDS)
    clustered(project)
    return project


def rows(project, sql):
    with project.store.open() as db:
        return db.query(sql).rows()


def compared(project, one, other):
    with project.store.open() as db:
        return compare_records(db, project.store, tuple(one.split(":")), tuple(other.split(":")))


def test_each_person_has_one_cluster_of_their_own(project):
    people = defaultdict(set)
    for name in RECORDS:
        people[name[2:].split("-")[0]].add(name)
    clusters = rows(project, "SELECT list(library || ':' || record_id) FROM clusters GROUP BY union_id")
    assert sorted(sorted(names) for (names,) in clusters) == sorted(map(sorted, people.values()))


def test_only_the_record_in_the_wrong_order_is_marked_as_swapped(project):
    assert rows(project, "SELECT record_id FROM clusters WHERE names_swapped") == [("poet-swapped",)]


@pytest.mark.parametrize(
    ("one", "other", "reason"),
    [
        ("either", "count", "fits another person"),
        ("either", "novelist", ""),
        ("several", "one", "several people"),
        ("owner", "mistyped", "mistyped"),
        ("isni", "other_isni", "identifiers differ"),
    ],
)
def test_a_doubtful_pair_goes_to_review_once(project, one, other, reason):
    reviews = rows(project, "SELECT record_id_a, record_id_b, reason FROM review_pairs")
    (found,) = [row[2] for row in reviews if set(row[:2]) == {one, other}]
    assert reason in found


@pytest.mark.parametrize(
    ("one", "other", "reason"),
    [
        ("r:father", "r:son", "generations differ"),
        ("k:older", "r:younger", "years of birth differ (1927 and 1962)"),
        ("k:man", "k:woman", "a woman's"),
        ("k:eleventh", "k:twelfth", "numerals differ"),
        ("r:count", "r:novelist", "patronymics"),
        ("k:real", "k:pseudonym", "forenames differ"),
        ("k:family", "k:historian", "only the names of persons"),
    ],
)
def test_any_two_records_say_what_parts_them(project, one, other, reason):
    report = compared(project, one, other)
    assert report.outcome != "same"
    assert reason in report.reason


@pytest.mark.parametrize("other", ["e:heidegger", "e:wells"])
def test_the_evidence_adds_up_to_the_probability(project, other):
    report = compared(project, "k:heidegger", other)
    assert probability(sum(item.weight for item in report.evidence)) == pytest.approx(
        report.probability, rel=0.05
    )


def test_an_unknown_record_is_named(project):
    with pytest.raises(UsageError, match="k:nobody"):
        compared(project, "k:nobody", "k:man")


def test_free_headings_find_their_records_across_scripts(project):
    lines = ["$aGrushevskii$bM. S.", "$aNobody$bAt All", "$aHeidegger$bM.$f1950-"]
    with project.store.open() as db:
        found = match_headings(db, project.store, [clean_name(field(f"200 #1 {x}")).heading for x in lines])
        assert match_headings(db, project.store, []).is_empty()
    assert set(found.filter(query=0)["record_id"]) == {"historian"}
    assert found.filter(query=0)["probability"][0] > 0.9
    assert found.filter(query=1).is_empty()
    assert set(found.filter(query=2)["conflict"]) == {"the years of birth differ (1950 and 1889)"}


@pytest.mark.parametrize("records", [{}, {"k:1": "$aКобзар"}, {"k:1": "$a..."}])
def test_the_smallest_files_are_clustered(tmp_path, records):
    assert clustered(prepared_project(tmp_path, records)).keys() == records.keys()


def test_a_borrowed_record_joins_its_source_and_not_a_namesake(tmp_path):
    records = {
        "r:NLR7712345": "$aТолстой$gАлексей Николаевич",
        "r:NLR7798765": "$aТолстой$gАлексей Константинович",
        "k:LODB7712345": "$aТолстой$bА.",
    }
    ids = clustered(prepared_project(tmp_path, records))
    assert ids["k:LODB7712345"] == ids["r:NLR7712345"] != ids["r:NLR7798765"]


def test_decisions_outrank_the_model_and_move_whole_clusters(tmp_path):
    names = [name for name in RECORDS if name[2:] in ("heidegger", "historian", "franko")]
    project = prepared_project(tmp_path, {name: RECORDS[name] for name in names})
    decide = project.store.decisions.add
    decide("authorities", "same", "k:heidegger", "k:gone", "test")
    decide("authorities", "same", "k:gone", "k:historian", "test")
    decide("authorities", "different", "k:franko", "r:franko", "test")
    ids = clustered(project)
    assert len({ids[name] for name in names if "franko" not in name}) == 1
    assert len(set(ids.values())) == 3
    assert "cataloguer" in compared(project, "k:franko", "r:franko").reason


def test_a_name_that_a_library_keeps_apart_needs_shared_works_or_dates(tmp_path):
    records = {f"e:filler{n}": f"$aFiller$bA.$f{1500 + 11 * n}- | 340 ## $aWriter" for n in range(40)}
    records |= {
        "e:sailor": "$aButler$bJohn | 340 ## $aCaptain, whaling voyages around Greenland",
        "e:chemist": "$aButler$bJohn | 340 ## $aProfessor, organic chemistry textbooks",
        "k:chemist": "$aButler$bJohn | 810 ## $aOrganic chemistry textbooks, by the professor",
        "e:dated": "$aBeckett$bSamuel$f1906-1989 | 810 ## $aEndgame",
        "e:again": "$aBeckett$bSamuel$f1906-1989 | 810 ## $aMolloy",
    }
    ids = clustered(prepared_project(tmp_path, records))
    assert ids["e:sailor"] != ids["e:chemist"] == ids["k:chemist"]
    assert ids["e:dated"] == ids["e:again"]


def test_a_one_word_name_that_one_library_repeats_without_dates_goes_to_review(tmp_path):
    records = {f"e:filler{n}": f"$aFiller$bA.$f{1500 + 11 * n}- | 340 ## $aWriter" for n in range(40)}
    records |= {"e:one": "200 #0 $aPlato | 810 ## $aSophist", "e:two": "200 #0 $aPlato | 810 ## $aTimaeus"}
    project = prepared_project(tmp_path, records)
    clustered(project)
    assert compared(project, "e:one", "e:two").outcome == "review"
