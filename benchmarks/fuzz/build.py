"""One real build of all the odd records that fuzzing has kept. None may stop it, or vanish."""

import json
import shutil
from collections import defaultdict
from pathlib import Path

from benchmarks.fuzz.records import record_in
from concat_assets.harvest.arrivals import Holding
from concat_assets.marc.identity import is_deleted, mismatch
from concat_assets.marc.raw import Kind
from concat_assets.marc.reading import read_files
from concat_assets.marc.record import Field, Record
from concat_assets.marc.writing import to_marc_in_json
from concat_assets.project import open_project
from concat_assets_tests.builders import concat, exported, options

_FOLDER = Path("build")
_CORPORA: dict[Kind, str] = {"authorities": "authorities", "bibs": "books"}


def build() -> int:
    shutil.rmtree(_FOLDER, ignore_errors=True)
    _FOLDER.mkdir()
    holdings = _holdings()
    if not holdings:
        print("build: run the targets authorities and books first")
        return 1
    project = open_project(_write(holdings))
    result = concat("run", *options(project))
    if result.returncode:
        print(f"build: failed\n{result.stderr}")
        return 1
    sent = {record.control("001") for records in holdings.values() for record in records}
    tables = ("crosswalk.csv", "bib_crosswalk.csv", "rejects.csv")
    lost = sent - {row["record_id"] for name in tables for row in exported(project, name)}
    files = [path for path in project.store.export.iterdir() if path.suffix in (".xml", ".mrc")]
    broken = [item for path in files for item in read_files(path) if not hasattr(item, "record")]
    print(f"build: {len(sent):,} records, {len(lost)} lost, {len(broken)} exported that cannot be read")
    return bool(lost or broken)


def _holdings() -> dict[Holding, list[Record]]:
    """A library for each format. Each record is named after its file in the corpus."""
    holdings = defaultdict(list)
    for kind, corpus in _CORPORA.items():
        for path in sorted(Path("corpus", corpus).glob("*")):
            format, (leader, fields) = record_in(path.read_bytes())
            record = Record(leader, (Field("001", value=f"{kind}-{path.name}"), *fields))
            if not (mismatch(record, format, kind) or is_deleted(record, format)):
                holdings[Holding(format, kind, format)].append(record)
    return holdings


def _write(holdings: dict[Holding, list[Record]]) -> Path:
    lines = {f'libraries.{holding.library}.format = "{holding.format}"' for holding in holdings}
    for holding, records in holdings.items():
        name = f"{holding.library}-{holding.kind}.json"
        (_FOLDER / name).write_text(json.dumps(list(map(to_marc_in_json, records))))
        lines.add(f'libraries.{holding.library}.{holding.kind}.file = "{name}"')
    settings = _FOLDER / "concat.toml"
    settings.write_text("\n".join(sorted(lines)))
    return settings
