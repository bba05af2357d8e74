"""What a client may ask, and how much of it."""

from typing import Annotated

from pydantic import BaseModel, Field, StringConstraints, TypeAdapter

from concat_assets.search.query import MAX_CHARACTERS

MAX_QUERIES = 100
MAX_CANDIDATES = 25
MAX_IDS = 1000
MAX_PROPERTIES = 30

Text = Annotated[str, StringConstraints(max_length=MAX_CHARACTERS, strip_whitespace=True)]


class Named(BaseModel):
    id: Text


Value = Text | int | float | Named | None


class Property(BaseModel):
    pid: Text
    v: Value | Annotated[list[Value], Field(max_length=MAX_PROPERTIES)]


class Question(BaseModel):
    query: Text = ""
    type: Text | Annotated[list[Text], Field(max_length=MAX_PROPERTIES)] | None = None
    limit: int = Field(5, ge=0)
    properties: list[Property] = Field([], max_length=MAX_PROPERTIES)

    @property
    def types(self) -> list[str]:
        return self.type if isinstance(self.type, list) else [self.type] if self.type else []

    def values(self, pid: str) -> list[str]:
        given = [each.v for each in self.properties if each.pid == pid]
        flat = [value for v in given for value in (v if isinstance(v, list) else [v]) if value]
        # A spreadsheet's year may arrive as 1814.0.
        return [value.id if isinstance(value, Named) else str(value).removesuffix(".0") for value in flat]


class Extension(BaseModel):
    ids: list[Text] = Field(max_length=MAX_IDS)
    properties: list[Named] = Field(max_length=MAX_PROPERTIES)


BATCH: TypeAdapter[dict[str, Question]] = TypeAdapter(
    Annotated[dict[str, Question], Field(max_length=MAX_QUERIES)]
)
