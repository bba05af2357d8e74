import pytest
from hypothesis import given
from hypothesis import strategies as st

from concat_assets.search.finding import scan, search
from concat_assets.search.query import MAX_WORDS, Combined, QueryTooLongError, Term
from concat_assets.search.stage import index_for_search

SHEVCHENKO = "Шевченко, Тарас Григорович, 1814-1861"


@pytest.fixture(scope="module")
def db(demo):
    with demo.project.store.snapshot() as db:
        yield db


def found(db, query, kind="authorities"):
    heading = "SELECT heading FROM search_entries WHERE union_id = ?"
    return [db.value(heading, [union_id]) for union_id in search(db, kind, query).union_ids]


@pytest.mark.parametrize(
    ("text", "heading"),
    [
        ("шевченко", SHEVCHENKO),
        ("Тарас ШЕВЧЕ\u0301НКО", SHEVCHENKO),
        ("Szewczenko", SHEVCHENKO),
        ("Шевч Т.", SHEVCHENKO),
        ("Дармограй", SHEVCHENKO),
        ("Pidmohylnyi", "Підмогильний"),
        ("Валерʼян", "Підмогильний"),
        ("Смит Адам", "Smith"),
        ("Stanislaw Lem", "Лем"),
        ("Стефаник Василий", "Стефаник"),
        ("Брод", "Брод"),
    ],
)
def test_any_form_of_a_name_finds_the_person_first(db, text, heading):
    assert found(db, Term("any", text, "typed"))[0].startswith(heading)


@pytest.mark.parametrize(
    "text",
    [
        "0000009900001000",
        "ISNI 0000 0099 0000 1000",
        "https://isni.org/isni/0000009900001000",
        "lviv:l-shevchenko",
        "(lviv)l-shevchenko",
    ],
)
def test_an_identifier_is_found_however_it_is_written(db, text):
    assert found(db, Term("identifier", text)) == found(db, Term("any", text, "typed")) == [SHEVCHENKO]


def test_a_record_id_of_another_library_finds_nothing(db):
    assert found(db, Term("identifier", "kyiv:l-shevchenko")) == []


@pytest.mark.parametrize(
    "term",
    [
        Term("title", "беркут"),
        Term("any", "franko захар"),
        Term("identifier", "978-966-00-0001-8"),
        Term("any", "ISBN 966-00-0001-4"),
        Term("title", "захар беркут.", "exact"),
    ],
)
def test_a_book_is_found_by_title_author_or_isbn(db, term):
    assert found(db, term, "bibs") == ["Захар Беркут"]


def test_a_word_is_a_prefix_only_when_asked(db):
    assert [len(found(db, Term("name", text))) for text in ("сковор", "сковор*")] == [0, 1]


def test_a_heading_is_exact_without_its_years(db):
    assert found(db, Term("name", "Shevchenko, Taras", "exact")) == [SHEVCHENKO]
    assert found(db, Term("name", "Shevchenko", "exact")) == []
    assert found(db, Term("name", "Shevchenko, T", "starts")) == [SHEVCHENKO]


def test_terms_combine(db):
    name, persons = Term("name", "шевченко"), Term("type", "a")
    assert found(db, Combined("and", name, persons)) == [SHEVCHENKO]
    assert found(db, Combined("not", name, persons)) == found(db, name)[1:]
    either = found(db, Combined("or", Term("name", "sartre"), Term("name", "orwell")))
    assert sorted(either) == sorted(found(db, Term("name", "sartre orwell", "any")))
    assert len(either) == 2


def test_a_scan_runs_in_order_around_its_start(db):
    lines = [line.filed_as for line in scan(db, "authorities", "name", "Кафка", before=3, count=10)]
    assert (len(lines), lines) == (13, sorted(lines))
    assert lines[2] < "кафка" <= lines[3]


def test_a_query_past_the_limit_is_refused(db):
    with pytest.raises(QueryTooLongError):
        search(db, "bibs", Term("any", " ".join(f"w{n}" for n in range(MAX_WORDS + 1))))


@given(st.text(max_size=20), st.sampled_from(["all", "similar", "exact"]))
def test_any_text_is_only_text(db, text, relation):
    hits = search(db, "authorities", Term("any", text, relation))
    assert len(set(hits.union_ids)) == min(hits.total, 20)


def test_indexing_again_with_the_kept_sounds_gives_the_same_index(db, demo_copy):
    with demo_copy.store.open() as changed:
        changed.execute("DELETE FROM search_sounds WHERE word < 'к'")
    index_for_search(demo_copy)
    with demo_copy.store.open() as again:
        for table in ("search_sounds", "search_index"):
            assert again.query(f"FROM {table} ORDER BY ALL").equals(db.query(f"FROM {table} ORDER BY ALL"))


def test_an_index_made_in_pieces_equals_one_made_at_once(db, demo_copy, monkeypatch):
    monkeypatch.setattr("concat_assets.search.stage._ENTRIES_AT_ONCE", 20)
    index_for_search(demo_copy)
    with demo_copy.store.open() as pieced:
        for table in ("search_index", "search_headings", "search_sounds"):
            rows = db.query(f"FROM {table} ORDER BY ALL")
            assert rows.height > 100
            assert pieced.query(f"FROM {table} ORDER BY ALL").equals(rows)
