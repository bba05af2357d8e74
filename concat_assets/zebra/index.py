"""Zebra's folder, and bringing its index up to a published build."""

import logging
import shutil
import subprocess
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import polars as pl

from concat_assets.errors import ConcatError
from concat_assets.marc.columns import records_of
from concat_assets.marc.raw import Kind
from concat_assets.marc.record import Record
from concat_assets.marc.writing import ILLEGAL_IN_XML, to_marcxml
from concat_assets.packaged import packaged
from concat_assets.project import Counts
from concat_assets.publish.records import PUBLIC_NAMES, PUBLISHED
from concat_assets.store.database import Database
from concat_assets.versions import code_version
from concat_assets.zebra.entries import ANY, ATTRIBUTES, BROWSABLE, Entries, entries_of

log = logging.getLogger(__name__)

_VERSION = code_version("zebra/conf", "zebra/entries.py", "zebra/index.py", "marc/entities.py")
_INDEXED_COLUMNS = ("kind", "control_number", "content")
_PLACEHOLDER = "placeholder"


def program(name: str) -> str:
    if path := shutil.which(name) or shutil.which(f"{name}-2.0"):
        return path
    raise ConcatError(f"Z39.50 needs Zebra's {name}. On Debian or Ubuntu: apt install idzebra-2.0")


class ZebraIndex:
    """All in its folder can be made again from a published build."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._indexed = folder / f"indexed-{_VERSION}.parquet"

    def prepare(self) -> None:
        """Starts afresh unless this very code made the index. No server may be running on it."""
        if self._indexed.exists():
            return
        shutil.rmtree(self.folder, ignore_errors=True)
        shutil.copytree(packaged("zebra/conf"), self.folder)
        tables = Path(program("zebraidx")).resolve().parents[1] / "share/idzebra-2.0/tab"
        with (self.folder / "zebra.cfg").open("a", encoding="utf-8") as settings:
            settings.write(f"profilePath: .:{tables}\n")
        lines = ["name bib1", "reference Bib-1", *(f"att {number} {_name(number)}" for number in ATTRIBUTES)]
        (self.folder / "bib1.att").write_text("\n".join(lines) + "\n", "ascii")
        for name in ("register", "shadow", "work"):
            (self.folder / name).mkdir()
        self._zebraidx("init")
        for kind in PUBLIC_NAMES:
            # Zebra refuses a database or an attribute until some record has had it.
            self._load(kind, [_document(_PLACEHOLDER, iter([(ATTRIBUTES, _PLACEHOLDER)]), Record("", ()))])
            self._load(kind, [_deletion(_PLACEHOLDER)])
        self._zebraidx("commit")
        self._note(pl.DataFrame(schema=dict.fromkeys(_INDEXED_COLUMNS, pl.String)))

    def update(self, db: Database) -> Counts:
        """Only the records that differ from the snapshot's are touched."""
        indexed = pl.read_parquet(self._indexed)
        wanted = db.query(f"SELECT {', '.join(_INDEXED_COLUMNS)} FROM datestamps WHERE content IS NOT NULL")
        changed = wanted.join(indexed, on=_INDEXED_COLUMNS, how="anti")
        gone = indexed.join(wanted, on="control_number", how="anti")
        if changed.height or gone.height:
            log.info("Zebra: indexing %s records and deleting %s", f"{changed.height:,}", f"{gone.height:,}")
            # Should this be cut short, these count as unknown, whichever build is published by then.
            unknown = pl.concat([changed, gone]).with_columns(content=pl.lit(""))
            self._note(pl.concat([indexed.join(unknown, on="control_number", how="anti"), unknown]))
            for kind in PUBLIC_NAMES:
                self._load(kind, _documents(db, kind, changed, gone.filter(kind=kind)["control_number"]))
            self._zebraidx("commit")
            self._note(wanted)
        return {"records": wanted.height, "indexed": changed.height, "deleted": gone.height}

    def _note(self, indexed: pl.DataFrame) -> None:
        indexed.write_parquet(unfinished := self._indexed.with_suffix(".new"))
        unfinished.replace(self._indexed)

    def _load(self, kind: Kind, documents: Iterable[str]) -> None:
        path = self.folder / "work" / "records.xml"
        try:
            with path.open("w", encoding="utf-8") as file:
                file.write('<records xmlns:z="http://indexdata.com/zebra-2.0">\n')
                file.writelines(documents)
                file.write("</records>\n")
            self._zebraidx("-d", PUBLIC_NAMES[kind], "update", str(path.relative_to(self.folder)))
        finally:
            path.unlink(missing_ok=True)

    def _zebraidx(self, *arguments: str) -> None:
        command = [program("zebraidx"), "-v", "none,fatal,warn", "-c", "zebra.cfg", *arguments]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, errors="replace")
        if done.returncode or "[fatal]" in done.stderr:
            raise ConcatError(
                f"Zebra could not index the records: {done.stderr[-1000:].strip()}\n"
                f"If its index is damaged, delete {self.folder} and start again."
            )


def _documents(db: Database, kind: Kind, changed: pl.DataFrame, gone: Iterable[str]) -> Iterable[str]:
    yield from map(_deletion, gone)
    db.execute("CREATE OR REPLACE TEMP TABLE to_index AS FROM changed", changed=changed)
    for batch in db.batches(f"FROM {PUBLISHED[kind]} SEMI JOIN to_index USING (control_number)"):
        for control_number, record in zip(batch["control_number"], records_of(batch), strict=True):
            yield _document(control_number, entries_of(kind, record), record)


def _document(control_number: str, entries: Entries, record: Record) -> str:
    indexed = "".join(
        f'<z:index name="{_index_names(attributes)}">{escape(ILLEGAL_IN_XML.sub("", text))}</z:index>'
        for attributes, text in dict.fromkeys(entries)
        if text
    )
    stored = to_marcxml(record, namespace=True)
    return f"<z:record z:id={quoteattr(control_number)}>{indexed}{stored}</z:record>\n"


def _deletion(control_number: str) -> str:
    return f'<z:record z:id={quoteattr(control_number)} z:type="adelete"/>\n'


@cache
def _index_names(attributes: tuple[int, ...]) -> str:
    words = [f"{_name(number)}:w" for number in attributes]
    return " ".join([*words, *(f"{_name(number)}:p" for number in attributes if number in BROWSABLE)])


def _name(attribute: int) -> str:
    """A term without an attribute is sought in the index that is named any."""
    return "any" if attribute == ANY else f"use{attribute}"
