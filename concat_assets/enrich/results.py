"""Turns verifications into the rows of their tables."""

from collections import defaultdict
from typing import Any

import polars as pl

from concat_assets.enrich.additions import added_fields, evidence
from concat_assets.enrich.corrections import Correction, corrected
from concat_assets.enrich.verification import Verification
from concat_assets.marc.columns import fields_column, record_columns
from concat_assets.marc.record import Field, Record
from concat_assets.prepare.clean import rows_frame
from concat_assets.store.table import Table
from concat_assets.store.tables import enriched

DETAILS = (
    enriched.CHECKED_IDENTIFIERS,
    enriched.OUTSIDE_QUESTIONS,
    enriched.IDENTIFIER_SUGGESTIONS,
    enriched.OUTSIDE_HEADINGS,
    enriched.OUTSIDE_FIELDS,
    enriched.CORRECTED_RECORDS,
    enriched.CORRECTED_HEADINGS,
    enriched.VERIFICATION_CHANGES,
)
"""The tables that have any number of rows for one verification."""


class Results:
    def __init__(self) -> None:
        self._rows: dict[Table, list[tuple[Any, ...]]] = defaultdict(list)
        self._fields: list[list[Field]] = []
        self._corrected: list[Record] = []

    def add(self, cleaned: dict[str, Any], verification: Verification) -> None:
        """`cleaned` is the record's row of cleaned_records, up to its leader."""
        key, rows = (cleaned["library"], cleaned["record_id"]), self._rows
        for identifier, standing in verification.identifiers.items():
            rows[enriched.CHECKED_IDENTIFIERS].append((*key, *identifier, *standing))
        for question, urgency in verification.inquiry.questions.items():
            rows[enriched.OUTSIDE_QUESTIONS].append((*key, *question, int(urgency)))
        for identity, reason, _ in verification.suggestions:
            about = (identity.service, identity.value, identity.label, identity.description, reason)
            rows[enriched.IDENTIFIER_SUGGESTIONS].append((*key, *about))
        sources = verification.sources
        if not (sources and verification.settings and verification.case.person.own):
            return
        correction = corrected(verification.case.person, sources)
        if correction.changes or correction.confirmed:
            self._add_correction(cleaned, correction)
        names = [(*name, each.service) for each in sources for name in evidence(correction.person, each)]
        for place, (tag, heading, service) in enumerate(names):
            rows[enriched.OUTSIDE_HEADINGS].append((*key, place, tag, *heading, service))
        for source, fields in added_fields(
            correction.person, sources, verification.settings.languages
        ).items():
            rows[enriched.OUTSIDE_FIELDS].append((*key, source))
            self._fields.append(fields)

    def frames(self) -> dict[Table, pl.DataFrame]:
        frames = {table: rows_frame(table, rows) for table, rows in self._rows.items()}
        if self._fields:
            table = enriched.OUTSIDE_FIELDS
            frames[table] = frames[table].with_columns(fields_column(self._fields))
        if self._corrected:
            table = enriched.CORRECTED_RECORDS
            frames[table] = frames[table].with_columns(**record_columns(self._corrected))
        return frames

    def _add_correction(self, cleaned: dict[str, Any], correction: Correction) -> None:
        key, person = (cleaned["library"], cleaned["record_id"]), correction.person
        main = person.own[0]
        row = cleaned | {"heading": main.heading, "language": main.language}
        self._rows[enriched.CORRECTED_RECORDS].append(tuple(row.values()))
        self._corrected.append(person.record)
        for place, heading in person.headings:
            heading = heading._replace(
                language_certain=heading.language_certain or place in correction.confirmed
            )
            self._rows[enriched.CORRECTED_HEADINGS].append(
                (*key, place, person.record.fields[place].tag, *heading)
            )
        for step, (place, (rule, before, after)) in enumerate(correction.changes, 1):
            self._rows[enriched.VERIFICATION_CHANGES].append(
                (*key, place, after.tag, step, rule, str(before), str(after))
            )
