"""The decisions in a filled-in review sheet."""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from concat_assets.errors import UsageError
from concat_assets.marc.raw import Kind
from concat_assets.review.sheet import Row, read_sheet
from concat_assets.store.database import Database
from concat_assets.store.decisions import Verdict
from concat_assets.trace.finding import CLUSTER_TABLES

_WORDS: dict[Verdict, str] = {
    "same": "same yes y true 1 + так да істина истина",
    "different": "different no n false 0 - ні нет хибність ложь",
    "undo": "undo",
}
_VERDICTS = {word: verdict for verdict, words in _WORDS.items() for word in words.split()}
_ROUNDED = re.compile(r"\d(?:[.,](\d+))?e\+?\d+", re.IGNORECASE)


class Answer(NamedTuple):
    row: int
    verdict: Verdict
    left: str
    right: str


def read_answers(db: Database, path: Path, books: bool) -> tuple[Kind, list[Answer]]:
    """Refuses the whole file, naming each bad row, so that it can be mended and sent again."""
    rows = read_sheet(path)
    kind: Kind = "bibs" if books or any("title_a" in row.cells for row in rows) else "authorities"
    records = _Records(db, kind)
    answers, problems = [], []
    for row in rows:
        word = re.sub(r"[.,]0+$|\.$", "", row.cells["decision"].casefold())
        try:
            if word and word not in ("skip", "decision"):
                if word not in _VERDICTS:
                    raise UsageError(
                        f'"{row.cells["decision"]}" is no decision. Write same, different or nothing.'
                    )
                answers.append(
                    Answer(row.number, _VERDICTS[word], records.named(row, "a"), records.named(row, "b"))
                )
        except UsageError as error:
            problems.append(f"{path}, row {row.number}: {error}")
    if problems:
        raise UsageError("\n".join(["No decision was stored.", *problems]))
    return kind, answers


class _Records:
    """Finds a record although the spreadsheet took its id for a number, and dropped zeros or digits."""

    def __init__(self, db: Database, kind: Kind) -> None:
        self._db, self._kind = db, kind
        self._ids: dict[tuple[str, str], list[str]] = defaultdict(list)
        for library, record_id in db.query(
            f"SELECT library, record_id FROM {CLUSTER_TABLES[kind]}"
        ).iter_rows():
            self._ids[library, _as_number(record_id)].append(record_id)
        self._libraries = {library for library, _ in self._ids}

    def named(self, row: Row, side: str) -> str:
        library, typed = row.cells[f"library_{side}"].lower(), row.cells[f"record_id_{side}"]
        if library not in self._libraries:
            raise UsageError(f'"{library}" is no library with such records in the last build.')
        found = self._ids.get((library, _as_number(typed)), [])
        if len(found) != 1:
            headed = self._headed(
                library, row.cells.get(f"heading_{side}") or row.cells.get(f"title_{side}", "")
            )
            found = [each for each in headed if each in found or _rounds_to(each, typed)] or found
        if typed in found:
            return f"{library}:{typed}"
        if len(found) == 1:
            return f"{library}:{found[0]}"
        problem = "fits several records" if found else "is no record in the last build"
        raise UsageError(
            f"{library}:{typed} {problem}. Open the id columns as text, so that they stay as they are."
        )

    def _headed(self, library: str, heading: str) -> list[str]:
        table, column = (
            ("current_records", "heading") if self._kind == "authorities" else ("cleaned_bibs", "title")
        )
        sql = f"SELECT record_id FROM {table} WHERE library = ? AND {column} = ?"
        return self._db.query(sql, [library, heading])["record_id"].to_list()


def _as_number(text: str) -> str:
    if re.fullmatch(r"\d{1,3}(?:[\s,.]\d{3})+", text):
        return re.sub(r"\D", "", text)
    number = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", text)
    return number[1] if number else text


def _rounds_to(record_id: str, typed: str) -> bool:
    rounded = _ROUNDED.fullmatch(typed)
    if not (rounded and record_id.isdecimal()):
        return False
    return float(f"{float(record_id):.{len(rounded[1] or '')}e}") == float(typed.replace(",", "."))
