"""The settings file, concat.toml."""

import codecs
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, ValidationError, field_validator

from concat_assets.config.catalog import Catalog
from concat_assets.config.enrichment import Enrichment
from concat_assets.config.libraries import Library
from concat_assets.config.linking import Linking
from concat_assets.config.matching import Matching
from concat_assets.config.merging import Merging
from concat_assets.config.section import Section, unknown_key
from concat_assets.config.web import Web
from concat_assets.errors import UsageError

MAX_BYTES = 1_000_000


def _library_id(name: str) -> str:
    if not re.fullmatch(r"[a-z0-9_-]{1,64}", name):
        raise ValueError(f'the id "{name}" may hold only lower-case letters, digits, - and _, up to 64')
    return name


class Settings(Section):
    libraries: dict[Annotated[str, AfterValidator(_library_id)], Library]
    enrichment: Enrichment | None = None
    matching: Matching = Matching()
    merging: Merging = Merging()
    catalog: Catalog = Catalog()
    linking: Linking = Linking()
    web: Web = Web()

    @field_validator("libraries", mode="before")
    @classmethod
    def _has_a_library(cls, libraries: Any) -> Any:
        if not libraries:
            raise ValueError("needs at least one library, such as [libraries.kyiv]")
        return libraries


def load_settings(path: Path) -> Settings:
    text = _read(path)
    try:
        table = tomllib.loads(text)
        return Settings.model_validate(table, context={"folder": path.absolute().parent})
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path} is not valid TOML: {error}.{_hint(str(error), text)}") from error
    except RecursionError as error:
        raise UsageError(f"{path} is nested too deeply to be a settings file.") from error
    except ValidationError as error:
        raise UsageError("\n".join(f"{path}: {problem}" for problem in _problems(error))) from error
    except ValueError as error:
        raise UsageError(f"{path} holds a number that is too long to read.") from error


def _read(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError as error:
        raise UsageError(f"There is no settings file {path}. `concat init` writes one.") from error
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}") from error
    if len(data) > MAX_BYTES:
        raise UsageError(f"{path} is larger than {MAX_BYTES:,} bytes, the limit for a settings file.")
    try:
        utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return re.sub(r"\r\n?", "\n", data.decode("utf-16" if utf16 else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise UsageError(f"{path}, line {line}: the text is not UTF-8. Save the file as UTF-8.") from error


def _hint(error: str, text: str) -> str:
    """For the causes that are hard to see in an editor."""
    if re.search(r"hex|'\\'", error):
        return " A path with backslashes goes in 'single quotes'."
    place = re.search(r"line (\d+), column (\d+)", error)
    sign = text.split("\n")[int(place[1]) - 1][int(place[2]) - 1 :][:1] if place else ""
    if sign.isascii() or sign.isalnum():
        return ""
    return f" A {unicodedata.name(sign, 'control character').lower()} stands there, as in pasted text."


def _problems(error: ValidationError) -> list[str]:
    """A key that is missing only because it is misspelt is named once."""
    problems = error.errors()
    meant = {(*each["loc"][:-1], each["input"]) for each in problems if each["type"] == "extra_forbidden"}
    return [_describe(each) for each in problems if not (each["type"] == "missing" and each["loc"] in meant)]


def _describe(problem: Any) -> str:
    place, message = problem["loc"], problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "extra_forbidden":
        place, message = place[:-1], unknown_key(place[-1], problem["input"])
    elif problem["type"] == "missing":
        message = "is missing"
    # Pydantic puts the names of union members and "[key]" into the path; no key of ours looks like them.
    key = ".".join(str(part) for part in place if not re.match(r"[A-Z]\w+Source$|\[", str(part)))
    return f"{key}: {message}" if key else str(message)
