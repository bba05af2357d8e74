"""Where a library's records come from."""

import os
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from concat_assets.config.section import Section, SettingsPath, Url, nearest_key, unknown_key
from concat_assets.errors import UsageError
from concat_assets.marc.charsets import canonical

VariableName = Annotated[str, Field(pattern=r"^[A-Za-z_][A-Za-z0-9_]*$")]
"""Of an environment variable that holds a secret."""

_PACING = {"pause", "batch", "retries", "timeout", "gap", "full_every_days"}


class AnySource(Section):
    encoding: str | None = None
    pause: float = Field(0.2, ge=0, le=3600)
    """Seconds between requests."""
    batch: int = Field(100, ge=1, le=10_000)
    """Records asked for at once."""
    retries: int = Field(4, ge=0, le=100)
    timeout: float = Field(60, gt=0, le=3600)

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str | None) -> str | None:
        try:
            return canonical(encoding) if encoding else None
        except UsageError as error:
            raise ValueError(str(error).removeprefix("encoding: ")) from error

    @property
    def address(self) -> str:
        """For messages and tables, so without the query, where some servers take a key."""
        return str(getattr(self, _KEYS[type(self)])).partition("?")[0]

    @property
    def identity(self) -> str:
        """The settings that decide which records arrive."""
        return self.model_dump_json(exclude=_PACING)


class FileSource(AnySource):
    file: SettingsPath
    """A file, a folder or a glob."""

    @property
    def address(self) -> str:
        return str(self.file)


class OaiSource(AnySource):
    oai: Url
    prefix: str | None = None
    """Without it, MARC where the repository has any, and else Dublin Core."""
    set: str | None = None
    full_every_days: float = Field(30, ge=0, le=36_500)


class IlsdiSource(AnySource):
    ilsdi: Url
    batch: int = Field(20, ge=1, le=500)
    gap: int = Field(40, ge=1)
    """So many missing ids in a row end the harvest."""


class KohaSource(AnySource):
    koha: Url
    client_id_env: VariableName | None = None
    client_secret_env: VariableName | None = None
    full_every_days: float = Field(7, ge=0, le=36_500)
    ilsdi: Url | None = None
    """Asked when there are no keys, if the OPAC has another host than the API."""
    gap: int = Field(40, ge=1)

    @model_validator(mode="after")
    def _both_keys(self) -> Self:
        if bool(self.client_id_env) != bool(self.client_secret_env):
            raise ValueError('needs both "client_id_env" and "client_secret_env", or neither')
        return self

    @property
    def site(self) -> str:
        return self.address.rstrip("/").removesuffix("/api/v1")

    @property
    def keys(self) -> tuple[str, str] | None:
        """The client id and the secret, if the environment has both."""
        client_id, secret = secret_in(self.client_id_env), secret_in(self.client_secret_env)
        return (client_id, secret) if client_id and secret else None

    @property
    def fallback(self) -> IlsdiSource:
        shared = self.model_dump(include=set(IlsdiSource.model_fields), exclude_unset=True)
        shared["batch"] = min(shared.get("batch", 20), 20)
        return IlsdiSource(**shared | {"ilsdi": self.ilsdi or f"{self.site}/cgi-bin/koha/ilsdi.pl"})


class SruSource(AnySource):
    sru: Url
    query: str = Field("cql.allRecords=1", min_length=1)
    version: Annotated[Literal["1.1", "1.2", "2.0"], BeforeValidator(str)] | None = None
    """Without it, the first of 1.2, 1.1 and 2.0 that the server takes."""
    record_schema: str = "marcxml"


class Z3950Source(AnySource):
    z3950: str
    query: str = Field(min_length=1)
    """In PQF."""
    syntax: str | None = None
    """A record syntax as YAZ names it. Without it, that of the library's format."""
    user_env: VariableName | None = None
    password_env: VariableName | None = None

    @model_validator(mode="after")
    def _host_port_database(self) -> Self:
        parts = urlsplit(f"//{self.z3950}")
        if not (parts.hostname and parts.path.strip("/") and parts.port) or parts.username:
            raise ValueError('"z3950" must be HOST:PORT/DATABASE, such as "z.example.org:210/authorities"')
        return self


def secret_in(variable: str | None) -> str:
    return os.environ.get(variable, "").strip() if variable else ""


# Koha comes before ILS-DI, whose key it may hold too.
_KEYS: dict[type[AnySource], str] = {
    FileSource: "file",
    OaiSource: "oai",
    KohaSource: "koha",
    IlsdiSource: "ilsdi",
    SruSource: "sru",
    Z3950Source: "z3950",
}


def _class_name(table: Any) -> str | None:
    if isinstance(table, AnySource):
        return type(table).__name__
    keys = table if any(key in table for key in _KEYS.values()) else _meant(table)
    return next((source.__name__ for source, key in _KEYS.items() if key in keys), None)


def _meant(table: dict[str, Any]) -> list[str]:
    """Its keys, with the nearest known one for each that is misspelt."""
    known = {name for source in _KEYS for name in source.model_fields}
    return [nearest_key(key, known) for key in table]


def _names_one_source(table: Any) -> Any:
    if isinstance(table, AnySource):
        return table
    if not isinstance(table, dict):
        raise ValueError('must be a table, such as { file = "records.xml" }')
    named = [key for key in _KEYS.values() if key in table]
    if len(named) == 1 or named == ["koha", "ilsdi"] or (not named and _class_name(table)):
        return table
    unknown = [
        unknown_key(key, meant) for key, meant in zip(table, _meant(table), strict=True) if key != meant
    ]
    raise ValueError("; ".join([*unknown, f"needs exactly one of the keys {', '.join(_KEYS.values())}"]))


Source = Annotated[
    Annotated[FileSource, Tag("FileSource")]
    | Annotated[OaiSource, Tag("OaiSource")]
    | Annotated[KohaSource, Tag("KohaSource")]
    | Annotated[IlsdiSource, Tag("IlsdiSource")]
    | Annotated[SruSource, Tag("SruSource")]
    | Annotated[Z3950Source, Tag("Z3950Source")],
    Discriminator(_class_name),
    BeforeValidator(_names_one_source),
]
