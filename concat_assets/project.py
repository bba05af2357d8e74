"""A settings file and a data folder: what every command and stage works on."""

import os
from dataclasses import dataclass
from pathlib import Path

from concat_assets.config import Settings, load_settings
from concat_assets.errors import UsageError
from concat_assets.store.store import Store

Counts = dict[str, int]
"""What a stage did, shown as the asset's metadata."""


@dataclass(frozen=True)
class Project:
    config_path: Path
    settings: Settings
    store: Store


def open_project(config: Path | None = None, data: Path | None = None) -> Project:
    """What is not given comes from CONCAT_CONFIG and CONCAT_DATA, and then from the defaults."""
    config = config or Path(os.environ.get("CONCAT_CONFIG") or "concat.toml")
    data = data or Path(os.environ.get("CONCAT_DATA") or config.parent / "data")
    if "?" in str(data.absolute()):
        raise UsageError(f"DuckDB cannot keep data in {data.absolute()}, as the path has a ?. Use --data.")
    return Project(config.absolute(), load_settings(config), Store(data.absolute()))
