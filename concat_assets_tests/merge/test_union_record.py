from concat_assets.config import Settings
from concat_assets.marc.record import Record
from concat_assets.merge.members import Identifier, Member
from concat_assets.merge.union_record import Merger
from concat_assets.names.authority import clean_record
from concat_assets_tests.builders import field, record

SETTINGS = {"libraries": {"kyiv": {"format": "unimarc", "authorities": {"file": "kyiv.xml"}}}}


def member(number, *lines, language="ukr", **more):
    cleaned = clean_record(
        record(f"001 {number}", f"100 ## $a20240101a{language}y50      ca0", *lines), "ukr"
    )
    return Member("kyiv", str(number), cleaned.record, cleaned.language, cleaned.malformed, **more)


def merge(*members, **settings):
    records = Merger(Settings.model_validate(SETTINGS | settings)).merge("A1", members, [])
    return {each.language: each for each in records}


def shown(union_record, tag):
    record = Record("", tuple(value.field for value in union_record.fields))
    return [str(each.without("78"))[7:] for each in record.tagged(tag)]


def test_each_language_has_a_record_that_points_to_the_others():
    records = merge(
        member(1, "200 #1 $aГоголь$gНиколай Васильевич", language="rus"),
        member(2, "200 #1 $aГоголь$gМикола Васильович", "700 #1 $8eng$aGogol$bNikolai"),
    )
    assert [each.control_number for each in records.values()] == ["A1-ukr", "A1-rus"]
    assert sorted(shown(records["rus"], "700")) == [
        "$3A1-ukr$aГоголь$bМ. В.$gМикола Васильович",
        "$aGogol$bNikolai",
    ]
    assert shown(records["rus"], "100")[0][11:14] == "rus"
    assert {value.field.first("8")[:3] for value in records["rus"].fields if value.field.tag == "700"} == {
        "rus"
    }


def test_the_fullest_heading_wins_and_the_others_become_variants():
    (merged,) = merge(
        member(1, "200 #1 $aФранко$bІ.", priority=5), member(2, "200 #1 $aФранко$gІван Якович")
    ).values()
    assert merged.heading == "Франко, Іван Якович"
    assert shown(merged, "400") == ["$aФранко$bІ."]


def test_among_equally_full_headings_priority_decides_and_then_use():
    one, other = "200 #1 $aСтус$gВасиль", "200 #1 $aСтус$gВасил"
    assert merge(member(1, other, books=9), member(2, one, priority=1))["ukr"].heading == "Стус, Василь"
    assert merge(member(1, other, books=1), member(2, one, books=2))["ukr"].heading == "Стус, Василь"


def test_a_surname_that_most_records_spell_otherwise_loses_though_its_heading_is_fuller():
    members = [member(n, "200 #1 $aФранко$gІван") for n in (1, 2)] + [
        member(3, "200 #1 $aФарнко$gІван Якович")
    ]
    assert merge(*members)["ukr"].heading == "Франко, Іван"


def test_a_malformed_record_gives_its_id_and_neither_heading_nor_variant():
    merged = merge(member(1, "200 #1 $aКАФКА ФРАНЦ$b(ПИСАТЕЛЬ) - О НЕМ"), member(2, "200 #1 $aКафка$bФ."))[
        "ukr"
    ]
    assert (merged.heading, shown(merged, "400")) == ("Кафка, Ф.", [])
    assert sorted(shown(merged, "035")) == ["$a(kyiv)1", "$a(kyiv)2"]


def test_a_pinned_heading_beats_a_fuller_one_and_makes_its_language_the_preferred():
    records = merge(
        member(1, "200 #1 $aГоголь$gМикола"),
        member(2, "200 #1 $aГоголь$gНиколай Васильевич", language="rus"),
        member(3, "200 #1 $aГоголь$gНиколай", language="rus", pinned=1),
    )
    assert next(iter(records.values())).heading == "Гоголь, Николай"


def test_a_heading_copied_from_a_book_loses_its_role_and_remark():
    merged = merge(member(1, "200 #1 $aСтус$bВ.$f1938- [from old catalog]$4070"))["ukr"]
    assert shown(merged, "200") == ["$aСтус$bВ.$f1938-"]


def test_swapped_names_are_mended():
    assert merge(member(1, "200 #1 $aТарас$gШевченко", swapped=True))["ukr"].heading == "Шевченко, Тарас"


def test_a_heading_takes_the_years_that_another_record_knows():
    merged = merge(
        member(1, "200 #1 $aСтус$gВасиль Семенович$f1938-"), member(2, "200 #1 $aСтус$bВ.$f1938-1985")
    )
    assert merged["ukr"].heading == "Стус, Василь Семенович, 1938-1985"
    assert next(value.sources for value in merged["ukr"].fields if value.field.tag == "200") == (
        "kyiv:1",
        "kyiv:2",
    )


def test_years_typed_backwards_give_way_to_sound_ones_and_are_never_lent():
    backwards = member(1, "200 #1 $aСтус$gВасилий$f1985-1938", language="rus")
    assert merge(backwards, member(2, "200 #1 $aСтус$gВасиль"))["ukr"].heading == "Стус, Василь"
    sound = member(2, "200 #1 $aСтус$gВасиль$f1938-1985")
    assert merge(backwards, sound)["rus"].heading == "Стус, Василий, 1938-1985"


def test_only_standing_identifiers_reach_subfield_a():
    identifiers = (
        Identifier("isni", "0000009900001000", "verified", "record"),
        Identifier("isni", "0000009900001078", "superseded", "record"),
        Identifier("viaf", "77", "verified", "wikidata"),
    )
    merged = merge(member(1, "010 ## $a000000990000114X", "200 #1 $aСтус$bВ.", identifiers=identifiers))[
        "ukr"
    ]
    assert shown(merged, "010") == ["$a0000009900001000", "$z0000009900001078"]
    assert (field("035 ## $a(VIAF)77"), ("wikidata",)) in merged.fields


def test_outside_fields_lie_beneath_the_libraries_own():
    outside = (("wikidata", (field("101 ## $apol"), field("102 ## $aUA"))),)
    merged = merge(member(1, "101 ## $aukr", "200 #1 $aСтус$bВ.", outside=outside))["ukr"]
    assert shown(merged, "101") + shown(merged, "102") == ["$aukr", "$aUA"]


def test_local_fields_stay_behind_and_settings_change_a_rule():
    one = member(1, "200 #1 $aСтус$bВ.", "340 ## $aПоет", "830 ## $aПеревірити", "942 ## $aNP")
    tags = [value.field.tag for value in merge(one, merging={"authorities": {"830": "drop"}})["ukr"].fields]
    assert tags == ["001", "035", "100", "200", "340", "801", "801"]


def test_another_kind_of_entity_passes_through():
    merged = merge(member(1, "210 02 $aПросвіта", "410 02 $aТовариство Просвіта", "710 02 $37$aProsvita"))[
        "ukr"
    ]
    assert merged.leader[9] == "b"
    assert [shown(merged, tag) for tag in ("210", "410", "710")] == [
        ["$aПросвіта"],
        ["$aТовариство Просвіта"],
        ["$aProsvita"],
    ]
