"""Short ways to write records and projects in tests."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from concat_assets.marc.record import Field, Record

ROOT = Path(__file__).parent.parent
PERSON_LEADER = "00000nx  a2200000   450 "


def field(line):
    """From "001 17" or "200 #1 $aШевченко$bТ. Г."."""
    tag, rest = line[:3], line[4:]
    if tag < "010":
        return Field(tag, value=rest)
    subfields = tuple((part[0], part[1:]) for part in rest[2:].lstrip().split("$")[1:])
    return Field(tag, rest[:2].replace("#", " "), subfields)


def record(*lines, leader=PERSON_LEADER):
    return Record(leader, tuple(map(field, lines)))


def concat(*arguments, cwd=None, **environment):
    """Runs the real command."""
    return subprocess.run(
        [sys.executable, "-m", "concat_assets", *map(str, arguments)],
        capture_output=True,
        text=True,
        cwd=cwd,
        env={**os.environ, "PYTHONPATH": str(ROOT), **environment},
        timeout=600,
    )


def options(project):
    return "--config", project.config_path


def exported(project, name):
    """The rows of a CSV export."""
    with (project.store.export / name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def shared(name):
    """A file or folder of other people's data, which is kept beside the checkout."""
    path = ROOT.parent / "shared" / name
    return path if path.exists() else _missing(f"../shared/{name} is absent")


def program(name):
    """The path of a program from a system package."""
    return shutil.which(name) or _missing(f"{name} is not installed")


def _missing(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason, allow_module_level=True)
