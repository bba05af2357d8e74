import os
import subprocess
import sys
import threading

import pytest

from concat_assets.errors import ConcatError, UsageError
from concat_assets_tests.builders import ROOT, concat
from concat_assets_tests.harvest.koha import ENVIRONMENT, KEYS, Koha
from concat_assets_tests.harvest.libraries import Library, collection, people, served_library
from concat_assets_tests.harvest.repository import Repository
from concat_assets_tests.harvest.server import Response


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ('fiel = "a.xml"', 'authorities: unknown key "fiel"; the nearest known one is "file"'),
        (
            'oai = "http://h/", prefx = "a"',
            'authorities: unknown key "prefx"; the nearest known one is "prefix"',
        ),
        ('oai = "http://h/", file = "a"', "exactly one of"),
        ('sru = "h/db"', "authorities.sru: must be an address"),
        ('ilsdi = "http://h/", batch = 0', "authorities.batch"),
        ('koha = "http://h/", client_id_env = "A"', "needs both"),
        ('z3950 = "h/db", query = "a"', "HOST:PORT/DATABASE"),
        ('file = "a", encoding = "klingon"', "authorities.encoding"),
        ('file = "a" }\nschedule = "0 25 * * *"\nbibs = { file = "b"', "schedule: must be"),
    ],
)
def test_a_wrong_source_is_named(tmp_path, source, message):
    with pytest.raises(UsageError, match=message):
        Library(tmp_path, source)


def test_check_tries_every_source_and_stores_nothing(tmp_path):
    (tmp_path / "a.xml").write_text(collection(people(2)), "utf-8")
    with Koha() as koha:
        koha.oauth_enabled = False
        koha.save(people(3))
        (tmp_path / "concat.toml").write_text(
            f'[libraries.kyiv]\nformat = "unimarc"\nauthorities = {{ koha = "{koha.url}", {KEYS} }}\n'
            f'bibs = {{ file = "a.xml" }}\n'
            f'[libraries.lviv]\nformat = "unimarc"\nauthorities = {{ ilsdi = "{koha.url}" }}\n'
        )
        done = concat("check", cwd=tmp_path, **ENVIRONMENT)
    _, rest, file, ilsdi = done.stdout.splitlines()
    assert "RESTOAuth2ClientCredentials" in rest
    assert 'belongs under "authorities"' in file
    assert ilsdi == "ok      lviv, authorities: ILS-DI, 3 of the first 3 records are good"
    assert done.returncode == 1
    assert not (tmp_path / "data").exists()


def test_status_shows_the_last_harvest_and_why_it_failed(tmp_path):
    with Repository() as server:
        server.save(people(5))
        kyiv = served_library(tmp_path, f'oai = "{server.url}", prefix = "marcxml"')
        assert "never" in concat("status", cwd=tmp_path).stdout
        kyiv.harvest()
        server.fail(Response("Go away", 403), after=2)
        with pytest.raises(ConcatError):
            kyiv.harvest()
    _, row, _, failure, unfinished = concat("status", cwd=tmp_path).stdout.splitlines()
    assert row.split()[4:] == ["FAILED", "5", "0"]
    assert "Go away" in failure
    assert "unfinished harvest has 3 records" in unfinished


def test_20000_records_killed_half_way_resume_and_equal_an_unbroken_harvest(tmp_path):
    code = "from concat_assets.harvest.ingest import harvest; from concat_assets.project import open_project;"
    code += "harvest(open_project(), 'kyiv', 'authorities', 'test')"
    (tmp_path / "unbroken").mkdir()
    with Repository(page_size=500) as server:
        server.save(people(20_000))
        source, half_way = f'oai = "{server.url}", prefix = "marcxml"', threading.Event()
        killed, unbroken = served_library(tmp_path, source), served_library(tmp_path / "unbroken", source)
        environment = {**os.environ, "CONCAT_CONFIG": str(killed.config)}
        server.fail(lambda response: half_way.set() or response, after=20)
        with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, env=environment) as process:
            half_way.wait(120)
            process.kill()
        assert not killed.live()
        assert killed.harvest() == {"added": 20_000}
        assert len(server.requests) <= 41
        unbroken.harvest()
    everything = "SELECT * EXCLUDE harvested_at FROM raw_authorities ORDER BY record_id"
    assert killed.rows(everything) == unbroken.rows(everything)
