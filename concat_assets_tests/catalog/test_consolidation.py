import pytest

from concat_assets.catalog.consolidation.stage import consolidate_bibs
from concat_assets.catalog.consolidation.union_record import Consolidator, Member
from concat_assets.catalog.dedup.stage import cluster_bibs
from concat_assets.catalog.linking.relink import relink_bibs
from concat_assets.catalog.linking.stage import link_names
from concat_assets.config import Settings
from concat_assets.marc.reading import read_files
from concat_assets.marc.record import Record
from concat_assets.marc.writing import to_iso2709
from concat_assets.publish.exports import catalog as export
from concat_assets_tests.catalog.catalogues import book, cleaned_project, rows

FULL = ["200 1# $aКобзар$fТ. Шевченко", "210 ## $aКиїв$cДніпро$d1982", "215 ## $a383 с."]
THIN = ["200 1# $aКобзарь", "210 ## $a[б. м.]$cДніпро$d[198?]", "215 ## $a383 с."]


def union_book(*records, lviv_priority=0, **settings):
    libraries = {
        name: {"format": "unimarc", "bibs": {"file": "x"}, "priority": priority}
        for name, priority in (("kyiv", 0), ("lviv", lviv_priority))
    }
    members = [Member(name, "a/1", book(*lines), {}) for name, lines in zip(libraries, records, strict=False)]
    return Consolidator(Settings.model_validate({"libraries": libraries, **settings})).consolidate(
        "B1", "20260102", members
    )


def tagged(union, *starts):
    return [str(value.field) for value in union.fields if value.field.tag.startswith(starts)]


def test_the_fuller_record_is_the_base():
    union = union_book([*THIN, "225 1# $aКласика"], FULL)
    assert union.base.library == "lviv"
    assert tagged(union, "2") == [*FULL, "225 1# $aКласика"]


def test_a_library_of_higher_priority_gives_the_base():
    assert tagged(union_book(FULL, THIN, lviv_priority=1), "2") == THIN


def test_fields_are_replaced_added_or_dropped():
    one = [*FULL, "010 ## $a0-306-40615-2", "330 ## $aВірші.", "606 ## $aПоезія", "990 ## $aмісцеве"]
    other = [
        *THIN,
        "010 ## $a9780306406157",
        "330 ## $aЗбірка віршів.",
        "606 ## $aпоезія.",
        "606 ## $aБалади",
    ]
    union = union_book(one, other)
    assert tagged(union, "01", "3", "6", "9") == [
        "010 ## $a0-306-40615-2",
        "330 ## $aЗбірка віршів.",
        "606 ## $aПоезія",
        "606 ## $aБалади",
    ]
    assert [value.sources for value in union.fields if value.field.tag == "606"] == [
        ("kyiv:a/1", "lviv:a/1"),
        ("lviv:a/1",),
    ]
    assert tagged(union_book(one, other, merging={"bibs": {"6XX": "drop", "330": "priority"}}), "3", "6") == [
        "330 ## $aВірші."
    ]


def test_every_holder_and_full_text_stays():
    union = union_book(
        [*FULL, "856 4# $uhttps://example.org/1.pdf"],
        [*THIN, "899 ## $aЧЗ$j97-4"],
        catalog={"record_urls": {"lviv": "https://example.org/book?n={id}"}},
    )
    assert tagged(union, "035", "85", "899") == [
        "035 ## $a(kyiv)a/1",
        "035 ## $a(lviv)a/1",
        "850 ## $akyiv",
        "850 ## $alviv",
        "856 42 $uhttps://example.org/book?n=a%2F1$zlviv",
        "856 4# $uhttps://example.org/1.pdf",
        "899 ## $alviv$bЧЗ$j97-4",
    ]


def test_an_address_without_a_place_for_the_id_is_refused():
    with pytest.raises(ValueError, match="where the record"):
        union_book(FULL, catalog={"record_urls": {"kyiv": "https://example.org/"}})


