"""What programs rely on. A line may be added to public_surface.txt, but none may ever be removed."""

from pathlib import Path
from typing import get_args

from fastapi.routing import iter_route_contexts
from pydantic import BaseModel
from typer.main import get_command

from concat_assets.cli.main import application
from concat_assets.config import Settings
from concat_assets.definitions import defs
from concat_assets.store.tables import declared
from concat_assets.web.access.exposure import Exposure
from concat_assets.web.app import create_app

RELEASED = Path(__file__).with_name("public_surface.txt")
DOCS = Path(__file__).parents[1] / "docs"


def commands():
    for name, command in get_command(application()).commands.items():
        yield f"command {name}"
        flags = [flag for each in command.params for flag in each.opts if flag.startswith("-")]
        yield from (f"command {name} {flag}" for flag in flags)


def settings(annotation=Settings, path=""):
    for argument in get_args(annotation):
        yield from settings(argument, path)
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            key = f"{path}{field.alias or name}"
            yield f"setting {key}"
            yield from settings(field.annotation, f"{key}.")


def dagster_names():
    repository = defs.get_repository_def()
    yield from (f"asset {key.to_user_string()}" for key in repository.assets_defs_by_key)
    yield from (f"job {name}" for name in repository.job_names if not name.startswith("_"))
    yield from (f"sensor {sensor.name}" for sensor in repository.sensor_defs)


def exports(folder):
    for path in folder.rglob("*.*"):
        name = str(path.relative_to(folder))
        if "odesa" in name or "lviv" in name:
            continue
        name = name.replace("kyiv", "LIBRARY")
        yield f"export {name}"
        if path.suffix == ".csv":
            columns = path.read_text("utf-8-sig").partition("\n")[0].split(",")
            yield from (f"export {name} column {place} {column}" for place, column in enumerate(columns, 1))


def routes(project):
    for route in iter_route_contexts(create_app(project, Exposure("127.0.0.1", "localhost", False)).routes):
        if "GET" in (route.methods or ()):
            yield f"route {route.path}"


def surface(project):
    return {*commands(), *settings(), *dagster_names(), *exports(project.store.export), *routes(project)}


def test_nothing_released_is_gone_and_nothing_is_added_unnoticed(demo):
    assert surface(demo.project) == set(RELEASED.read_text().splitlines())


def test_the_manual_names_every_command_flag_setting_asset_and_export():
    manual = "".join(page.read_text() for page in DOCS.glob("*.md"))
    last_part = {"setting": ".", "export": "/"}
    lines = [line.split() for line in RELEASED.read_text().splitlines() if not line.startswith("route ")]
    names = {words[-1].rpartition(last_part.get(words[0], " "))[2] for words in lines}
    assert {name for name in names if name not in manual} == set()


def test_the_manual_describes_every_table():
    page = (DOCS / "assets.md").read_text()
    assert [table.name for table in declared() if f"`{table.name}`" not in page] == []
