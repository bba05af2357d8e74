import shutil
from typing import NamedTuple

import pytest

from concat_assets.errors import ConcatError, UsageError
from concat_assets.harvest.ingest import harvest
from concat_assets.marc.columns import records_of
from concat_assets.prepare.convert import convert_authorities
from concat_assets.project import Project, open_project
from concat_assets.updates import push as pushing
from concat_assets.updates.journal import Journal
from concat_assets_tests.builders import concat, options, record
from concat_assets_tests.harvest.koha import ENVIRONMENT, KEYS
from concat_assets_tests.harvest.server import hang_up
from concat_assets_tests.updates.consortium import WritableKoha, build, rows, write_file

CODED = "100 ## $a20240101aukry50      ca0"
ISNI = "010 ## $a0000009900001078"
FRANKO = "200 #1 $aФранко$bІ. Я.$gІван Якович$f1856-1916"
OWN_FRANKO = "200 #1 $aФранко$bІ. Я.$f1856-"
KYIV = [
    record("001 1", CODED, "152 ## $bNP", OWN_FRANKO, "999 ## $aполиця 7"),
    record("001 2", CODED, "152 ## $bNP", "200 #1 $aСТУС ВАСИЛЬ$f1938-1985"),
    record("001 3", CODED, "152 ## $bNP", "200 #1 $aКостенко$bЛ. В.$gЛіна Василівна"),
]
LVIV = [record("001 f", ISNI, CODED, FRANKO, "340 ## $aПисьменник", "400 #0 $aДжеджалик")]


class Consortium(NamedTuple):
    project: Project
    koha: WritableKoha

    def push(self, **options):
        return {each.record_id: each.result for each in pushing.push(self.project, "kyiv", **options)}

    def evidence(self, record_id):
        harvest(self.project, "kyiv", "authorities", "test")
        convert_authorities(self.project, "kyiv")
        with self.project.store.open() as db:
            found = records_of(db.query("FROM unimarc_authorities WHERE record_id = ?", [record_id]))
        return [str(each) for each in found[0].fields if each.tag != "005"]


def settled(folder, koha, allow="true"):
    (folder / "concat.toml").write_text(
        f"""[libraries.kyiv]
        format = "{koha.flavour}"
        authorities = {{ koha = "{koha.url}", {KEYS}, pause = 0, retries = 0 }}
        allow_push = {allow}
        [libraries.lviv]
        format = "unimarc"
        authorities = {{ file = "lviv.xml" }}"""
    )
    write_file(folder / "lviv.xml", LVIV)
    return open_project(folder / "concat.toml")


@pytest.fixture(scope="module", autouse=True)
def keys():
    with pytest.MonkeyPatch.context() as patch:
        for name, value in ENVIRONMENT.items():
            patch.setenv(name, value)
        yield


@pytest.fixture(scope="module")
def built(tmp_path_factory, keys):
    with WritableKoha() as koha:
        koha.save(KYIV)
        project = settled(tmp_path_factory.mktemp("built"), koha)
        build(project)
        assert rows(project, "SELECT count(DISTINCT union_id) FROM clusters") == [(3,)]
        yield project, koha


@pytest.fixture
def kyiv(built, tmp_path):
    project, koha = built
    koha.save(KYIV)
    koha.requests, koha.faults, koha.unsavable = [], {}, set()
    koha.permissions.add("editauthorities")
    shutil.copytree(project.store.folder, tmp_path / "data")
    return Consortium(settled(tmp_path, koha), koha)


def test_a_dry_run_shows_each_field_and_writes_nothing(kyiv):
    result = concat("push", "kyiv", *options(kyiv.project))
    assert result.returncode == 0, result.stderr
    assert f"  - {OWN_FRANKO}\n  + {FRANKO}\n" in result.stdout
    assert f"kyiv:1\n  + {ISNI}\n" in result.stdout
    assert "would be changed: 3." in result.stdout
    assert kyiv.koha.writes() == rows(kyiv.project, "FROM pushed_records") == []


