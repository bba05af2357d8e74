import io

from hypothesis import given, settings
from hypothesis import strategies as st

from concat_assets.marc.conversion import to_unimarc
from concat_assets.marc.record import Field, Record
from concat_assets.marc.writing import to_iso2709, write_iso2709, write_marcxml
from concat_assets_tests.builders import PERSON_LEADER
from concat_assets_tests.marc.layouts import LAYOUTS, WRITERS, content, framed, laid_out, pieces, read
from concat_assets_tests.marc.structure import faults

MARKUP = ["</record>", "<!--", "]]>", "&amp;", '{"leader":', "=LDR ", "{dollar}", "$a", "\\", " "]
TEXT = st.lists(
    st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"]), max_size=6) | st.sampled_from(MARKUP),
    max_size=3,
).map("".join)


def fields(tags, indicators, text):
    subfields = st.lists(st.tuples(st.sampled_from("abcdefgiqstuvwxz0124"), text), min_size=1, max_size=5)
    return st.builds(Field, tags, indicators, subfields.map(tuple), st.just(""))


ANY_FIELD = fields(st.integers(10, 999).map("{:03}".format), st.text("01 a", min_size=2, max_size=2), TEXT)
RECORD = st.builds(
    lambda number, rest: Record(PERSON_LEADER, (Field("001", value=number), *rest)),
    TEXT,
    st.lists(ANY_FIELD, max_size=4),
)
RECORDS = st.lists(RECORD, min_size=1, max_size=3)


@given(RECORDS, st.sampled_from([write_marcxml, write_iso2709]))
def test_what_is_written_is_read_back(records, write):
    file = io.BytesIO()
    write(records, file)
    assert [item.record.fields for item in read(file.getvalue())] == [source.fields for source in records]


@given(RECORDS, st.sampled_from(["marc-in-json", "mnemonic"]))
def test_json_and_mnemonic_text_are_read_back(records, syntax):
    assert [item.record for item in read(laid_out(syntax, records))] == records


@given(RECORD)
def test_the_size_is_known_without_writing(source):
    assert int(to_iso2709(source)[:5]) == len(to_iso2709(source))


@settings(max_examples=600)
@given(
    st.sampled_from(list(LAYOUTS)),
    st.integers(0, 999),
    st.integers(0, 400),
    st.binary(max_size=4)
    | st.sampled_from([b"\x1d", b"\x1e", b'"', b"<", b"[", b"\n", b"<!--", b"<![CDATA["]),
)
def test_a_damaged_record_never_costs_its_neighbours(syntax, place, lost, inserted):
    before, middle, after = pieces(syntax, WRITERS)
    start = place % len(middle)
    # IRBIS text has nothing but its terminator to tell two records apart.
    end = min(start + lost, len(middle) - 6) if syntax == "irbis" else start + lost
    damaged = middle[: min(start, end)] + inserted + middle[end:]
    found = content(read(framed(syntax, [before, damaged, after])))
    assert [found[0], found[-1]] == content(WRITERS[::2])


MARC21_TAGS = """010 016 024 035 040 042 043 046 050 053 065 080 083 100 110 111 130 150 151 155 180 260
    360 368 370 372 373 374 375 377 378 380 382 400 410 430 500 511 551 643 663 664 665 666 667 670
    672 675 678 680 682 700 880 999"""
WORDS = (
    st.sampled_from(["Stus, Vasyl,", "(V.)", "1938-01-06", "isni", "eng", "...", ",", "", "aut", "-05"])
    | TEXT
)
MARC21_FIELD = fields(st.sampled_from(MARC21_TAGS.split()), st.text("0137 ", min_size=2, max_size=2), WORDS)


@settings(max_examples=200)
@given(st.text("0123456789abcnz| ", max_size=42), st.lists(MARC21_FIELD, max_size=8))
def test_any_marc21_record_becomes_well_formed_unimarc(fixed, rest):
    heading = Field("100", "1 ", (("a", "Stus, Vasyl"),))
    source = Record("", (Field("008", value=fixed), heading, *rest))
    (result,) = to_unimarc([source], ["1"], "marc21", "ukr")
    assert faults(result.record) == []
