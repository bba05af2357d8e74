"""The real daemon, with no manual step. It takes minutes, so it runs only with CONCAT_TEST_DAEMON=1."""

import os
import signal
import socket
import subprocess
import sys
import time

import dagster as dg
import pytest

from concat_assets_tests.builders import ROOT
from concat_assets_tests.harvest.libraries import collection, people, person
from concat_assets_tests.harvest.repository import Repository

pytestmark = pytest.mark.skipif(
    not os.environ.get("CONCAT_TEST_DAEMON"), reason="CONCAT_TEST_DAEMON is not set"
)

SETTINGS = """[libraries.kyiv]
format = "unimarc"
authorities = {{ oai = "{url}" }}
schedule = "*/3 * * * *"

[libraries.lviv]
format = "unimarc"
authorities = {{ file = "lviv.xml" }}
"""


def wait_until(condition):
    deadline = time.monotonic() + 600
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(2)


@pytest.fixture
def server(tmp_path):
    """A repository, and `concat ui` running on it."""
    with Repository() as repository, socket.socket() as probe:
        repository.save(people(5))
        (tmp_path / "lviv.xml").write_text(collection(people(2)), "utf-8")
        (tmp_path / "concat.toml").write_text(SETTINGS.format(url=repository.url))
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        command = [sys.executable, "-m", "concat_assets", "ui", "--port", str(port)]
        with subprocess.Popen(command, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(ROOT)}) as ui:
            try:
                yield repository
            finally:
                ui.send_signal(signal.SIGINT)


def test_the_union_file_follows_a_change_and_an_unchanged_harvest_builds_nothing(server, tmp_path):
    union = tmp_path / "data/export/authorities.xml"
    wait_until(union.exists)
    with dg.DagsterInstance.from_config(str(tmp_path / "data/dagster")) as instance:

        def count(job, *statuses):
            return instance.get_runs_count(dg.RunsFilter(job_name=job, statuses=list(statuses) or None))

        assert count("build") == 1
        server.save([person(3, "Стус")])
        wait_until(lambda: "Стус" in union.read_text("utf-8"))
        harvests = count("harvest")
        wait_until(lambda: count("harvest", dg.DagsterRunStatus.SUCCESS) > harvests)
        time.sleep(60)
        assert count("build") == 2