def test_writing_needs_the_setting_and_a_koha(kyiv, tmp_path):
    with pytest.raises(UsageError, match="allow_push"):
        list(pushing.push(settled(tmp_path, kyiv.koha, "false"), "kyiv", apply=True))
    with pytest.raises(UsageError, match="updates/lviv"):
        list(pushing.push(kyiv.project, "lviv"))
    with pytest.raises(UsageError, match="It has kyiv, lviv"):
        list(pushing.push(kyiv.project, "odesa"))
    assert kyiv.koha.requests == []


def test_apply_then_undo_restores_every_record(kyiv):
    before = kyiv.koha.state()
    assert kyiv.push(apply=True) == dict.fromkeys("123", "changed")
    assert {ISNI, FRANKO, "340 ## $aПисьменник", "999 ## $aполиця 7"} <= set(kyiv.koha.lines(1))
    assert kyiv.push(undo=True) == dict.fromkeys("123", "changed")
    assert len(kyiv.koha.writes()) == 3
    assert kyiv.push(undo=True, apply=True) == dict.fromkeys("123", "changed")
    assert kyiv.koha.state() == before
    assert kyiv.push(undo=True, apply=True) == {}
    assert {request.method for request in kyiv.koha.writes()} == {"PUT"}
    assert kyiv.push() == dict.fromkeys("123", "changed")


def test_a_second_push_changes_nothing_before_or_after_a_harvest(kyiv):
    kyiv.push(apply=True)
    assert kyiv.push(apply=True) == {}
    assert build(kyiv.project)["kyiv"]["records to update"] == 0
    assert kyiv.push(apply=True) == {}
    assert len(kyiv.koha.writes()) == 3


def test_edited_and_deleted_records_are_skipped(kyiv):
    kyiv.koha.edit(1, lambda lines: [*lines, "830 ## $aПеревірено"])
    kyiv.koha.delete(2)
    edited = kyiv.koha.lines(1)
    assert kyiv.push() == kyiv.push(apply=True) == {"1": "skipped", "2": "skipped", "3": "changed"}
    assert kyiv.koha.lines(1) == edited
    harvest(kyiv.project, "kyiv", "authorities", "test")
    assert kyiv.push(apply=True)["1"] == "skipped"


def test_undo_waits_for_a_harvest_of_an_edited_record_and_then_keeps_the_edit(kyiv):
    before = kyiv.koha.lines(1)
    kyiv.push(apply=True)
    kyiv.koha.edit(1, lambda lines: [*lines, "830 ## $aПеревірено"])
    assert kyiv.push(undo=True, apply=True)["1"] == "skipped"
    harvest(kyiv.project, "kyiv", "authorities", "test")
    assert kyiv.push(undo=True, apply=True) == {"1": "changed"}
    assert kyiv.koha.lines(1) == [*before, "830 ## $aПеревірено"]


def test_pushes_are_undone_one_at_a_time(kyiv):
    assert kyiv.push(apply=True, limit=1) == {"1": "changed"}
    assert list(kyiv.push(apply=True)) == ["2", "3"]
    assert list(kyiv.push(apply=True, undo=True)) == ["2", "3"]
    assert list(kyiv.push(apply=True, undo=True)) == ["1"]


@pytest.mark.parametrize("killed", [False, True])
def test_a_broken_push_is_carried_on_and_undone_as_one(kyiv, monkeypatch, killed):
    before = kyiv.koha.state()
    # After the token, the first record's two requests and the second's GET, a write's answer is lost.
    kyiv.koha.fail(hang_up, after=4)
    with monkeypatch.context() as patch:
        if killed:
            patch.setattr(Journal, "confirm", lambda *_: None)
        with pytest.raises(ConcatError):
            kyiv.push(apply=True)
    assert kyiv.koha.lines(2) != before[2]
    assert kyiv.push() == {"3": "changed"}
    assert kyiv.push(apply=True) == {"3": "changed"}
    assert len(kyiv.koha.writes()) == 3
    kyiv.push(apply=True, undo=True)
    assert kyiv.koha.state() == before


def test_an_unconfirmed_write_is_no_evidence_either(kyiv):
    before = kyiv.koha.lines(1)
    kyiv.koha.fail(hang_up, after=2)
    with pytest.raises(ConcatError):
        kyiv.push(apply=True)
    assert ISNI in kyiv.koha.lines(1)
    assert kyiv.evidence("1") == before


