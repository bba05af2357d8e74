import pytest
from hypothesis import given
from hypothesis import strategies as st

from concat_assets.names.dates import Dates, date_fault, is_date, parse_dates


@pytest.mark.parametrize(
    ("text", "dates"),
    [
        ("1936-....", Dates(1936)),
        ("1881- 1936", Dates(1881, 1936)),
        ("1881—1936", Dates(1881, 1936)),
        ("(1928- )", Dates(1928)),
        ("121-180.", Dates(121, 180)),
        ("1920-198.", Dates(1920)),
        ("18..-1936", Dates(None, 1936)),
        ("0329?-0379", Dates(329, 379, True)),
        ("0460-0377 av. J.-C.", Dates(-460, -377)),
        ("63 B.C.-14 A.D.", Dates(-63, 14)),
        ("v384-v322", Dates(-384, -322)),
        ("бл. 427-347 до н. е.", Dates(-427, -347, True)),
        ("ca. 1846-ca. 1901", Dates(1846, 1901, True, True)),
        ("ок.483 - 565", Dates(483, 565, True)),
        ("1855 or 6-1933", Dates(1855, 1933, True)),
        ("d. 1894", Dates(None, 1894)),
        ("ум. 1894", Dates(None, 1894)),
        ("b. 1863", Dates(1863)),
        ("1950", Dates(1950, None, True)),
        ("1933 January 3-", Dates(1933)),
        ("09.03.1814-10.03.1861", Dates(1814, 1861)),
        ("١٨٨٩-١٩٧٣", Dates(1889, 1973)),
        ("19..-....", Dates(active_from=1900, active_to=1999)),
        ("18 в.", Dates(active_from=1701, active_to=1800)),
        ("ХІ-ХІІ ст.", Dates(active_from=1001, active_to=1200)),
        ("5 в. до н. э.", Dates(active_from=-500, active_to=-401)),
        ("fl. 1858-1889", Dates(active_from=1858, active_to=1889)),
    ],
)
def test_dates_are_read_as_cataloguers_write_them(text, dates):
    assert (parse_dates(text), date_fault(text)) == (dates, "")


@pytest.mark.parametrize(
    ("text", "fault"),
    [("1985-1938", "before the birth"), ("850-1921", "1071 years"), ("9138-", "future"), ("поет", "no year")],
)
def test_an_impossible_date_gives_no_years_and_says_why(text, fault):
    assert parse_dates(text) == Dates()
    assert fault in date_fault(text)


def test_a_date_among_other_words_is_not_a_date():
    assert is_date("ок. 1483-1546 гг.")
    assert not is_date("імператор 1825-1855")


@given(st.text("0123456789-?. вca/XI", max_size=14) | st.text(max_size=8))
def test_no_text_gives_a_death_before_the_birth(text):
    birth, death, *_ = parse_dates(text)
    assert birth is None or death is None or birth <= death
