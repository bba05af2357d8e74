"""The settings file, concat.toml."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError, field_validator

from concat_assets.config.catalog import Catalog
from concat_assets.config.enrichment import Enrichment
from concat_assets.config.libraries import Library
from concat_assets.config.linking import Linking
from concat_assets.config.matching import Matching
from concat_assets.config.merging import Merging
from concat_assets.config.section import Section
from concat_assets.config.web import Web
from concat_assets.errors import UsageError

MAX_BYTES = 1_000_000


class Settings(Section):
    libraries: dict[str, Library]
    enrichment: Enrichment | None = None
    matching: Matching = Matching()
    merging: Merging = Merging()
    catalog: Catalog = Catalog()
    linking: Linking = Linking()
    web: Web = Web()

    @field_validator("libraries", mode="before")
    @classmethod
    def _library_ids(cls, libraries: Any) -> Any:
        if not libraries:
            raise ValueError("needs at least one library, such as [libraries.kyiv]")
        for name in libraries if isinstance(libraries, dict) else ():
            if not re.fullmatch(r"[a-z0-9_-]{1,64}", name):
                raise ValueError(f'the id "{name}" may hold only lower-case letters, digits, - and _')
        return libraries


def load_settings(path: Path) -> Settings:
    try:
        table = tomllib.loads(_read(path))
        return Settings.model_validate(table, context={"folder": path.absolute().parent})
    except tomllib.TOMLDecodeError as error:
        hint = (
            " A path with backslashes goes in 'single quotes'." if re.search(r"hex|'\\'", str(error)) else ""
        )
        raise UsageError(f"{path} is not valid TOML: {error}.{hint}") from error
    except RecursionError as error:
        raise UsageError(f"{path} is nested too deeply to be a settings file.") from error
    except ValidationError as error:
        problems = [f"{path}: {_describe(problem)}" for problem in error.errors()]
        raise UsageError("\n".join(problems)) from error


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


def _describe(problem: Any) -> str:
    # Pydantic puts the names of union members and "[key]" into the path; no key of ours looks like them.
    key = ".".join(str(part) for part in problem["loc"] if not re.match(r"[A-Z]\w+Source$|\[", str(part)))
    message = "is missing" if problem["type"] == "missing" else problem["msg"].removeprefix("Value error, ")
    return f"{key}: {message}" if key else str(message)
