import re

import pytest

from concat_assets.config import load_settings
from concat_assets.errors import UsageError
from concat_assets.packaged import packaged
from concat_assets.project import open_project

GOOD = '[libraries.kyiv]\nname = "Київ"\nformat = "unimarc"\nauthorities = { file = "a.xml" }\n'


def load(tmp_path, data):
    (tmp_path / "concat.toml").write_bytes(data if isinstance(data, bytes) else data.encode())
    return load_settings(tmp_path / "concat.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_like_any_other(tmp_path, encoding):
    library = load(tmp_path, GOOD.replace("\n", "\r\n").encode(encoding)).libraries["kyiv"]
    assert (library.name, library.authorities.file) == ("Київ", tmp_path / "a.xml")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (GOOD + "[enrichmnt]", 'unknown key "enrichmnt"; the nearest known one is "enrichment"'),
        (GOOD.replace("file", "fiel"), 'libraries.kyiv.authorities: unknown key "fiel"'),
        (GOOD.replace("unimarc", "rusmarc"), "libraries.kyiv.format: Input should be 'unimarc'"),
        (GOOD.replace("kyiv", "Kyiv"), 'the id "Kyiv" may hold only'),
        (GOOD.partition("auth")[0], 'libraries.kyiv: needs "authorities", "bibs" or both'),
        (GOOD + "[matching]\nmerge_threshold = 90", "matching.merge_threshold: "),
        (GOOD + '[merging.authorities]\n340 = "first"', "merging.authorities.340: "),
        (GOOD.replace("a.xml", r"C:\Users\a.xml"), "'single quotes'"),
        (GOOD.encode("cp1251"), "line 2: the text is not UTF-8"),
        (GOOD.replace("name = ", "name =\xa0"), "A no-break space stands there"),
        (GOOD.replace('"Київ"', "“Київ”"), "A left double quotation mark stands there"),
        ("", "libraries: is missing"),
        (GOOD + "priority = " + "9" * 30, "libraries.kyiv.priority: "),
        (GOOD + "priority = " + "9" * 5000, "a number that is too long"),
        (GOOD.replace("a.xml", r"a\u0000"), "authorities.file: is not the name of a file"),
        (GOOD + '[web]\nurl = "http://localhost:80OO"', "web.url: Port"),
        ("a = " + "[" * 100_000, "nested too deeply"),
        ("#" * 1_000_001, "the limit for a settings file"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_wrong_settings_name_the_key_or_the_cause(tmp_path, data, message):
    with pytest.raises(UsageError, match=re.escape(message)):
        load(tmp_path, data)


def test_all_errors_are_named_at_once_and_each_only_once(tmp_path):
    text = '[libraries.Kyiv]\nformt = "irbis"\nnmae = ""\npriority = "high"\nbibs = { fiel = "a", batch = 0 }'
    with pytest.raises(UsageError) as refusal:
        load(tmp_path, text)
    causes = ('id "Kyiv"', 'key "formt"', 'key "nmae"', "Kyiv.priority: ", 'key "fiel"', "bibs.batch: ")
    assert all(cause in str(refusal.value) for cause in causes)
    assert len(str(refusal.value).splitlines()) == len(causes)


def test_a_tilde_that_names_no_user_is_part_of_the_name(tmp_path):
    settings = load(tmp_path, GOOD.replace("a.xml", "~export.xml"))
    assert settings.libraries["kyiv"].authorities.file == tmp_path / "~export.xml"


def test_every_commented_setting_of_the_template_is_a_real_one(tmp_path):
    template = packaged("config/template.toml").read_text("utf-8")
    settings = load(tmp_path, re.sub(r"(?m)^# (?=\[|\w+ = )", "", template))
    assert list(settings.libraries) == ["kyiv", "lviv", "odesa"]
    plain = load(tmp_path, template)
    assert settings.matching == plain.matching


def test_the_environment_stands_in_for_the_options(tmp_path, monkeypatch):
    load(tmp_path, GOOD)
    monkeypatch.setenv("CONCAT_CONFIG", str(tmp_path / "concat.toml"))
    assert open_project().store.folder == tmp_path / "data"
    monkeypatch.setenv("CONCAT_DATA", str(tmp_path / "other"))
    assert open_project().store.folder == tmp_path / "other"
    assert open_project(data=tmp_path / "given").store.folder == tmp_path / "given"


def test_a_data_folder_that_duckdb_would_misread_is_refused(tmp_path):
    load(tmp_path, GOOD)
    with pytest.raises(UsageError, match="Use --data"):
        open_project(tmp_path / "concat.toml", tmp_path / "new?")
