import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from concat_assets.marc.record import Field
from concat_assets.names.personal import NAME_RULES, apply_rules, clean_name, swap_names
from concat_assets.names.plain import is_plain
from concat_assets_tests.builders import field

MENDED = [
    ("look_alikes", "#1 $aПашута$bM. T.$gМикола Тимофійович", "#1 $aПашута$bМ. Т.$gМикола Тимофійович"),
    ("look_alikes", "#1 $aШeвченко", "#1 $aШевченко"),
    ("look_alikes", "#1 $aSmіth", "#1 $aSmith"),
    ("look_alikes", "#1 $aMerrill$bВ.", "#1 $aMerrill$bB."),
    ("look_alikes", "#1 $aСоcа$bI. X.", "#1 $aСоса$bІ. Х."),
    ("look_alikes", "#1 $aΚοваль", "#1 $aКоваль"),
    ("numeral_letters", "#0 $aІван Павло$dІІ", "#0 $aІван Павло$dII"),
    ("numeral_letters", "#0 $aАлександр$dШ", "#0 $aАлександр$dIII"),
    ("numeral_in_name", "#0 $aПій ХІІ", "#0 $aПій$dXII"),
    ("numeral_in_name", "#0 $aКарл X", "#0 $aКарл$dX"),
    ("run_together", "#1 $aLesherW. R.$g(Richard)", "#1 $aLesher$bW. R.$gRichard"),
    ("run_together", "#1 $aТ.Г. Шевченко", "#1 $aШевченко$bТ. Г."),
    ("run_together", "#1 $aФранко, Іван", "#1 $aФранко$bІ.$gІван"),
    ("run_together", "#1 $aФранко Іван Якович", "#1 $aФранко$bІ. Я.$gІван Якович"),
    ("run_together", "#0 $aФранко І.", "#1 $aФранко$bІ."),
    ("run_together", "#1 $aФранко І Я", "#1 $aФранко$bІ. Я."),
    ("run_together", "#1 $aКафка Франц$gФранц", "#1 $aКафка$bФ.$gФранц"),
    ("run_together", "#1 $aКАФКА ФРАНЦ$bФ.", "#1 $aКафка$bФ.$gФранц"),
    ("initials_spacing", "#1 $aШевченко$bт.г.", "#1 $aШевченко$bТ. Г."),
    ("run_together", "#1 $aحسين، طه", "#1 $aحسين$bطه"),
    ("titles_in_name", "#1 $aHaggard$bH. R.$gSir Henry Rider", "#1 $aHaggard$bH. R.$gHenry Rider$cSir"),
    ("titles_in_name", "#1 $aPaget$bS. J.$gSir James", "#1 $aPaget$bJ.$gJames$cSir"),
    ("titles_in_name", "#1 $aKing$bMartin Luther, Jr.", "#1 $aKing$bMartin Luther$cJr."),
    ("titles_in_name", "#1 $aLeroy$bAnne, photographe$cphotographe", "#1 $aLeroy$bAnne$cphotographe"),
    ("titles_in_name", "#1 $aHenri IV$broi de France", "#0 $aHenri$dIV$croi de France"),
    ("initials_spacing", "#1 $aШевченко$bТ.Г.", "#1 $aШевченко$bТ. Г."),
    ("initials_spacing", "#1 $aШевченко$bТ,Г", "#1 $aШевченко$bТ. Г."),
    ("initials_spacing", "#1 $aФранко$bІЯ$gІван Якович", "#1 $aФранко$bІ. Я.$gІван Якович"),
    ("initials_made", "#1 $aСартр$gЖан-Поль", "#1 $aСартр$bЖ.-П.$gЖан-Поль"),
    ("initials_made", "#1 $aБетховен$gЛюдвіг ван", "#1 $aБетховен$bЛ.$gЛюдвіг ван"),
    *[("apostrophes", f"#1 $aОснов{mark}яненко", "#1 $aОснов'яненко") for mark in '’ʼ`"'],
    ("dashes", "#1 $aНечуй – Левицький$f1838—1918", "#1 $aНечуй-Левицький$f1838-1918"),
    ("unicode_form", "#1 $aУкраі\u0308нськии\u0306", "#1 $aУкраїнський"),
    ("stress_marks", "#1 $aШевче\u0301нко", "#1 $aШевченко"),
    ("control_characters", "#1 $a\u200fحسين$f\u202a1889-1973\u202c", "#1 $aحسين$f1889-1973"),
    ("spaces", "#1 $a Стус\xa0 $bВ.  С.$g ", "#1 $aСтус$bВ. С."),
    ("punctuation", "#1 $aHugo,$bVictor,$f(1802-1885).", "#1 $aHugo$bVictor$f1802-1885"),
    ("first_indicator", "11 $aСтус$bВ.", "#1 $aСтус$bВ."),
    ("second_indicator", "## $aСтус$bВ.", "#1 $aСтус$bВ."),
    ("second_indicator", "#0 $aСтус$bВ.", "#1 $aСтус$bВ."),
    ("second_indicator", "## $aПлатон", "#0 $aПлатон"),
    ("subfield_codes", "#1 $аСтус$BВ.", "#1 $aСтус$bВ."),
    ("swapped_subfields", "#1 $aКафка$bФ.$g1883-1924$fФранц", "#1 $aКафка$bФ.$gФранц$f1883-1924"),
    ("swapped_subfields", "#1 $aКафка$bФранц$gФ.", "#1 $aКафка$bФ.$gФранц"),
    ("swapped_subfields", "#1 $aФ.$bКафка", "#1 $aКафка$bФ."),
    ("subfield_order", "#1 $317$gФранц$aКафка$bФ.$4070", "#1 $317$aКафка$bФ.$gФранц$4070"),
    ("year_order", "#1 $aحسين$f1973-1889", "#1 $aحسين$f1889-1973"),
    ("dates_in_name", "#1 $aТичина (1891-1967)$bП.", "#1 $aТичина$bП.$f1891-1967"),
    ("repeated_subfields", "#1 $aСтус$bВ. С.$gВасиль$gСеменович", "#1 $aСтус$bВ. С.$gВасиль Семенович"),
    ("repeated_subfields", "#1 $aСтус$bВ.$gСтус Василь", "#1 $aСтус$bВ.$gВасиль"),
    ("remarks_in_name", "#1 $aДюма$bА.$gАлександр (сын)", "#1 $aДюма$bА.$gАлександр$cсын"),
    ("remarks_in_name", "#1 $aGraham$bW.S. (William Sydney)", "#1 $aGraham$bW. S.$gWilliam Sydney"),
    ("capitals", "#1 $aКАСАЙ Г. О.", "#1 $aКасай$bГ. О."),
    ("capitals", "#1 $aБЁРД РОБЕРТ", "#1 $aБёрд$bР.$gРоберт"),
    ("capitals", "#1 $aО'БРАЙЕН В'ЯЧЕСЛАВ", "#1 $aО'Брайен$bВ.$gВ'ячеслав"),
    ("capitals", "#1 $aБЕТХОВЕН ЛЮДВІГ ВАН", "#1 $aБетховен$bЛ.$gЛюдвіг ван"),
    ("capitals", "#0 $aPIUS$dII", "#0 $aPius$dII"),
    ("capitals", "#0 $aЛЕСЯ УКРАЇНКА", "#0 $aЛеся Українка"),
    ("capitals", "#1 $aКАФКА ФРАНЦ$b(ПИСАТЕЛЬ) - О НЕМ", "#1 $aКафка$bФ.$gФранц$cписатель$cо нем"),
    ("capitals", "#1 $aКАФКА Ф.$b(«ДНЕВНИКИ»)", "#1 $aКафка$bФ.$c«Дневники»"),
]
SOUND = [
    "#1 $aHrushevsʹkyĭ$bMykhaĭlo$f1866-1934",
    "#1 $aGardner$bEarl Stanley",
    "#1 $aГарсиа Маркес$bГ.$gГабриэль",
    "#1 $aХаксли$bДж.$gДжулиан",
    "#1 $aWilliams$bW. C.$gWilliam Carlos",
    "#1 $aДжером$bД. К.$gДжером Клапка",
    "#1 $aBalzac$bHonoré de$f1799-1850",
    "#1 $aShaw$bG. Bernard",
    "#1 $aLi$bXi",
    "#0 $aRZA",
    "#0 $aMalcolm X.",
    "#0 $aМикола$dI$cімператор 1825-1855",
    "#1 $aТолстой$bЛ. Н.$f1828-1910$gЛев Николаевич",
]


