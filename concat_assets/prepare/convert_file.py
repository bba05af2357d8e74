"""Converts one file into another, with no store and no Dagster."""

import logging
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from concat_assets.catalog import convert as books
from concat_assets.errors import ConcatError, UsageError
from concat_assets.marc.conversion import NO_HEADING, to_unimarc
from concat_assets.marc.files import matching_files
from concat_assets.marc.identity import mismatch, record_id
from concat_assets.marc.raw import BrokenRecord, Format, Kind, RawRecord
from concat_assets.marc.reading import read_files
from concat_assets.marc.record import Record
from concat_assets.marc.writing import TooLongError, to_iso2709, write_marcxml

log = logging.getLogger(__name__)

BATCH_RECORDS = 2_000
PROGRESS_RECORDS = 50_000


class FileConversion:
    def __init__(self, format: Format, language: str) -> None:
        if not re.fullmatch(r"[a-z]{3}", language):
            raise UsageError(f'--language: "{language}" is not a code of three small letters, such as ukr.')
        self.format: Format = format
        self.language = language
        self.converted = 0
        self.rejected = 0
        self.notes: Counter[str] = Counter()
        self.unconverted: Counter[tuple[str, str]] = Counter()

    def run(self, path: Path, output: Path, encoding: str | None = None) -> None:
        """The output appears only when it is whole, so a failure leaves an earlier one as it was."""
        _check_output(path, output)
        records = self._records(read_files(path, encoding))
        partial = output.with_name(f".{output.name}.{os.getpid()}.partial")
        try:
            with partial.open("wb") as file:
                if output.suffix.lower() == ".xml":
                    write_marcxml((record for _, record in records), file)
                else:
                    file.writelines(self._iso2709(records))
            if not self.converted:
                raise ConcatError(f"{path}: no record could be converted.")
            partial.replace(output)
        finally:
            partial.unlink(missing_ok=True)

    def summary(self, output: Path) -> str:
        lines = [f"Note on {count:,} of the records: {note}." for note, count in self.notes.most_common()]
        if self.unconverted:
            kinds = [
                f"{tag}{' $' if code else ''}{code} ({n:,})"
                for (tag, code), n in self.unconverted.most_common()
            ]
            lines.append(f"Not converted: {', '.join(kinds)}.")
        return "\n".join([*lines, f"{self.converted:,} converted into {output}, {self.rejected:,} rejected."])

    def _records(self, items: Iterator[RawRecord | BrokenRecord]) -> Iterator[tuple[RawRecord, Record]]:
        first = list(islice(items, BATCH_RECORDS))
        kind = self._kind([item for item in first if isinstance(item, RawRecord)])
        items, read = chain(first, items), 0
        while batch := list(islice(items, BATCH_RECORDS)):
            usable = [raw for item in batch if (raw := self._usable(item, kind))]
            for pair in self._authorities(usable) if kind == "authorities" else self._books(usable):
                self.converted += 1
                yield pair
            read += len(batch)
            if read % PROGRESS_RECORDS == 0:
                log.info("%s records read", f"{read:,}")

    def _kind(self, sample: list[RawRecord]) -> Kind:
        """Authorities or books, as most of the first records are."""
        kinds: tuple[Kind, ...] = ("authorities", "bibs")
        misfits = {kind: [raw for raw in sample if mismatch(raw.record, self.format, kind)] for kind in kinds}
        kind = min(kinds, key=lambda kind: len(misfits[kind]))
        if 2 * len(misfits[kind]) > len(sample):
            raw = misfits[kind][0]
            raise ConcatError(
                f"{raw.source}, record {raw.position}: {mismatch(raw.record, self.format, kind)}."
            )
        return kind

    def _usable(self, item: RawRecord | BrokenRecord, kind: Kind) -> RawRecord | None:
        if isinstance(item, BrokenRecord):
            self._reject(item, item.reason)
        elif reason := mismatch(item.record, self.format, kind):
            self._reject(item, reason)
        else:
            self.notes.update(item.notes)
            return item
        return None

    def _authorities(self, batch: list[RawRecord]) -> Iterator[tuple[RawRecord, Record]]:
        records = [raw.record for raw in batch]
        ids = [record_id(record, self.format) for record in records]
        for raw, result in zip(batch, to_unimarc(records, ids, self.format, self.language), strict=True):
            if result.entity_type:
                self.unconverted.update(result.unconverted)
                yield raw, result.record
            else:
                self._reject(raw, NO_HEADING[self.format])

    def _books(self, batch: list[RawRecord]) -> Iterator[tuple[RawRecord, Record]]:
        results = books.to_unimarc([raw.record for raw in batch], self.format, self.language)
        return zip(batch, (record for record, _ in results), strict=True)

    def _iso2709(self, records: Iterable[tuple[RawRecord, Record]]) -> Iterator[bytes]:
        for raw, record in records:
            try:
                yield to_iso2709(record)
            except TooLongError as error:
                self.converted -= 1
                self._reject(raw, str(error).removesuffix("."))

    def _reject(self, item: RawRecord | BrokenRecord, reason: str) -> None:
        self.rejected += 1
        name = item.record_id if isinstance(item, BrokenRecord) else item.record.control("001").strip()
        log.warning("%s, record %s%s: %s.", item.source, item.position, f" ({name})" if name else "", reason)


def _check_output(path: Path, output: Path) -> None:
    if output.suffix.lower() not in (".xml", ".mrc"):
        raise UsageError(f"--output: {output} must end in .xml for MARCXML or .mrc for ISO 2709.")
    if output.is_dir() or not output.parent.is_dir():
        raise UsageError(f"--output: {output} must be a file in a folder that exists.")
    if output.exists() and any(output.samefile(file) for file in matching_files(path)):
        raise UsageError(f"--output: {output} is being read, and would be overwritten.")