def test_two_subjects_that_are_now_one_make_one_field():
    subjects = [
        "600 #1 $3A000000001-ukr$aКафка$bФ.",
        "600 #1 $3A000000001-rus$aКАФКА ФРАНЦ",
        "600 #1 $3A000000001-ukr$aКафка$xКритика",
    ]
    assert tagged(union_book([*FULL, *subjects]), "600") == [subjects[0], subjects[2]]


def test_one_field_a_person_and_one_main_entry():
    one = [*FULL, "700 #1 $3P000000001-ukr$aШевченко$bТ.", "702 #1 $3A000000002-ukr$aІванов$bО.$4340"]
    other = [
        *THIN,
        "700 #1 $aСластіон$bО.",
        "701 #1 $3A000000001-ukr$aШевченко$bТ. Г.$4070",
        "702 #1 $aІванов$bО. П.$4220",
        "702 #1 $3A000000003-ukr$aІванов$bО.",
    ]
    assert tagged(union_book(one, other), "7") == [
        "700 #1 $3A000000001-ukr$aШевченко$bТ. Г.$4070",
        "701 #1 $aСластіон$bО.",
        "702 #1 $3A000000002-ukr$aІванов$bО.$4340$4220",
        "702 #1 $3A000000003-ukr$aІванов$bО.",
    ]


def test_coauthors_with_one_surname_and_initial_both_stay():
    authors = ["700 #1 $aІванов$bО. П.", "701 #1 $aІванов$bО. В."]
    assert tagged(union_book([*FULL, *authors], [*THIN, *authors]), "7") == authors


@pytest.mark.parametrize(
    ("general", "entered"),
    [([], "20260102"), (["100 ## $a        d1982"], "20260102"), (["100 ## $a19990203d1982"], "19990203")],
)
def test_a_book_with_no_date_entered_gets_the_day_of_its_union_id(general, entered):
    (coded,) = tagged(union_book([*general, *FULL]), "100")
    assert coded.startswith(f"100 ## $a{entered}d1982")


def test_a_huge_record_still_fits_iso_2709():
    union = union_book([*FULL, *(f"300 ## $a{number} {'я' * 6000}" for number in range(20))])
    assert len(to_iso2709(Record(union.leader, tuple(value.field for value in union.fields)))) < 100_000
    assert tagged(union, "850") == ["850 ## $akyiv"]


def test_the_catalogue_is_built_exported_and_kept_up_to_date(tmp_path):
    def build(*more):
        kyiv = [
            book("001 1", *FULL, *more),
            book("001 issue", "461 #0 $0set$vВип. 2"),
            book("001 set", "200 1# $aПраці"),
        ]
        project = cleaned_project(tmp_path, kyiv=kyiv, lviv=[book("001 7", *THIN, "010 ## $a0306406152")])
        link_names(project)
        for library in project.settings.libraries:
            relink_bibs(project, library)
        cluster_bibs(project)
        return project, consolidate_bibs(project)["books consolidated anew"]

    project, made = build()
    assert made == 3
    assert rows(
        project, "SELECT title, year, isbns, libraries, base_record FROM union_catalog ORDER BY union_id"
    ) == [
        ("Кобзар", 1982, ["9780306406157"], ["kyiv", "lviv"], "kyiv:1"),
        ("Праці. Вип. 2", None, [], ["kyiv"], "kyiv:issue"),
        ("Праці", None, [], ["kyiv"], "kyiv:set"),
    ]
    with project.store.open() as db:
        export.write(project, db, tmp_path)
    assert (tmp_path / "bib_crosswalk.csv").read_text().splitlines()[::4] == [
        "library,record_id,union_id,work_id",
        "lviv,7,B000000001,W000000001",
    ]
    for name in ("bibs.xml", "bibs.mrc"):
        assert [raw.record.first("461", "0") for raw in read_files(tmp_path / name)] == ["", "B000000003", ""]
    assert build("606 ## $aПоезія")[1] == 1
