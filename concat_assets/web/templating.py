"""A Jinja environment for each language. Everything that a template prints is escaped."""

from datetime import datetime
from functools import partial
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from concat_assets.project import Project
from concat_assets.report.labels import ENTITY_TYPES, RULES
from concat_assets.versions import code_version
from concat_assets.web.shelves import AUTHORITIES, BOOKS
from concat_assets.web.views.labels import LANGUAGE_NAMES, SCHEME_NAMES
from concat_assets.web.wording import LANGUAGES, retell, translate

STATIC = Path(__file__).with_name("static")
TEMPLATES = Path(__file__).with_name("templates")


def environments(project: Project) -> dict[str, Environment]:
    return {language: _environment(project, language) for language in LANGUAGES}


def _environment(project: Project, language: str) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    libraries = {key: library.name or key for key, library in project.settings.libraries.items()}
    environment.globals.update(
        _=partial(translate, language),
        language=language,
        LANGUAGES=LANGUAGES,
        AUTHORITIES=AUTHORITIES,
        BOOKS=BOOKS,
        libraries=libraries,
        agency=project.settings.merging.agency,
        dagster_url=str(project.settings.web.dagster_url).rstrip("/"),
        static_version=code_version("web/static"),
    )
    environment.filters.update(
        retold=partial(retell, language),
        sentence=lambda text: text[:1].upper() + text[1:],
        library=lambda name: libraries.get(key := name.partition(":")[0], key),
        by_library=_by_library,
        number=partial(_number, language),
        percent=partial(_percent, language),
        moment=_moment,
        **{
            name: partial(_label, language, labels)
            for name, labels in (
                ("entity_type", ENTITY_TYPES),
                ("rule", RULES),
                ("language_name", LANGUAGE_NAMES),
                ("scheme", SCHEME_NAMES),
            )
        },
    )
    return environment


def _by_library(names: list[str]) -> list[tuple[str, list[str]]]:
    return [(key, list(group)) for key, group in groupby(names, lambda name: name.partition(":")[0])]


def _label(language: str, labels: dict[str, str], code: str) -> str:
    return translate(language, labels.get(code, code))


def _number(language: str, value: float, layout: str = ",") -> str:
    text = format(value, layout).replace("-", "−")
    return text.replace(",", "\u00a0").replace(".", ",") if language == "uk" else text


def _percent(language: str, probability: float) -> str:
    """Never 0% or 100%, since no evidence makes a match certain."""
    shown = min(max(probability, 0.001), 0.999)
    sign = ">" if probability > shown else "<" if probability < shown else ""
    return sign + _number(language, shown, ".0%" if 0.01 <= shown <= 0.99 else ".1%")


def _moment(time: datetime | str) -> str:
    return f"{str(time)[:16].replace('T', ' ')} UTC"
