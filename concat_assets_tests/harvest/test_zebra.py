"""SRU and Z39.50 against a real server."""

import socket
import subprocess
import time
from pathlib import Path

import pytest

from concat_assets.errors import ConcatError
from concat_assets.marc.reading import reread
from concat_assets.marc.writing import to_iso2709
from concat_assets_tests.builders import program
from concat_assets_tests.harvest.libraries import people, served_library

ALL_RECORDS = "query = \"@attr 1=_ALLRECORDS @attr 2=103 ''\""
SERVER = """<yazgfs><listen id="l">tcp:127.0.0.1:{port}</listen><server listenref="l">
<config>zebra.cfg</config><cql2rpn>cql.properties</cql2rpn>
<retrievalinfo><retrieval syntax="usmarc" name="F"/><retrieval syntax="xml" name="marcxml">
<backend syntax="usmarc" name="F">
<marc inputformat="marc" outputformat="marcxml" inputcharset="utf-8"/></backend>
</retrieval></retrievalinfo></server></yazgfs>"""
CQL = """set.cql = info:srw/cql-context-set/1/cql-v1.2
index.cql.allRecords = 1=_ALLRECORDS 2=103
relation.eq = 2=3
position.any = 3=3
structure.* = 4=1
truncation.none = 5=100
"""
RECORDS = people(25)


@pytest.fixture(scope="module")
def zebra(tmp_path_factory):
    folder, server = tmp_path_factory.mktemp("zebra"), program("zebrasrv")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    tables = Path(server).resolve().parents[1] / "share/idzebra-2.0/tab"
    files = {
        "zebra.cfg": f"profilePath: .:{tables}\nrecordType: grs.marc.people\nstoreData: 1\nencoding: utf-8\n",
        "people.abs": "name people\nencoding utf-8\nmarc usmarc.mar\nesetname F @\nmelm 001 Local-number\n",
        "server.xml": SERVER.format(port=port),
        "cql.properties": CQL,
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    (folder / "people.mrc").write_bytes(b"".join(map(to_iso2709, RECORDS)))
    subprocess.run([program("zebraidx"), "update", "people.mrc"], cwd=folder, check=True, capture_output=True)
    with subprocess.Popen([server, "-S", "-f", "server.xml", "-l", "server.log"], cwd=folder) as process:
        try:
            while process.poll() is None and not _listens(port):
                time.sleep(0.05)
            yield f"127.0.0.1:{port}"
        finally:
            process.kill()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def stored_fields(library):
    rows = library.rows("SELECT data, syntax, encoding FROM raw_authorities ORDER BY record_id::INT")
    return [reread(*row).fields for row in rows]


@pytest.mark.parametrize("version", ["1.1", "1.2", "2.0"])
def test_sru(tmp_path, zebra, version):
    kyiv = served_library(tmp_path, f'sru = "http://{zebra}/Default", version = {version}, batch = 10')
    assert kyiv.harvest() == {"added": 25}
    assert stored_fields(kyiv) == [marc.fields for marc in RECORDS]


def test_z3950(tmp_path, zebra):
    kyiv = served_library(
        tmp_path, f'z3950 = "{zebra}/Default", {ALL_RECORDS}, syntax = "usmarc", batch = 10'
    )
    assert kyiv.harvest() == {"added": 25}
    assert stored_fields(kyiv) == [marc.fields for marc in RECORDS]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (f'z3950 = "{{}}/Absent", {ALL_RECORDS}', "Database unavailable"),
        (f'z3950 = "{{}}/Default", {ALL_RECORDS}, syntax = "unimarc"', "syntax"),
        ('z3950 = "{}/Default", query = "@and"', "query"),
        ('sru = "http://{}/Default", query = "nonsense.index = 1"', "diagnostic/1/"),
    ],
)
def test_the_servers_diagnostic_is_shown(tmp_path, zebra, source, message):
    with pytest.raises(ConcatError, match=message):
        served_library(tmp_path, source.format(zebra)).harvest()


def test_a_z3950_server_that_does_not_listen_is_retried(tmp_path, waits):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        source = f'z3950 = "127.0.0.1:{silent.getsockname()[1]}/Default", {ALL_RECORDS}'
        with pytest.raises(ConcatError, match="Connect failed"):
            served_library(tmp_path, source).harvest()
    assert waits == [1, 2]
