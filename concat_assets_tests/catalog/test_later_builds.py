import pytest

from concat_assets.catalog.clean import clean_bibs
from concat_assets.catalog.consolidation.stage import consolidate_bibs
from concat_assets.catalog.convert import convert_bibs
from concat_assets.catalog.dedup.stage import cluster_bibs
from concat_assets.catalog.linking.relink import relink_bibs
from concat_assets.catalog.linking.stage import link_names
from concat_assets.store import union_refresh
from concat_assets_tests.catalog.catalogues import book, cleaned_project, rows

TABLES = (
    *("unimarc_bibs", "bib_rejects", "cleaned_bibs", "bib_names", "bib_links", "provisional_authorities"),
    *("linked_bibs", "bib_clusters", "union_catalog"),
)


def edition(number, title, author, *lines):
    described = (f"200 1# $a{title}", "210 ## $aКиїв$cДніпро$d1982", "215 ## $a383 с.")
    return book(f"001 {number}", *described, *lines, f"700 #1 $a{author}")


def catalogues(set_title, *kobzar):
    return [
        edition("kobzar", "Кобзар", "Шевченко$bТ. Г.", *kobzar),
        edition("tigers", "Тигролови", "Багряний$bІ. П."),
        book("001 set", f"200 1# $a{set_title}"),
        book("001 issue", "200 1# $aДрами", "461 #0 $0set$vТ. 2"),
    ]


def counts_of_a_build(project):
    link_names(project)
    linked = relink_bibs(project, "kyiv")["records linked anew"]
    cluster_bibs(project)
    return linked, consolidate_bibs(project)["books consolidated anew"]


def test_a_small_harvest_redoes_only_what_it_touches_and_equals_a_rebuild(tmp_path, monkeypatch):
    before = [*catalogues("Праці"), edition("withdrawn", "Місто", "Підмогильний$bВ.")]
    assert counts_of_a_build(cleaned_project(tmp_path, kyiv=before)) == (5, 5)
    after = [*catalogues("Твори", "606 ## $aПоезія"), edition("copy", "Кобзар", "Шевченко$bТ. Г.")]
    project = cleaned_project(tmp_path, kyiv=after)
    # The issue is consolidated again too, as it shows the title of its set.
    assert counts_of_a_build(project) == (3, 3)
    updated = [rows(project, f"FROM {table} ORDER BY ALL") for table in TABLES]

    with project.store.open() as db:
        db.execute("".join(f"DELETE FROM {table};" for table in TABLES))
    monkeypatch.setattr(union_refresh, "_BATCH_IDS", 3)
    convert_bibs(project, "kyiv")
    clean_bibs(project, "kyiv")
    assert counts_of_a_build(project) == (5, 4)
    assert [rows(project, f"FROM {table} ORDER BY ALL") for table in TABLES] == updated


@pytest.mark.parametrize("format", ["unimarc", "marc21", "irbis"])
def test_a_stored_book_that_can_no_longer_be_read_is_rejected(tmp_path, format):
    project = cleaned_project(
        tmp_path, format=format, kyiv=[book("001 1", "200 1# $aТвори", "245 10 $aТвори")]
    )
    with project.store.open() as db:
        db.execute("UPDATE raw_bibs SET data = '<record', digest = 'another'")
    convert_bibs(project, "kyiv")
    ((reason,),) = rows(project, "SELECT reason FROM bib_rejects")
    assert "cannot be read" in reason
