import os
import re
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

from concat_assets.errors import ConcatError
from concat_assets.marc.writing import to_iso2709
from concat_assets.project import open_project
from concat_assets.zebra.index import ZebraIndex
from concat_assets_tests.builders import ROOT, concat, options, program
from concat_assets_tests.web.protocols.clients import published, republish, retitle, union_id, withdraw, yaz

program("zebrasrv")


@contextmanager
def running(project):
    """The real command. Gives its address, and its output from there on."""
    command = [sys.executable, "-m", "concat_assets", "z3950", "--port", "0", *options(project)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, env={**os.environ, "PYTHONPATH": str(ROOT)}, **pipes) as process:
        try:
            yield wait_for(process.stdout, r"Serving (127\.0\.0\.1:\d+)/")[1], process.stdout
        finally:
            process.terminate()
    assert process.returncode == 0


def wait_for(lines, pattern):
    seen = []
    for line in lines:
        if found := re.search(pattern, line):
            return found
        seen.append(line)
    pytest.fail("".join(seen))


def hits(address, database, query):
    output = yaz(f"open {address}/{database}", f"find {query}")
    assert "Diagnostic" not in output
    return int(re.search(r"Number of hits: (\d+)", output)[1])


@pytest.fixture(scope="module")
def project(demo, tmp_path_factory):
    folder = shutil.copytree(
        demo.project.config_path.parent, tmp_path_factory.mktemp("z") / "a b", symlinks=True
    )
    return open_project(folder / "concat.toml")


@pytest.fixture(scope="module")
def address(project):
    with running(project) as (address, _):
        yield address


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ('@attr 1=1002 "ФРАНКО"', 3),
        ('@attr 1=1003 "Франко, Іван"', 3),
        ('@attr 1=1 "Франко І. Я."', 3),
        ('@attr 4=6 @attr 1=1 "Іван Франко"', 3),
        ('@attr 1=1 "Підмогильний Валер’ян"', 1),
        ('@attr 1=1 "основяненко"', 2),
        ('@attr 1=1 "bronte emily"', 1),
        ('@attr 1=1 @attr 5=1 "Підмогил"', 1),
        ('@attr 1=1 @attr 6=3 "butler samuel 1612-1680"', 1),
        ('@attr 1=2 "наукове товариство"', 1),
        ('@attr 1=1 "наукове товариство"', 0),
        ('@attr 1=3 "з’їзд"', 0),
        ('@attr 1=21 "Одесса"', 1),
        ('@attr 1=47 "музеї"', 1),
        ('@attr 1=4 "Hamlet"', 1),
        ('@attr 1=6 "Біблія"', 0),
        ('@and @attr 1=1016 "1612" @attr 1=1002 "Butler"', 1),
        ('@attr 1=12 "A000000001-ukr"', 1),
        ('@attr 1=1007 "0000009900001000"', 3),
        ("chaucer", 1),
    ],
)
def test_kohas_searches_for_authorities(address, query, count):
    assert hits(address, "authorities", query) == count


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ('@and @attr 1=1003 "шевченко" @attr 1=4 "кобзар"', 1),
        ('@attr 1=7 @attr 5=1 "9789660000018"', 1),
        ('@attr 1=7 @attr 5=1 "978-966-00-0001-8"', 1),
        ('@attr 1=7 @attr 5=1 "9660000014"', 1),
        ('@and @attr 1=31 "1977" @attr 1=1016 "Аэлита"', 1),
        ('@attr 1=8 @attr 5=1 "0320-8370"', 0),
        ('@attr 1=16 @attr 2=3 @attr 3=1 @attr 4=1 @attr 5=1 @attr 6=1 "PG3948"', 0),
    ],
)
def test_kohas_searches_for_books(address, query, count):
    assert hits(address, "books", query) == count


@pytest.mark.parametrize(("kind", "database"), [("authorities", "authorities"), ("bibs", "books")])
def test_every_record_arrives_as_it_is_exported(address, project, tmp_path, kind, database):
    records = published(project, kind).values()
    yaz(
        f"open {address}/{database}",
        "format unimarc",
        "elements F",
        f"set_marcdump {tmp_path / 'received.mrc'}",
        'find @attr 1=_ALLRECORDS @attr 2=103 ""',
        f"show 1+{len(records)}",
    )
    received = (tmp_path / "received.mrc").read_bytes()
    assert sorted(received.split(b"\x1d")[:-1]) == sorted(to_iso2709(record)[:-1] for record in records)


def test_headings_can_be_browsed(address):
    output = yaz(f"open {address}/authorities", 'scan @attr 1=1 @attr 6=3 "франко"')
    assert "Франко, Іван Якович, 1856-1916 (3)" in output


def test_a_client_cannot_change_the_index(address):
    output = yaz(f"open {address}/books", "adm-drop", "adm-commit")
    assert "[223]" in output
    assert hits(address, "books", "кобзар") == 1


def test_a_second_server_on_the_same_folder_is_refused(address, project):
    result = concat("z3950", "--port", 0, *options(project))
    assert (result.returncode, "already running" in result.stderr) == (1, True)


def test_it_follows_a_new_build_and_leaves_no_server_behind(demo_copy):
    franko = union_id(demo_copy, "k-franko")
    with running(demo_copy) as (address, output):
        republish(demo_copy, retitle(f"{franko}-ukr", "Перейменований"), withdraw(f"{franko}-rus"))
        wait_for(output, "indexing 1 records and deleting 1")
        wait_for(output, "Zebra has the")
        assert hits(address, "authorities", "перейменований") == 1
        assert hits(address, "authorities", f"@attr 1=12 {franko}") == 2
    with socket.socket() as probe:
        assert probe.connect_ex(("127.0.0.1", int(address.partition(":")[2])))


def test_an_update_that_failed_is_done_again(demo, tmp_path):
    index = ZebraIndex(tmp_path / "zebra")
    index.prepare()
    with demo.project.store.snapshot() as db:
        (index.folder / "indexes.idx").rename(tmp_path / "aside")
        with pytest.raises(ConcatError, match="could not index"):
            index.update(db)
        (tmp_path / "aside").rename(index.folder / "indexes.idx")
        assert [index.update(db)["indexed"] for _ in range(2)] == [len(published(demo.project)), 0]
