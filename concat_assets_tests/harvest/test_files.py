import os

import pytest

from concat_assets.errors import ConcatError
from concat_assets.harvest.files import is_large_first_harvest
from concat_assets.marc.reading import Piece
from concat_assets.project import open_project
from concat_assets_tests.builders import record, shared
from concat_assets_tests.harvest.libraries import BOOK_LEADER, Library, book, collection, people, person


class FileLibrary(Library):
    def send(self, records, **options):
        (self.config.parent / "kyiv.xml").write_text(collection(records), "utf-8")
        return self.harvest(**options)

    def history(self, number):
        return self.rows(
            f"SELECT version, state FROM raw_authorities WHERE record_id = '{number}' ORDER BY 1"
        )


@pytest.fixture
def kyiv(tmp_path):
    return FileLibrary(tmp_path, 'file = "kyiv.xml"')


def test_the_same_records_twice_add_nothing(kyiv):
    assert kyiv.send(people(3)) == {"added": 3}
    assert kyiv.send(people(3)) == {"unchanged": 3}
    assert kyiv.send(people(3)[::-1]) == {"unchanged": 3}
    assert kyiv.rows("SELECT position FROM raw_authorities ORDER BY record_id") == [(3,), (2,), (1,)]


def test_a_file_whose_name_is_not_unicode_is_read(kyiv, tmp_path):
    (tmp_path / os.fsdecode("київ.xml".encode("cp1251"))).write_text(collection(people(2)), "utf-8")
    kyiv.point_at('file = "*.xml"')
    assert kyiv.harvest() == {"added": 2}


def test_workers_start_early_only_for_a_large_first_harvest(kyiv, tmp_path):
    def is_large(size):
        (tmp_path / "kyiv.xml").write_bytes(b" " * size)
        return is_large_first_harvest(open_project(kyiv.config))

    assert (is_large(1000), is_large(11 << 20)) == (False, True)
    kyiv.send(people(1))
    assert not is_large(11 << 20)


def test_every_version_is_kept(kyiv):
    kyiv.send([person(1)])
    first = kyiv.live()["1"]
    assert kyiv.send([person(1, "Стус")]) == {"changed": 1}
    assert kyiv.history(1) == [(1, "superseded"), (2, "live")]
    assert kyiv.rows("SELECT data FROM raw_authorities WHERE version = 1") == [(first,)]


def test_an_absent_record_is_withdrawn_and_can_come_back(kyiv):
    kyiv.send(people(2))
    assert kyiv.send(people(1)) == {"unchanged": 1, "withdrawn": 1}
    assert kyiv.send(people(2)) == {"unchanged": 1, "added": 1}
    assert kyiv.history(2) == [(1, "withdrawn"), (2, "live")]


def test_a_record_marked_deleted_is_withdrawn_once(kyiv):
    kyiv.send(people(2))
    later = [person(1), person(2, status="d")]
    assert kyiv.send(later) == {"unchanged": 1, "deleted": 1, "withdrawn": 1}
    assert kyiv.send(later[::-1]) == {"unchanged": 1, "deleted": 1}
    assert kyiv.history(2) == [(1, "superseded"), (2, "withdrawn")]


@pytest.mark.parametrize(("odd", "loaded"), [(9, False), (10, True)])
def test_a_deletion_mark_counts_for_nothing_where_the_status_is_often_junk(kyiv, odd, loaded):
    kyiv.send([person(99, status="d"), *(person(n + 1, status="Q") for n in range(odd))])
    assert ("99" in kyiv.live()) == loaded


@pytest.mark.parametrize(("stamps", "loser"), [(("2021", "2020"), 2), (("2020", "2020"), 1)])
def test_of_one_001_twice_the_later_005_wins_and_else_the_later_record(kyiv, stamps, loser):
    twins = [person(1, name, f"005 {year}0101000000.0") for name, year in zip("АБ", stamps, strict=True)]
    assert kyiv.send(twins) == {"added": 1, "rejected": 1}
    assert kyiv.rejects() == [(loser, "1", f"record {3 - loser} has the same 001 and is later")]


def test_a_reject_is_listed_once_and_until_it_is_mended(kyiv):
    kyiv.send([person(1), person(None)])
    kyiv.send([person(None), person(1)])
    assert kyiv.rejects() == [(1, "", "it has no record id (001)")]
    kyiv.send(people(2))
    assert kyiv.rows("SELECT outstanding FROM raw_rejects") == [(False,)]


def test_a_record_that_lost_its_001_keeps_its_good_version_while_others_are_withdrawn(kyiv):
    kyiv.send(people(5))
    later = [person(2), person(None), person(4)]
    assert kyiv.send(later) == {"unchanged": 2, "rejected": 1, "withdrawn": 2}
    kyiv.send(later[::-1])
    assert sorted(kyiv.live()) == ["2", "3", "4"]


def test_an_old_reject_does_not_hold_back_a_withdrawal(kyiv):
    kyiv.send([person(1), person(2), person(None)])
    assert kyiv.send([person(1), person(None)])["withdrawn"] == 1


