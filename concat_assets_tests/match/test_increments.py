import random

import pytest

from concat_assets.match import candidates, forms, stage
from concat_assets_tests.match.files import clustered, prepared_project
from concat_assets_tests.match.test_stage import RECORDS

_OUTCOMES = (
    "SELECT list(library || record_id ORDER BY library, record_id) FROM clusters GROUP BY union_id",
    "FROM scored_pairs",
    "FROM review_pairs",
    "FROM name_forms",
    "FROM candidate_pairs",
    "FROM compared_records",
)


def outcomes(folder, records):
    folder.mkdir(exist_ok=True)
    project = prepared_project(folder, records)
    clustered(project)
    with project.store.open() as db:
        return [db.query(f"{sql} ORDER BY ALL").rows() for sql in _OUTCOMES]


def edited(records, rng):
    """Two records each get another name, a variant, dates and an identifier, are withdrawn, and are added."""
    names = [text for text in RECORDS.values() if text.startswith("$") and "|" not in text]
    edits = [
        lambda text: rng.choice(names),
        lambda text: f"{text} | 400 #1 {rng.choice(names)}",
        lambda text: f"{text.split('$f')[0]}$f{rng.choice([1814, 1883, 1889])}-",
        lambda text: f"010 ## $a0000000121032683 | {text}",
        lambda text: None,
    ]
    changed = rng.sample(sorted(records), 2 * len(edits))
    records = records | {key: edit(records[key]) for key, edit in zip(changed, edits * 2, strict=True)}
    records |= {f"{rng.choice('kre')}:{rng.randrange(999)}": rng.choice(names) for _ in range(2)}
    return {key: text for key, text in records.items() if text}


@pytest.mark.parametrize("seed", [1, 2])
def test_a_build_after_changes_equals_one_from_nothing(tmp_path, monkeypatch, seed):
    records, made, make = edited(RECORDS, random.Random(seed)), [], forms._made
    outcomes(tmp_path / "kept", RECORDS)
    monkeypatch.setattr(forms, "_made", lambda rows: made.append(rows["record"].n_unique()) or make(rows))
    updated = outcomes(tmp_path / "kept", records)
    assert 0 < sum(made) <= 10
    # This one also works in pieces, as a large file would.
    monkeypatch.setattr(forms, "_RECORDS_AT_ONCE", 20)
    monkeypatch.setattr(candidates, "_MEMBERS_AT_ONCE", 100)
    monkeypatch.setattr(stage, "_PAIRS_AT_ONCE", 50)
    assert updated == outcomes(tmp_path / "new", records)
