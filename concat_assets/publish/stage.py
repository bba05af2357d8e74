"""Publishing: a new build folder is filled aside, and one link is then turned to it."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import polars as pl

from concat_assets.project import Counts, Project
from concat_assets.publish.datestamps import stamp_changes
from concat_assets.publish.exports import write_exports
from concat_assets.store.files import flush
from concat_assets.store.store import Store
from concat_assets.store.tables.builds import PUBLICATION
from concat_assets.versions import code_version

CODE_VERSION = code_version("publish", "report", "marc/writing.py")


def publish(project: Project) -> Counts:
    store = project.store
    build = _new_build_folder(store)
    try:
        snapshot = build / store.snapshot_path.name
        store.copy_database(snapshot)
        with store.snapshot(snapshot) as db, ThreadPoolExecutor(1) as meanwhile:
            flushing = meanwhile.submit(flush, snapshot)
            write_exports(project, db, build / "export")
            flushing.result()
        for path in (*build.rglob("*"), build, build.parent):
            flush(path)
    except BaseException:
        # On a full disk this also gives the space back.
        shutil.rmtree(build)
        raise
    previous = store.current.resolve()
    # In this order, so that the first build too appears in one step.
    _link(store.export, store.current / "export")
    _link(store.current, build)
    stamp_changes(store, snapshot)
    # The build before stays, for whoever is half-way through reading it.
    for folder in build.parent.glob("[0-9]*"):
        if folder.resolve() not in (build.resolve(), previous):
            shutil.rmtree(folder)
    return _list_files(store, build)


def _list_files(store: Store, build: Path) -> Counts:
    export = build / "export"
    sizes = {
        str(path.relative_to(export)): path.stat().st_size for path in export.rglob("*") if path.is_file()
    }
    with store.open() as db:
        # They gather until they are published, so that a build that breaks off hides none.
        db.execute("DELETE FROM cluster_changes")
        db.replace(
            PUBLICATION,
            pl.DataFrame({"build": int(build.name), "file": list(sizes), "bytes": list(sizes.values())}),
        )
    return {"files": len(sizes), "bytes": sum(sizes.values())}


def _new_build_folder(store: Store) -> Path:
    builds = store.folder / "builds"
    numbers = [int(folder.name) for folder in builds.glob("*") if folder.name.isdigit()]
    build = builds / f"{max(numbers, default=0) + 1:06}"
    (build / "export").mkdir(parents=True)
    return build


def _link(link: Path, target: Path) -> None:
    """Relative, so that the data folder can be moved."""
    if link.is_dir() and not link.is_symlink():
        # A copy of the data folder may have turned the link into a folder of old exports.
        link.rename(link.with_name(f"{link.name}.{link.stat().st_mtime_ns}"))
    new = link.with_suffix(".new")
    new.unlink(missing_ok=True)
    new.symlink_to(target.relative_to(link.parent))
    new.replace(link)
    flush(link.parent)