def test_one_book_among_authorities_is_rejected_and_a_file_of_books_fails(kyiv):
    assert kyiv.send([*people(2), book(3)]) == {"added": 2, "rejected": 1}
    with pytest.raises(ConcatError, match="2 of 2 records cannot be taken as unimarc authorities"):
        kyiv.send([book(1), book(2)])
    assert len(kyiv.live()) == 2


@pytest.mark.parametrize("text", ["", "<html><body>Moved</body></html>", collection(people(3))[:-300]])
def test_a_ruined_file_fails_and_the_earlier_records_stay(kyiv, tmp_path, text):
    kyiv.send(people(4))
    (tmp_path / "kyiv.xml").write_text(text, "utf-8")
    with pytest.raises(ConcatError, match=r"authorities: .*kyiv\.xml"):
        kyiv.harvest()
    assert len(kyiv.live()) == 4
    assert kyiv.rows("SELECT error IS NULL FROM harvests ORDER BY finished_at") == [(True,), (False,)]


def test_withdrawing_over_a_fifth_and_over_a_hundred_needs_the_flag(kyiv):
    kyiv.send(people(600))
    assert kyiv.send(people(480))["withdrawn"] == 120
    assert kyiv.send(people(380))["withdrawn"] == 100
    with pytest.raises(ConcatError, match=r"101 of 380 .* --allow-withdrawals"):
        kyiv.send(people(279))
    assert len(kyiv.live()) == 380
    assert kyiv.harvest(allow_withdrawals=True)["withdrawn"] == 101


def test_records_of_a_removed_source_are_withdrawn_and_return_with_it(kyiv):
    kyiv.send(people(2))
    kyiv.point_at('file = "books.xml"', kind="bibs")
    assert kyiv.harvest() == {"withdrawn": 2}
    assert kyiv.harvest() == {}
    kyiv.point_at('file = "kyiv.xml"')
    assert kyiv.harvest() == {"added": 2}


def test_a_file_parsed_on_several_cores_keeps_its_order(kyiv, monkeypatch):
    monkeypatch.setattr("concat_assets.harvest.files._BATCH_RECORDS", 2)
    assert kyiv.send([*people(7), person(1, "Стус")]) == {"added": 7, "rejected": 1}
    assert kyiv.rows("SELECT position FROM raw_authorities ORDER BY record_id") == [(8,), *zip(range(2, 8))]


def test_a_known_record_still_beats_an_earlier_one_with_its_001(kyiv):
    later, earlier = person(1, "А", "005 20210101000000.0"), person(1, "Б", "005 20200101000000.0")
    kyiv.send([later])
    assert kyiv.send([later, earlier]) == {"unchanged": 1, "rejected": 1}


def test_only_new_bytes_are_parsed_until_the_reader_changes(kyiv, monkeypatch):
    parsed, read = [], Piece.read
    kyiv.send(people(2))
    monkeypatch.setattr(Piece, "read", lambda piece: parsed.append(piece.position) or read(piece))
    assert kyiv.send(people(3)) == {"unchanged": 2, "added": 1}
    assert parsed == [3]
    monkeypatch.setattr("concat_assets.harvest.files.code_version", lambda *names: "later")
    assert kyiv.send(people(3)) == {"unchanged": 3}
    assert parsed == [3, 1, 2, 3]


def koha_book(biblionumber, year):
    return record(
        "001 7",
        f"005 {year}0101000000.0",
        "200 1# $aКобзар",
        f"999 ## $c{biblionumber}",
        leader=BOOK_LEADER,
    )


def test_two_koha_books_with_one_001_are_both_loaded_and_keep_their_ids(tmp_path):
    kyiv = FileLibrary(tmp_path, 'file = "kyiv.xml"', kind="bibs")
    live = "SELECT record_id, version, len(notes) FROM raw_bibs WHERE state = 'live' ORDER BY 1"
    assert kyiv.send([koha_book(2, 2021)]) == {"added": 1}
    assert kyiv.send([koha_book(1, 2020), koha_book(2, 2021)]) == {"added": 1, "unchanged": 1}
    assert kyiv.send([koha_book(2, 2021), koha_book(1, 2020)]) == {"unchanged": 2}
    assert kyiv.send([koha_book(1, 2022), koha_book(2, 2021)]) == {"changed": 1, "unchanged": 1}
    assert kyiv.rows(live) == [("7", 1, 0), ("koha-1", 2, 1)]


def test_one_koha_book_twice_is_loaded_once(tmp_path):
    kyiv = FileLibrary(tmp_path, 'file = "kyiv.xml"', kind="bibs")
    assert kyiv.send([koha_book(1, 2020), koha_book(1, 2021)]) == {"added": 1, "rejected": 1}


def test_every_book_of_a_real_koha_is_loaded(tmp_path):
    sample = shared("samples/marc21-koha-bibs.xml.gz")
    koha = FileLibrary(tmp_path, f'file = "{sample}"', kind="bibs", format="marc21")
    assert koha.harvest() == {"added": 436}
    assert {"2609914", "koha-155"} <= koha.live().keys()
