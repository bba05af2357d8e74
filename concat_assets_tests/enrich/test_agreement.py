import pytest

from concat_assets.enrich.comparison import Person, compare
from concat_assets.enrich.identity import Date, Identity
from concat_assets.enrich.services.service import inverted_name
from concat_assets.names.authority import clean_record
from concat_assets_tests.builders import record


def outcome(heading, *names, **facts):
    """A name that starts with ~ is an alias."""
    person = Person(clean_record(record(*f"200 #1 {heading}".split("; ")), "ukr").record)
    outside = tuple(inverted_name(name.lstrip("~"), not name.startswith("~")) for name in names)
    return compare(person, Identity("wikidata", "Q1", names=outside, **facts)).outcome


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("$aШевченко$bТ. Г.", "Тарас Григорьевич Шевченко"),
        ("$aТарас$gШевченко", "Shevchenko, Taras"),
        ("$aГайдеґґер$gМартін", "Heidegger, Martin"),
        ("$aГрушевський$gМихайло Сергійович", "Грушевский Михаил Сергеевич"),
        ("$aТолстой$gОлексій Костянтинович", "Tolstoy, Aleksey Konstantinovich"),
        ("$aГюго$gВіктор", "Victor Hugo"),
        ("$aWells$bH. G.", "Herbert George Wells"),
        ("$aGarcía Márquez$gGabriel José", "Gabriel García Márquez"),
        ("$aІван Павло$dII", "John Paul II"),
        ("$aМольєр$gЖан Батист", "Molière"),
        ("$aІванов$gІван", "Ivan Ivanov"),
        ("$aБетховен$gЛюдвіг ван", "Ludwig van Beethoven"),
    ],
)
def test_one_name(heading, name):
    assert outcome(heading, name) == "agrees"


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("$aФранко$gІван", ["Тарас Шевченко"]),
        ("$aШевченко$gАндрій", ["Тарас Шевченко", "~Шевченко"]),
        ("$aТолстой$gНиколай", ["Лев Николаевич Толстой"]),
        ("$aТолстой$gАлексей Константинович", ["Aleksey Tolstoy", "Алексей Николаевич Толстой"]),
        ("$aТолстой$bА. К.", ["Толстой, Алексей Николаевич"]),
        ("$aCorner", ["Ортон, К."]),
        ("$aMann$gHeinrich", ["Mann, Thomas"]),
        ("$aMeyer$gFlorian; 400 #1 $aMeyer", ["Gerd Meyer"]),
        ("$aПій$dXI", ["Пій XII"]),
    ],
)
def test_another_name(heading, names):
    assert outcome(heading, *names) == "other name"


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        ("1856-1916", "agrees"),
        ("1855-", "agrees"),
        ("бл. 1850-1916", "agrees"),
        ("1916", "agrees"),
        ("19 ст.", "agrees"),
        ("1927-", "other dates"),
        ("1856-1936", "other dates"),
        ("15 ст.", "other dates"),
    ],
)
def test_dates(dates, expected):
    life = {"births": (Date(1856),), "deaths": (Date(1916),)}
    assert outcome(f"$aФранко$gІван$f{dates}", "Іван Франко", **life) == expected


def test_nobody_is_born_after_dying():
    assert outcome("$aФранко$gІван$f1980-", "Іван Франко", deaths=(Date(1916),)) == "other dates"


def test_a_script_that_cannot_be_read_refutes_nothing():
    assert outcome("$aМуракамі$gХарукі", "村上春樹") == "untold"