@pytest.mark.parametrize(("rule", "typed", "mended"), MENDED)
def test_a_named_rule_mends(rule, typed, mended):
    cleaned = clean_name(field(f"200 {typed}"))
    assert cleaned.field == field(f"200 {mended}")
    assert rule in [change.rule for change in cleaned.changes]


def test_every_rule_has_a_case():
    assert {rule for rule, _, _ in MENDED} == set(NAME_RULES)


@pytest.mark.parametrize("typed", SOUND)
def test_a_sound_name_is_left_alone(typed):
    cleaned = clean_name(field(f"200 {typed}"))
    assert (cleaned.changes, cleaned.defects) == ((), ())


@pytest.mark.parametrize(
    ("rule", "typed"),
    [
        ("initials_mismatch", "#1 $aФранків$bД. В.$gДар'я Ігорівна"),
        ("initials_mismatch", "#1 $aLesher$bW. R.$gRichard"),
        ("mixed_scripts", "#1 $aШевchenko"),
        ("stray_characters", "#1 $aШев4енко"),
        ("undivided_name", "#1 $aГАРСИА МАРКЕС ГАБРИЭЛЬ"),
        ("unusable_dates", "#1 $aСтус$f1985-1938"),
        ("no_entry_element", "#1 $bВ."),
        ("subfield_repeated", "#1 $aСтус$aСтефаник"),
        ("too_long", "#1 $a" + "Стус (" * 1000 + "."),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_doubtful_is_reported_and_not_guessed(rule, typed):
    cleaned = clean_name(field(f"200 {typed}"))
    assert (cleaned.changes, [defect.rule for defect in cleaned.defects]) == ((), [rule])


@pytest.mark.parametrize(
    ("typed", "parts"),
    [
        ("#1 $aWells$bH. G.$g(Herbert George)", ("Wells", "Herbert George", "H. G.", None, ())),
        ("#1 $aBalzac$bHonoré de", ("Balzac", "Honoré de", "H.", None, ())),
        ("#1 $aШевченко$bТ. Г.$gТарас", ("Шевченко", "Тарас Г.", "Т. Г.", None, ())),
        ("#1 $aLesher$bW. R.$gRichard", ("Lesher", "W. Richard", "W. R.", None, ())),
        ("#1 $aДюма$bА.$c(отец)", ("Дюма", "А.", "А.", None, ("отец",))),
        ("#0 $aПій$d12", ("Пій", None, None, "XII", ())),
        ("#1 $aБАХ ЙОГАНН СЕБАСТЬЯН", ("Бах", "Йоганн Себастьян", "Й. С.", None, ())),
    ],
)
def test_a_heading_is_split_into_parts(typed, parts):
    assert clean_name(field(f"200 {typed}")).heading[1:6] == parts


@pytest.mark.parametrize(
    ("typed", "swapped"),
    [
        ("$aТарас$bШ.$gШевченко$f1814-1861", "$aШевченко$bТ.$gТарас$f1814-1861"),
        ("$aTaras$bShevchenko", "$aShevchenko$bTaras"),
        ("$aТарас$bШ.", "$aТарас$bШ."),
    ],
)
def test_swapping_names_remakes_the_initials(typed, swapped):
    assert swap_names(field(f"200 #1 {typed}")) == field(f"200 #1 {swapped}")


PIECES = """Кафка КАФКА Франц ФРАНЦ Іван Якович Smith John Earl Sir граф van ДЕ Jr. Ф. Ф.Я. J. M T.
    Ж.-П. II ІІ X 1883-1924 1930- 19..-.... ca. (отец) («ДНЕВНИКИ») ( ) , .
    - – ’ ʼ e о й \u0301 \u200f حسين ، of"""
texts = st.lists(st.sampled_from([*PIECES.split(), *" " * 16]), max_size=5).map("".join) | st.text(max_size=6)
fields = st.builds(
    Field,
    st.just("200"),
    st.sampled_from([" 1", " 0", "  ", "11"]),
    st.lists(st.tuples(st.sampled_from("aabbggcdf3"), texts), max_size=4).map(tuple),
)


@given(fields)
@settings(max_examples=600)
def test_cleaning_twice_equals_cleaning_once(typed):
    once = clean_name(typed)
    assert clean_name(once.field) == once._replace(changes=())


@given(fields)
def test_the_changes_lead_from_the_typed_field_to_the_mended_one(typed):
    cleaned = clean_name(typed)
    assert [typed, *(change.after for change in cleaned.changes)] == [
        *(change.before for change in cleaned.changes),
        cleaned.field,
    ]


@given(
    st.sampled_from(["Кафка", "Франц", "Smith", "Іван-Якович", "Xi", "Jr"]),
    st.sampled_from(["", "$bФ.", "$bФранц", "$bІ. Я.", "$bJ.", "$bSir John", "$bJohn Jr", "$bX.", "$bVi"]),
    st.sampled_from(["", "$gФранц", "$gІван Якович", "$gJohn", "$gФон"]),
    st.sampled_from(["", "$f1883-1924", "$f1924-1883", "$f1930-...."]),
)
@settings(max_examples=400)
def test_the_short_cut_for_plain_names_gives_what_the_rules_give(surname, rest, forenames, dates):
    typed = field(f"200 #1 $a{surname}{rest}{forenames}{dates}")
    if is_plain(typed):
        assert apply_rules(typed, NAME_RULES) == (typed, ())
