from hypothesis import given
from hypothesis import strategies as st

from concat_assets.marc.record import Field, Record
from concat_assets.updates.edits import Edit, applied, content, differences, dump_edits, load_edits, rewritten
from concat_assets_tests.builders import field, record

FIELDS = st.builds(
    lambda tag, text: Field(tag, " 1", (("a", text),)),
    st.sampled_from(["035", "200", "400", "999"]),
    st.text('аб$"\\', min_size=1, max_size=3),
)
RECORDS = st.lists(FIELDS, max_size=6).map(lambda fields: Record("", tuple(fields)))


@given(RECORDS, RECORDS)
def test_the_differences_lead_from_one_record_to_the_other(old, new):
    assert content(applied(old, load_edits(dump_edits(differences(old, new))))) == content(new)


@given(st.lists(FIELDS, min_size=3, max_size=9, unique=True))
def test_edits_can_be_exchanged_and_taken_back(fields):
    own = Record("", tuple(fields[2::2]))
    first = [Edit(fields[2], fields[0])]
    second = [Edit(None, each) for each in fields[1::2]]
    exchanged, remembered = rewritten(applied(own, first), first, second)
    assert (exchanged, remembered) == (applied(own, second), second)
    assert rewritten(exchanged, second, []) == (own, [])


def test_a_field_is_still_known_after_an_editor_reorders_its_subfields():
    pushed = [Edit(None, field("400 #1 $7ca$aГайдамака$bІ."))]
    assert rewritten(record("400 #1 $aГайдамака$bІ.$7ca"), pushed, []) == (record(), [])
