"""Freezes a small data folder and its backup as this release writes them, for test_formats.py.

    python -m concat_assets_tests.store.make_fixture NAME

It writes formats/NAME/. A fixture that was released is never made again: add one beside it.
"""

import contextlib
import os
import sys
import tarfile
import tempfile
import tomllib
import zipfile
from dataclasses import replace
from pathlib import Path

from concat_assets.config import Settings
from concat_assets.definitions import defs
from concat_assets.defs.running import open_runner
from concat_assets.harvest.ingest import harvest
from concat_assets.marc.record import Field
from concat_assets.marc.writing import write_iso2709
from concat_assets.match.model import load_weights, save_trained_weights
from concat_assets.project import open_project
from concat_assets.sample import sample_records, write_sample
from concat_assets.store.backup import back_up
from concat_assets.updates.push import push
from concat_assets.web.access.accounts import Accounts
from concat_assets_tests.builders import ROOT
from concat_assets_tests.enrich.services import Assigned, Isni, Wikidata, item
from concat_assets_tests.harvest.koha import ENVIRONMENT, KEYS
from concat_assets_tests.updates.consortium import WritableKoha

FORMATS = Path(__file__).with_name("formats")
ACCOUNT = ("tester", "the fixture's password")
FRANKO_ISNI = "0000009900001078"
DECISIONS = [
    ("authorities", "same", "kyiv:k-tolstoi.an", "odesa:o-tolstoi.unknown"),
    ("authorities", "different", "kyiv:k-kafka", "lviv:l-kafka"),
    ("authorities", "same", "kyiv:k-ivanov", "kyiv:k-ivanova"),
    ("authorities", "undo", "kyiv:k-ivanov", "kyiv:k-ivanova"),
    ("bibs", "same", "kyiv:kb14", "odesa:ob06"),
    ("identifier", "different", "kyiv:k-zhadan", "isni:0000009900001705"),
    ("heading", "same", "kyiv:k-shevchenko-2", "kyiv:k-shevchenko-2"),
]


def add_servers(config, koha, isni, wikidata):
    numbered = enumerate(sample_records("kyiv-authorities")[3:6], 1)
    koha.save([r._replace(fields=(Field("001", value=str(n)), *r.fields[1:])) for n, r in numbered])
    isni.assigned = [Assigned(FRANKO_ISNI, "Franko", "Ivan", "1856-1916")]
    wikidata.load(item("Q1", {"uk": "Іван Франко", "en": "Ivan Franko"}, 1856, 1916, P213=FRANKO_ISNI))
    with config.open("a", encoding="utf-8") as file:
        file.write(f"""
[libraries.poltava]
format = "unimarc"
authorities = {{ koha = "{koha.url}", {KEYS}, pause = 0 }}
allow_push = true

[enrichment]
contact = "cataloguing@example.org"
isni_url = "{isni.url}"
wikidata_url = "{wikidata.url}"
pause = 0
searches_per_day = 0
""")


def harvest_and_build(project, *libraries):
    # Read with relative paths, so that the raw tables name no folder of this computer.
    table = tomllib.loads(project.config_path.read_text("utf-8"))
    settings = Settings.model_validate(table, context={"folder": Path()})
    relative = replace(project, settings=settings)
    for library in libraries:
        for kind in filter(settings.libraries[library].source, ("authorities", "bibs")):
            harvest(relative, library, kind, "fixture")
    with open_runner(project, defs) as runner:
        assert runner.build(offline=False) == []


def live_a_little(project):
    """Kyiv joins late, so that the union ids are not those which a first build would give."""
    store = project.store
    with Path("odesa-authorities.iso").open("ab") as file:
        file.write(b"00040nx  a2200037   450 nonsense\x1e\x1d")
    harvest_and_build(project, "lviv", "odesa", "poltava")
    *staying, edited, _withdrawn = sample_records("lviv-authorities")
    edited = edited._replace(fields=(*edited.fields, Field("670", "  ", (("a", "A later note"),))))
    with Path("lviv-authorities.mrc").open("wb") as file:
        write_iso2709([*staying, edited], file)
    harvest_and_build(project, "kyiv", "lviv")
    list(push(project, "poltava", apply=True))
    with store.snapshot() as db:
        field = db.value("SELECT field FROM link_review WHERE record_id = 'kb10'")
    for decision in (*DECISIONS, ("link", "same", field, "kyiv:k-tiutiunnyk.hryhir")):
        store.decisions.add(*decision, ACCOUNT[0])
    Accounts(store.folder).set_password(*ACCOUNT)
    save_trained_weights(
        load_weights() | {"prior": {"prior": load_weights()["prior"]["prior"] + 0.01}}, store
    )
    harvest_and_build(project)


def freeze(project, target):
    data = Path("data")
    files = [Path("concat.toml"), *data.glob("*.*"), data / "current", data / "export"]
    build = data / project.store.current.readlink()
    files += [build / "snapshot.duckdb", build / "published_at", *build.glob("export/*.csv")]
    back_up(project.store, Path("backup.zip"))
    with zipfile.ZipFile("backup.zip") as backup:
        contents = [*map(backup.read, backup.namelist()), *(f.read_bytes() for f in files if f.is_file())]
    assert not any(bytes(folder) in each for each in contents for folder in (Path.cwd(), ROOT))
    target.mkdir(parents=True)
    (target / "backup.zip").write_bytes(Path("backup.zip").read_bytes())
    # The largest window, in which the snapshot costs nothing beside the database.
    with tarfile.open(target / "project.tar.xz", "w:xz", preset=9) as archive:
        for path in files:
            archive.add(
                path, filter=lambda member: member.replace(uid=0, gid=0, uname="", gname="", deep=False)
            )


def main(name):
    os.environ.update(ENVIRONMENT)
    assert not (FORMATS / name).exists(), f"There is a fixture {name} already."
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        WritableKoha() as koha,
        Isni() as isni,
        Wikidata() as wikidata,
    ):
        config = write_sample(Path.cwd())
        add_servers(config, koha, isni, wikidata)
        project = open_project(config, Path("data"))
        live_a_little(project)
        freeze(project, FORMATS / name)


if __name__ == "__main__":
    main(*sys.argv[1:])
