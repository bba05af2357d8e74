import polars as pl

from concat_assets.marc.columns import record_columns
from concat_assets.names.heading import Heading
from concat_assets.prepare.clean import clean_authorities
from concat_assets.project import open_project
from concat_assets.store.tables.cleaned import CLEANED, CLEANED_RECORDS, CLEANING_CHANGES, DEFECTS
from concat_assets.store.tables.converted import UNIMARC_AUTHORITIES
from concat_assets_tests.builders import record


def project_with(tmp_path, *records):
    config = tmp_path / "concat.toml"
    config.write_text('[libraries.kyiv]\nformat = "unimarc"\nauthorities = { file = "a.xml" }\n')
    project = open_project(config)
    ids = [str(number) for number in range(len(records))]
    rows = pl.DataFrame({"record_id": ids, "digest": ids, **record_columns(records)})
    with project.store.open() as db:
        db.append(UNIMARC_AUTHORITIES, rows.with_columns(library=pl.lit("kyiv")))
    return project


def test_a_heading_has_the_columns_of_its_table():
    assert list(Heading._fields) == CLEANED.column_names[4:]


def test_the_stage_fills_its_four_tables(tmp_path):
    person = record("120 ## $aab", "200 #1 $aФранків$bД.В.$cпоетка$gДар'я Ігорівна$f1990-")
    project = project_with(tmp_path, person, record("210 02 $aНаукова  думка"))
    clean_authorities(project, "kyiv")
    with project.store.open() as db:
        records = db.read(CLEANED_RECORDS).sort("record_id")
        assert records.select("entity_type", "gender", "undifferentiated").rows() == [
            ("a", "female", True),
            ("b", None, False),
        ]
        assert records["heading"][1] == "Наукова думка"
        assert db.read(CLEANED).select("field_index", "initials", "qualifiers", "birth_year").rows() == [
            (1, "Д. В.", ["поетка"], 1990)
        ]
        assert sorted(db.read(CLEANING_CHANGES)["rule"]) == ["initials_spacing", "spaces"]
        assert db.read(DEFECTS)["rule"].to_list() == ["initials_mismatch"]


def test_unchanged_records_are_not_cleaned_again(tmp_path):
    project = project_with(tmp_path, record("210 02 $aНаукова думка"))
    counts = [clean_authorities(project, "kyiv") for _ in range(2)]
    assert [(each["records"], each["records cleaned anew"]) for each in counts] == [(1, 1), (1, 0)]
