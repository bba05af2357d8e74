"""Full disks, and the moments that a random kill would seldom hit. benchmarks/kills.py does the rest."""

import resource
import shutil
import subprocess
import sys
from contextlib import contextmanager
from unittest.mock import patch

import pytest

from concat_assets.defs.instance import dagster_home, open_instance
from concat_assets.errors import ConcatError, full_disk_message
from concat_assets.match.stage import cluster_authorities
from concat_assets.project import open_project
from concat_assets.publish.builds import begin_build
from concat_assets.publish.stage import publish
from concat_assets.sample import write_sample
from concat_assets.store.backup import back_up
from concat_assets_tests.builders import ROOT, exported, options


@contextmanager
def files_limited_to(size):
    """Python ignores the signal, so a write past the limit fails as on a full disk."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        # Some versions of Python would keep the cut bytecode of a module that is imported meanwhile.
        with patch.object(sys, "dont_write_bytecode", True):
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def fails_for_lack_of_room(size, action):
    with pytest.raises(Exception, match=r"too large|I/O error") as failure, files_limited_to(size):
        action()
    return full_disk_message(str(failure.value))


def published(store):
    return {path.name: path.read_bytes() for path in store.export.glob("*.*")}


def builds(store):
    return sorted(folder.name for folder in (store.folder / "builds").iterdir())


def test_a_command_on_a_full_disk_says_so_and_keeps_the_published_build(demo_copy):
    before = published(demo_copy.store)
    limited = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({2**12}, {2**12}))"
    script = f"{limited}; from concat_assets.cli.main import main; main()"
    command = [sys.executable, "-B", "-c", script, "run", *options(demo_copy)]
    result = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert result.returncode == 1
    assert "The disk is full" in result.stderr
    assert "Traceback" not in result.stderr
    assert published(demo_copy.store) == before


def test_publishing_on_a_full_disk_gives_the_space_back_and_can_be_repeated(demo_copy):
    store = demo_copy.store
    before = published(store)
    assert fails_for_lack_of_room(store.database_path.stat().st_size // 2, lambda: publish(demo_copy))
    assert (published(store), builds(store)) == (before, ["000001"])
    publish(demo_copy)
    assert published(store)["authorities.mrc"] == before["authorities.mrc"]


@pytest.mark.parametrize("size", [100, 5000])
def test_a_database_whose_making_broke_off_is_made_again(store, size):
    def count():
        with store.open() as db:
            return db.value("SELECT count(*) FROM union_ids")

    assert fails_for_lack_of_room(size, count)
    assert count() == 0


def test_a_run_history_whose_making_broke_off_is_made_again(tmp_path):
    project = open_project(write_sample(tmp_path))
    assert fails_for_lack_of_room(10, lambda: open_instance(project))
    assert fails_for_lack_of_room(50_000, lambda: open_instance(project))
    (dagster_home(project) / "history" / "runs.db").write_bytes(b"SQLite format 3\0" + bytes(100))
    with open_instance(project) as instance:
        assert not instance.telemetry_enabled
        assert instance.get_runs() == []


def test_a_backup_on_a_full_disk_leaves_no_file(demo_copy, tmp_path):
    target = tmp_path / "backups" / "backup.zip"
    assert fails_for_lack_of_room(400_000, lambda: back_up(demo_copy.store, target))
    assert list(target.parent.iterdir()) == []


def test_a_build_that_was_killed_while_publishing_is_removed_by_the_next(demo_copy):
    folder = demo_copy.store.folder / "builds"
    for name in ("000000", "000002"):
        (folder / name / "export").mkdir(parents=True)
    begin_build(demo_copy, "run")
    assert builds(demo_copy.store) == ["000000", "000001"]


def test_changes_of_a_build_that_was_not_published_are_listed_by_the_next(demo_copy):
    demo_copy.store.decisions.add("authorities", "same", "kyiv:k-franko", "kyiv:k-ukrainka", "tester")
    cluster_authorities(demo_copy)
    cluster_authorities(demo_copy)
    publish(demo_copy)
    assert sorted(row["change"] for row in exported(demo_copy, "changes.csv")) == ["joined", "retired"]
    with demo_copy.store.open() as db:
        assert db.value("SELECT count(*) FROM cluster_changes") == 0


def test_a_lost_database_is_not_begun_again_beside_its_published_ids(demo_copy):
    demo_copy.store.database_path.unlink()
    with pytest.raises(ConcatError, match="Restore a backup"), demo_copy.store.open():
        pass


def test_the_run_history_can_be_removed(demo_copy):
    for name in ("history", "storage"):
        shutil.rmtree(dagster_home(demo_copy) / name)
    with open_instance(demo_copy) as instance:
        assert instance.get_runs() == []
