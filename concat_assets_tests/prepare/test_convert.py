import hashlib

import polars as pl

from concat_assets.marc.columns import records_of
from concat_assets.marc.writing import to_iso2709
from concat_assets.prepare.convert import convert_authorities
from concat_assets.project import open_project
from concat_assets.store.tables.converted import AUTHORITY_REJECTS, UNCONVERTED_SUBFIELDS, UNIMARC_AUTHORITIES
from concat_assets.store.tables.raw import RAW_AUTHORITIES
from concat_assets_tests.builders import record

RAW = {
    "person": ("live", to_iso2709(record("001 person ", "100 1# $aFranko, Ivan", "371 ## $ma$mb"))),
    "period": ("live", to_iso2709(record("001 period", "148 ## $a1900-1999"))),
    "headless": ("live", to_iso2709(record("001 headless", "670 ## $aKobzar", "371 ## $ma"))),
    "unreadable": ("live", b"nothing"),
    "gone": ("withdrawn", to_iso2709(record("001 gone", "100 1# $aStus, Vasyl"))),
}


def project_in(folder, language):
    settings = (
        f'[libraries.a]\nformat = "marc21"\nlanguage = "{language}"\nauthorities = {{ file = "a.mrc" }}'
    )
    (folder / "concat.toml").write_text(settings)
    return open_project(folder / "concat.toml")


def loaded(folder):
    project = project_in(folder, "ukr")
    rows = [
        {"record_id": name, "state": state, "data": data, "digest": hashlib.sha256(data).hexdigest()}
        | {"library": "a", "syntax": "iso2709", "encoding": "utf-8"}
        for name, (state, data) in RAW.items()
    ]
    with project.store.open() as db:
        db.append(RAW_AUTHORITIES, pl.DataFrame(rows))
    return project


def test_every_live_record_is_converted_or_rejected_with_its_reason(tmp_path):
    project = loaded(tmp_path)
    counts = convert_authorities(project, "a")
    assert counts == {"records": 2, "persons": 1, "rejected": 2, "unconverted_subfields": 2, "recomputed": 4}
    with project.store.open() as db:
        period, person = records_of(db.read(UNIMARC_AUTHORITIES).sort("record_id"))
        reasons = dict(db.read(AUTHORITY_REJECTS).select("record_id", "reason").rows())
        assert db.read(UNCONVERTED_SUBFIELDS).rows() == [("a", "person", "371", "m", 2)]
    assert (person.control("001"), person.leader[9], person.first("200", "b")) == ("person", "a", "Ivan")
    assert (period.leader[9], period.first("250", "a")) == ("j", "1900-1999")
    assert "no heading" in reasons["headless"]
    assert "cannot be read" in reasons["unreadable"]


def test_records_are_converted_again_only_when_the_settings_change(tmp_path):
    convert_authorities(loaded(tmp_path), "a")
    again = convert_authorities(project_in(tmp_path, "ukr"), "a")
    assert again["recomputed"] == again["rejected"] == 2
    project = project_in(tmp_path, "pol")
    assert convert_authorities(project, "a")["recomputed"] == 4
    with project.store.open() as db:
        assert records_of(db.read(UNIMARC_AUTHORITIES))[0].first("100", "a")[9:12] == "pol"
