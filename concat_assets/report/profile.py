"""The report's figures, counted from the stored tables."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import polars as pl

from concat_assets.marc.raw import Kind
from concat_assets.report.findings import FINDINGS
from concat_assets.report.labels import ENTITY_TYPES, LINKS, SCRIPTS
from concat_assets.report.tally import Tally, tally
from concat_assets.store.database import Database

_OURS = "list_contains($libraries, library)"
_TABLES: dict[Kind, tuple[str, str, str]] = {
    "authorities": ("raw_authorities", "authority_rejects", "clusters"),
    "bibs": ("raw_bibs", "bib_rejects", "bib_clusters"),
}
_SHARED, _REPEATED, _ALONE = "Also in another library", "Repeated only in its own library", "Found once"
_LARGEST_SIZE_SHOWN = 8


@dataclass(frozen=True)
class Profile:
    db: Database
    libraries: Sequence[str]
    """Those in the settings. The raw tables may also keep records of libraries that have left."""

    def intake(self, kind: Kind) -> Tally:
        raw, rejects, _ = _TABLES[kind]
        counts = self._tally(
            f"""SELECT library, 'Loaded' AS kind FROM {raw} ANTI JOIN {rejects} USING (library, record_id)
                WHERE state = 'live'
                UNION ALL SELECT library, 'Rejected' FROM ({_rejects(kind)})
                UNION ALL SELECT library, 'Withdrawn' FROM {raw}
                GROUP BY library, record_id HAVING bool_and(state <> 'live')"""
        )
        return counts.in_order(["Loaded", "Rejected", "Withdrawn"]).of_itself()

    def failed_harvests(self) -> list[dict[str, Any]]:
        return self._rows(
            f"""SELECT library, kind, error FROM harvests WHERE {_OURS}
                QUALIFY row_number() OVER (PARTITION BY library, kind ORDER BY started_at DESC) = 1
                    AND error IS NOT NULL
                ORDER BY ALL"""
        )

    def reject_reasons(self) -> Tally:
        rejects = f"{_rejects('authorities')} UNION ALL {_rejects('bibs')}"
        return self._tally(f"SELECT library, reason AS kind FROM ({rejects})").commonest(10)

    def reading_notes(self) -> Tally:
        notes = "SELECT library, unnest(notes) AS kind FROM raw_authorities WHERE state = 'live'"
        return self._tally(notes).commonest(10)

    def entity_types(self) -> Tally:
        return self._tally(
            "SELECT library, entity_type AS kind FROM cleaned_records", ENTITY_TYPES
        ).of_itself()

    def languages(self) -> Tally:
        persons = "SELECT library, language AS kind FROM current_records WHERE entity_type = 'a'"
        return self._tally(persons).commonest(5).of_itself()

    def scripts(self) -> Tally:
        first = """SELECT library, coalesce(arg_min(script, field_index), 'zz') AS kind
                   FROM current_headings WHERE tag = '200' GROUP BY library, record_id"""
        return self._tally(first, SCRIPTS).commonest(5).of_itself()

    def completeness(self) -> Tally:
        """What the persons' records hold, as the libraries gave them."""
        tests = {
            "Forenames in full": "tag = '200' AND forenames IS DISTINCT FROM initials",
            "Initials only": "tag = '200' AND forenames = initials",
            "Year of birth or death": "tag = '200' AND coalesce(birth_year, death_year) IS NOT NULL",
            "Variant names (400)": "tag = '400'",
            "Related names (500)": "tag = '500'",
            "Headings in other languages (700)": "tag = '700'",
        }
        queries = {kind: f"cleaned WHERE {test}" for kind, test in tests.items()}
        given = (
            """standing_identifiers SEMI JOIN cleaned USING (library, record_id) WHERE origin = 'record'"""
        )
        queries["ISNI"] = f"{given} AND scheme = 'isni'"
        queries["Wikidata, VIAF or a national identifier"] = f"{given} AND scheme NOT IN ('isni', 'local')"
        rows = {kind: self._records(query) for kind, query in queries.items()}
        return Tally(rows, self._records("cleaned"))

    def verification(self) -> Tally:
        """Empty unless outside services were asked."""
        checked = """SELECT library, scheme || ', ' || status
                         || if(origin = 'record', '', ', added from ' || origin) AS kind
                     FROM wikidata_enriched WHERE status NOT IN ('unverified', 'invalid')"""
        return self._tally(checked).commonest(15)

    def unconverted(self) -> Tally:
        counts = self._query(
            f"""SELECT library, tag || if(code = '', '', ' $' || code), sum(occurrences)::BIGINT
                FROM unconverted_subfields WHERE {_OURS} GROUP BY ALL"""
        )
        return tally(counts).commonest(20)

    def findings(self, status: Literal["open", "mended"]) -> Tally:
        """Records by rule."""
        found = (
            f"SELECT DISTINCT library, record_id, rule AS kind FROM ({FINDINGS}) WHERE status = '{status}'"
        )
        return self._tally(found).out_of(self._records("cleaned_records"))

    def records_with(self, status: Literal["open", "mended"]) -> Counter[str]:
        return self._records(f"({FINDINGS}) WHERE status = '{status}'")

    def examples(self) -> dict[tuple[str, str], dict[str, Any]]:
        """One for each status and rule, the same at every build of the same records."""
        rows = self._rows(
            f"""SELECT status, rule, unnest(arg_min(struct_pack(library, record_id, field, mended),
                       (length(field) > 70, tag <> '200', md5(field), library, record_id)))
                FROM ({FINDINGS}) WHERE {_OURS} GROUP BY status, rule"""
        )
        return {(row["status"], row["rule"]): row for row in rows}

    def outcomes(self, kind: Kind) -> Tally:
        found = self._tally(
            f"""SELECT library, CASE WHEN count(*) OVER whole > count(*) OVER own THEN '{_SHARED}'
                       WHEN count(*) OVER own > 1 THEN '{_REPEATED}' ELSE '{_ALONE}' END AS kind
                FROM {_TABLES[kind][2]}
                WINDOW whole AS (PARTITION BY union_id), own AS (PARTITION BY union_id, library)"""
        )
        return found.in_order([_SHARED, _REPEATED, _ALONE]).of_itself()

    def union_ids(self, kind: Kind) -> int:
        return int(
            self._query(f"SELECT count(DISTINCT union_id) FROM {_TABLES[kind][2]} WHERE {_OURS}").item()
        )

    def links(self) -> Tally:
        return self._tally("SELECT library, how AS kind FROM bib_links", LINKS).of_itself()

    def link_problems(self) -> Tally:
        return self._tally("SELECT library, problem AS kind FROM link_problems", LINKS)

    def pairs_for_review(self) -> int:
        return int(self.db.value("SELECT count(*) FROM review_pairs"))

    def cluster_sizes(self) -> dict[str, int]:
        sizes = self._query(
            f"""SELECT least(size, {_LARGEST_SIZE_SHOWN}), count(*)
                FROM (SELECT count(*) AS size FROM clusters WHERE {_OURS} GROUP BY union_id)
                GROUP BY ALL ORDER BY ALL"""
        )
        return {f"{size}+" if size == _LARGEST_SIZE_SHOWN else str(size): n for size, n in sizes.iter_rows()}

    def overlap(self) -> Tally:
        """Entities that each two libraries share, out of the column's library's."""
        held = f"(SELECT DISTINCT library, union_id FROM clusters WHERE {_OURS})"
        shared = f"{held} a JOIN {held} b USING (union_id)"
        pairs = tally(
            self._query(f"SELECT a.library, b.library AS kind, count(*) FROM {shared} GROUP BY ALL")
        )
        own = Counter({library: counts[library] for library, counts in pairs.rows.items()})
        return pairs.in_order(library for library in self.libraries if library in own).out_of(own)

    def largest_clusters(self) -> list[dict[str, Any]]:
        return self._rows(
            f"""WITH largest AS (SELECT union_id, count(*) AS size FROM clusters WHERE {_OURS}
                                 GROUP BY ALL HAVING size > 1 ORDER BY size DESC, union_id LIMIT 8)
                SELECT union_id, size, list_sort(list_distinct(list(heading)))[:6] AS headings,
                       count(DISTINCT heading) AS forms
                FROM largest JOIN clusters USING (union_id) JOIN current_records USING (library, record_id)
                GROUP BY union_id, size ORDER BY size DESC, union_id"""
        )

    def _tally(self, rows: str, labels: Mapping[str, str] | None = None) -> Tally:
        """Counts the rows of a query by its columns `library` and `kind`."""
        return tally(
            self._query(f"SELECT library, kind, count(*) FROM ({rows}) WHERE {_OURS} GROUP BY ALL"), labels
        )

    def _records(self, source: str) -> Counter[str]:
        distinct = f"SELECT DISTINCT library, record_id, '' AS kind FROM {source}"
        return self._tally(distinct).rows.get("", Counter())

    def _rows(self, sql: str) -> list[dict[str, Any]]:
        return self._query(sql).to_dicts()

    def _query(self, sql: str) -> pl.DataFrame:
        return self.db.query(sql, {"libraries": list(self.libraries)})


def _rejects(kind: Kind) -> str:
    return f"""SELECT library, reason FROM raw_rejects WHERE outstanding AND kind = '{kind}'
               UNION ALL SELECT library, reason FROM {_TABLES[kind][1]}"""
