"""How each source stands, as a table for the terminal."""

from typing import Any, get_args

from concat_assets.harvest.arrivals import Holding
from concat_assets.harvest.spool import spool_path, spooled
from concat_assets.marc.raw import Kind
from concat_assets.project import Project

_COUNTS = ("live", "added", "changed", "withdrawn", "rejected")
_HEADINGS: tuple[str, ...] = ("library", "kind", "last harvest (UTC)", "outcome", *_COUNTS)
_LAST = """
SELECT last.library, last.kind, last.finished_at, last.error, last.complete, good.finished_at AS good_at,
       good.live, last.added, last.changed, last.withdrawn,
       (SELECT count(*) FROM raw_rejects r
        WHERE r.library = last.library AND r.kind = last.kind AND outstanding)
       + (SELECT count(*) FROM authority_rejects r
          WHERE r.library = last.library AND last.kind = 'authorities')
       + (SELECT count(*) FROM bib_rejects r
          WHERE r.library = last.library AND last.kind = 'bibs') AS rejected
FROM (SELECT DISTINCT ON (library, kind) * FROM harvests ORDER BY finished_at DESC) last
LEFT JOIN (SELECT DISTINCT ON (library, kind) * FROM harvests WHERE error IS NULL
           ORDER BY finished_at DESC) good
USING (library, kind)"""


def status_lines(project: Project) -> list[str]:
    harvests, rows, notes = _last_harvests(project), [_HEADINGS], []
    for library_id, library in project.settings.libraries.items():
        for kind in filter(library.source, get_args(Kind)):
            holding, last = Holding(library_id, kind, library.format), harvests.get((library_id, kind))
            rows.append((library_id, kind, *_cells(last)))
            if last and last["error"]:
                good = (
                    f"last good harvest {last['good_at']:%Y-%m-%d %H:%M}"
                    if last["good_at"]
                    else "no good one yet"
                )
                notes.append(f"{holding} failed ({good}): {last['error']}")
            if received := spooled(spool_path(project.store, holding)):
                notes.append(
                    f"{holding}: an unfinished harvest has {received:,} records, and goes on from there"
                )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = ["<"] * (len(_HEADINGS) - len(_COUNTS)) + [">"] * len(_COUNTS)
    table = ["  ".join(map("{:{}{}}".format, row, sides, widths)).rstrip() for row in rows]
    return [*table, "", *notes] if notes else table


def _last_harvests(project: Project) -> dict[tuple[str, str], dict[str, Any]]:
    if not project.store.database_path.exists():
        return {}
    with project.store.open() as db:
        return {(row["library"], row["kind"]): row for row in db.query(_LAST).to_dicts()}


def _cells(last: dict[str, Any] | None) -> list[str]:
    if not last:
        return ["never", "", *[""] * len(_COUNTS)]
    outcome = "FAILED" if last["error"] else "complete" if last["complete"] else "changes only"
    counts = ["" if last[name] is None else f"{last[name]:,}" for name in _COUNTS]
    return [f"{last['finished_at']:%Y-%m-%d %H:%M}", outcome, *counts]