def test_a_record_that_koha_fails_on_holds_up_no_other(kyiv):
    kyiv.koha.unsavable = {2}
    assert kyiv.push(apply=True) == {"1": "changed", "2": "failed", "3": "changed"}
    kyiv.koha.unsavable = set()
    assert kyiv.push(apply=True) == {"2": "changed"}


def test_a_missing_permission_is_named(kyiv):
    kyiv.koha.permissions.remove("editauthorities")
    with pytest.raises(ConcatError, match="permission editauthorities"):
        kyiv.push(apply=True)
    assert len(kyiv.koha.writes()) == 1


def test_a_wrong_merge_can_be_split_and_the_next_push_takes_its_fields_back(kyiv):
    before = kyiv.koha.lines(1)
    kyiv.push(apply=True)
    assert kyiv.evidence("1") == before
    ((raw,),) = rows(kyiv.project, "SELECT data FROM raw_authorities WHERE version = 2 AND record_id = '1'")
    assert b"0000009900001078" in raw
    kyiv.project.store.decisions.add("authorities", "different", "kyiv:1", "lviv:f", "cataloguer")
    build(kyiv.project, harvesting=False)
    ((union_id,),) = rows(kyiv.project, "SELECT union_id FROM clusters WHERE record_id = '1'")
    assert rows(kyiv.project, "SELECT count(DISTINCT union_id) FROM clusters") == [(4,)]
    assert kyiv.push(apply=True) == {"1": "changed"}
    assert kyiv.koha.lines(1) == [before[0], f"035 ## $a(Concat){union_id}", *before[1:]]


def test_a_merge_does_not_outlive_its_evidence(kyiv, tmp_path):
    kyiv.push(apply=True)
    other = "200 #1 $aФранко$bІ. Я.$gІгор Ярославович$f1951-2010"
    write_file(tmp_path / "lviv.xml", [record("001 f", ISNI, CODED, other, "400 #0 $aДжеджалик")])
    build(kyiv.project)
    assert rows(kyiv.project, "SELECT count(DISTINCT union_id) FROM clusters") == [(4,)]
    assert rows(kyiv.project, "SELECT library FROM wikidata_enriched WHERE scheme = 'isni'") == [("lviv",)]


def test_what_a_cataloguer_overrules_stays_overruled(kyiv):
    kyiv.push(apply=True)
    kyiv.koha.edit(
        1,
        lambda lines: [
            f"{line}$cпоет" if line == FRANKO else line.replace("400 #0", "400 #1")
            for line in lines
            if line != ISNI
        ],
    )
    evidence = kyiv.evidence("1")
    assert [line for line in evidence if line[0] in "234"] == [f"{OWN_FRANKO}$cпоет"]
    build(kyiv.project, harvesting=False)
    kyiv.push(apply=True)
    lines = kyiv.koha.lines(1)
    assert ISNI not in lines
    assert f"{FRANKO}$cпоет" in lines
    assert [line[:6] for line in lines if "Джеджалик" in line] == ["400 #1"]


def test_a_marc21_koha_gets_marc21_and_is_restored(tmp_path):
    lines = ["001 1", "040 ## $aKYIV$bukr", "100 1# $aФранко, І. Я.,$d1856-$91", "942 ## $aPERSO_NAME"]
    with WritableKoha("marc21") as koha:
        koha.save([record(*lines, leader="00000nz  a2200000n  4500")])
        kyiv = Consortium(settled(tmp_path, koha), koha)
        build(kyiv.project)
        own = kyiv.evidence("1")
        kyiv.push(apply=True)
        assert koha.lines(1) == [
            "001 1",
            "024 7# $a0000009900001078$2isni",
            "035 ## $a(Concat)A000000001",
            lines[1],
            "100 1# $aФранко, І. Я.$q(Іван Якович),$d1856-1916$91",
            "400 1# $aФранко, І. Я.,$d1856-",
            "400 0# $aДжеджалик",
            "678 0# $aПисьменник",
            lines[3],
        ]
        names = [[line for line in each if line[0] in "0234"] for each in (own, kyiv.evidence("1"))]
        assert names[0] == names[1]
        kyiv.push(apply=True, undo=True)
        assert koha.lines(1) == lines
