import pytest

from concat_assets.updates.authorities import Person, offer
from concat_assets.updates.formats import renamed
from concat_assets_tests.builders import field, record


@pytest.mark.parametrize(
    ("old", "name", "new"),
    [
        (
            "700 1# $aStus, V.,$eauthor.",
            "100 1# $aStus, V.,$d1938-1985",
            "700 1# $aStus, V.,$d1938-1985,$eauthor.",
        ),
        ("100 1# $aStus, Vasyl.", "100 1# $aStus, Vasyl,$d1938-1985", "100 1# $aStus, Vasyl,$d1938-1985."),
        ("100 ## $aStus, V.S.", "100 1# $aStus, Vasyl", "100 1# $aStus, Vasyl"),
        ("600 10 $aStus$xCriticism.", "100 ## $aStus, Vasyl", "600 10 $aStus, Vasyl$xCriticism."),
        ("100 1# $aRafi, A. \x98ar-\x9c$d1859-1932", "100 1# $aRafi, A. ar-,$d1859-1932", None),
        ("100 1# $aKobyli\u0306anska, O.", "100 1# $aKobyl\u012danska, O.", None),
    ],
)
def test_a_marc21_field_takes_a_name_and_keeps_the_rest(old, name, new):
    assert str(renamed(field(old), field(name), "marc21")) == (new or old)


@pytest.mark.parametrize(
    ("own", "union", "better"),
    [
        ("$aДюма$bА.$cсин", "$aДюма$gАлександр$f1824-1895", "$aДюма$gАлександр$f1824-1895$cсин"),
        ("$aDante$cAlighieri", "$aAlighieri$bDante", "$aAlighieri$bDante"),
    ],
)
def test_a_heading_keeps_a_qualifier_that_the_union_heading_does_not_say(own, union, better):
    cleaned = record(f"200 #1 {own}")
    offered = offer(Person(cleaned, [], cleaned, record(f"200 #1 {union}"), "(Concat)A1"))
    assert offered.tagged("200") == [field(f"200 #1 {better}")]
