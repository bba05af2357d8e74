import pytest

from concat_assets.errors import ConcatError
from concat_assets.harvest.arrivals import Holding
from concat_assets.harvest.trial import try_source
from concat_assets_tests.builders import record
from concat_assets_tests.harvest.libraries import Library
from concat_assets_tests.marc.layouts import laid_out

UKRAINIAN = ["Франко, Іван Якович", "Кобилянська, Ольга Юліанівна", "Стефаник, Василь Семенович"]
FRENCH = ["Mérimée, Prosper", "Molière", "Brontë, Emily", "Sévigné, Marie de"]
KAZAKH = ["Құнанбайұлы, Абай", "Әуезов, Мұхтар Омарханович", "Сулейменов, Олжас Омарович"]
GREEK = ["Καβάφης, Κωνσταντίνος", "Σεφέρης, Γιώργος", "Ελύτης, Οδυσσέας"]


def tried(folder, names, actual, named):
    records = [record(f"001 {n}", f"200 #1 $a{name}") for n, name in enumerate([*names, *["Smith"] * 9])]
    (folder / "a.mrk").write_bytes(laid_out("mnemonic", records).decode().encode(actual))
    settings = Library(folder, f'file = "a.mrk", encoding = "{named}"').project.settings
    source = settings.libraries["kyiv"].authorities
    return try_source(settings, Holding("kyiv", "authorities", "unimarc"), source)


@pytest.mark.parametrize(
    ("names", "actual", "named", "reason"),
    [
        (UKRAINIAN, "utf-8", "cp1251", "they read as utf-8"),
        (UKRAINIAN, "utf-8", "marc-8", "they read as utf-8"),
        (UKRAINIAN, "cp1251", "utf-8", "they read as cp1251"),
        (UKRAINIAN, "cp1251", "koi8-u", "they read as cp1251"),
        (UKRAINIAN, "cp1251", "cp1252", "they read as cp1251"),
        (UKRAINIAN, "cp1251", "iso-5426", "they read as cp1251"),
        (UKRAINIAN, "koi8-u", "koi8-r", "they read as koi8-u"),
        (FRENCH, "cp1252", "utf-8", "it has no such bytes"),
        (FRENCH, "cp1252", "cp1251", 'it gives words like "Mйrimйe"'),
    ],
)
def test_a_wrong_encoding_fails_the_check(tmp_path, names, actual, named, reason):
    with pytest.raises(ConcatError, match=f"a.mrk: the records do not read in {named}: {reason}"):
        tried(tmp_path, names, actual, named)


@pytest.mark.parametrize(
    ("names", "actual", "named"),
    [
        (UKRAINIAN, "utf-8", "utf-8"),
        (UKRAINIAN, "cp1251", "cp1251"),
        (UKRAINIAN, "cp1125", "cp1125"),
        (UKRAINIAN, "utf-16", "cp1251"),
        (["Лі, Ці"], "cp1251", "cp1251"),
        (FRENCH, "cp1252", "cp1252"),
        (KAZAKH, "kz1048", "kz1048"),
        (GREEK, "cp1253", "cp1253"),
        ([], "ascii", "koi8-r"),
    ],
)
def test_an_encoding_in_which_the_file_reads_passes(tmp_path, names, actual, named):
    count = len(names) + 9
    assert tried(tmp_path, names, actual, named) == f"file, {count} of the first {count} records are good"
