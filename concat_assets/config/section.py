"""What all tables of the settings file have in common."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationInfo, model_validator


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _nearest_keys(cls, table: Any) -> Any:
        """An unknown key gets the nearest known one as its value, which Pydantic puts into its error."""
        if not isinstance(table, dict):
            return table
        return table | {key: nearest_key(key, cls.model_fields) for key in table.keys() - cls.model_fields}


def nearest_key(key: str, known: Iterable[str]) -> str:
    return get_close_matches(key.lower()[:100], known, n=1, cutoff=0)[0]


def unknown_key(key: str, nearest: str) -> str:
    return f'unknown key "{key}"; the nearest known one is "{nearest}"'


def _beside_settings(path: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path())
    if "\0" in str(path):
        raise ValueError("is not the name of a file")
    try:
        return folder / path.expanduser()
    except RuntimeError:  # ~name is no user's folder, and so an ordinary name.
        return folder / path


def _web_address(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError("must be an address that starts with http:// or https://")
    if parts.port == 0:  # Asking for a port that is no number raises too.
        raise ValueError("must not name port 0")
    if parts.username or parts.password:
        raise ValueError("must not hold a user name or password; secrets come only from the environment")
    return url


SettingsPath = Annotated[Path, AfterValidator(_beside_settings)]
"""A path that is relative to the settings file."""
Url = Annotated[str, AfterValidator(_web_address)]
