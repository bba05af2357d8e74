"""What Concat gave a library must not come back as that library's own word.

Otherwise a wrong merge would prove itself: both records would now have the same ISNI, dates and variants.
"""

from collections.abc import Mapping, Sequence

import polars as pl

from concat_assets.marc.raw import Format
from concat_assets.marc.reading import reread
from concat_assets.marc.record import Field, Record
from concat_assets.store.database import Database
from concat_assets.updates.edits import Edit, load_edits, overruled, taken_back
from concat_assets.updates.formats import LAYOUTS, Layout, editable, words_of

LastPush = Mapping[str, str] | None
"""The state, edits and earlier_edits of a record's last row in pushed_records."""

HARVESTED = """
SELECT library, record_id, concat(digest, encoding, last_push) AS digest, version AS raw_version,
       source_id, data, syntax, encoding, last_push
FROM raw_authorities LEFT JOIN (
    SELECT library, record_id,
           arg_max({'state': p.state, 'edits': edits, 'earlier_edits': earlier_edits}, number) AS last_push
    FROM pushed_records p JOIN raw_authorities r USING (library, record_id)
    WHERE r.state = 'live' AND p.raw_version < r.version GROUP BY ALL) USING (library, record_id)
WHERE state = 'live'"""
"""Live records, each with the last push that came before its harvest."""


def held_edits(record: Record, last_push: LastPush) -> list[Edit]:
    """Concat's edits to this record, with those that a cataloguer has overruled since."""
    if not last_push:
        return []
    edits, earlier = load_edits(last_push["edits"]), load_edits(last_push["earlier_edits"])
    return earlier if last_push["state"] == "sending" and not has_arrived(record, earlier, edits) else edits


def has_arrived(record: Record, earlier: Sequence[Edit], edits: Sequence[Edit]) -> bool:
    """Whether a write that Koha never confirmed took place."""
    if new := [edit for edit in edits if edit not in earlier]:
        return overruled(record, new) != new
    removed = [edit for edit in earlier if edit not in edits]
    return overruled(record, removed) == removed


def as_evidence(record: Record, last_push: LastPush, format: Format) -> Record:
    """The record as the library's cataloguers alone have made it."""
    if not last_push:
        return record
    record = editable(record, format)
    edits = held_edits(record, last_push)
    fields = list(taken_back(record, edits).fields)
    for before, after in overruled(record, edits):
        assert after is not None, "Concat only adds and replaces fields"
        # A cataloguer who changes an indicator, or one part of a heading, does not vouch for the rest.
        if before and before.tag == LAYOUTS[format].heading_tag:
            place = next((place for place, field in enumerate(fields) if field.tag == before.tag), None)
            if place is not None:
                fields[place] = _partly_taken_back(fields[place], before, after, LAYOUTS[format])
        elif not before:
            fields = [field for field in fields if words_of(field) != words_of(after)]
    return Record(record.leader, tuple(fields))


def _partly_taken_back(heading: Field, before: Field, after: Field, layout: Layout) -> Field:
    for codes in layout.name_parts:
        now, pushed, own = (_only(field, codes) for field in (heading, after, before))
        if words_of(now) == words_of(pushed) != words_of(own):
            rest = heading.without(codes).subfields
            place = heading.subfields.index(now.subfields[0]) if now.subfields else len(rest)
            heading = heading._replace(subfields=rest[:place] + own.subfields + rest[place:])
    return heading


def _only(field: Field, codes: str) -> Field:
    return field._replace(subfields=tuple(pair for pair in field.subfields if pair[0] in codes))


def note_loaded_exports(db: Database, library: str, format: Format) -> None:
    """A record that comes back with all that the last build offered for it counts as pushed."""
    returned = """
        SELECT record_id, edits, earlier_edits, data, syntax, encoding
        FROM library_updates u JOIN raw_authorities r USING (library, record_id)
        WHERE library = ? AND r.state = 'live' AND r.version > u.raw_version AND edits != earlier_edits
          AND NOT EXISTS (FROM pushed_records p WHERE p.library = u.library AND p.record_id = u.record_id
                          AND p.raw_version >= u.raw_version)"""
    loaded = [
        record_id
        for batch in db.batches(returned, [library])
        for record_id, edits, earlier, data, syntax, encoding in batch.iter_rows()
        if _holds_all(editable(reread(data, syntax, encoding), format), earlier, edits)
    ]
    db.execute(
        """INSERT INTO pushed_records BY NAME
           SELECT library, record_id, raw_version, edits, earlier_edits, 'loaded' AS state, false AS undoing,
                  make_timestamp(epoch_us(now())) AS written_at,
                  (SELECT coalesce(max(number), 0) FROM pushed_records) + row_number() OVER () AS number
           FROM library_updates SEMI JOIN loaded USING (record_id) WHERE library = ?""",
        [library],
        loaded=pl.DataFrame({"record_id": loaded}, {"record_id": pl.String}),
    )


def _holds_all(record: Record, earlier_json: str, edits_json: str) -> bool:
    earlier, edits = load_edits(earlier_json), load_edits(edits_json)
    new = [edit for edit in edits if edit not in earlier]
    return has_arrived(record, earlier, edits) and not overruled(record, new)
