"""What an outside service says of one person, in the same shape for every service."""

from typing import Literal, NamedTuple

from pydantic import TypeAdapter

ServiceName = Literal["wikidata", "isni", "viaf"]
SERVICE_TITLES: dict[ServiceName, str] = {"wikidata": "Wikidata", "isni": "ISNI", "viaf": "VIAF"}
"""In the order in which they are believed."""


class Question(NamedTuple):
    service: ServiceName
    text: str
    """KIND:VALUE, where the kind is an identifier's scheme or "name"."""


class OutsideName(NamedTuple):
    surname: str
    """The whole name, in any order, unless it is `divided`."""
    forenames: str = ""
    preferred: bool = True
    """A label or some library's heading, as opposed to an alias or a variant."""
    language: str = ""
    source: str = ""
    """The scheme of the national file whose heading it is."""
    dates: str = ""

    @property
    def divided(self) -> bool:
        return bool(self.forenames)

    def __str__(self) -> str:
        return f"{self.surname}, {self.forenames}" if self.divided else self.surname


class Date(NamedTuple):
    year: int
    """Negative before the common era."""
    month: int = 0
    day: int = 0


class Identity(NamedTuple):
    service: ServiceName
    value: str
    """Its current identifier in that service."""
    kind: Literal["person", "persona", "other"] = "person"
    """A persona, such as a pen name or a legendary figure, may have a person's record without being one."""
    names: tuple[OutsideName, ...] = ()
    family_names: tuple[str, ...] = ()
    given_names: tuple[str, ...] = ()
    births: tuple[Date, ...] = ()
    """All that its sources give; they may disagree."""
    deaths: tuple[Date, ...] = ()
    identifiers: tuple[tuple[str, str], ...] = ()
    """Its schemes and values in other files."""
    merged: tuple[str, ...] = ()
    """Identifiers of this service that now lead to it."""
    gender: str = ""
    languages: tuple[str, ...] = ()
    countries: tuple[str, ...] = ()
    titles: tuple[str, ...] = ()
    articles: tuple[str, ...] = ()
    description: str = ""

    @property
    def all_identifiers(self) -> tuple[tuple[str, str], ...]:
        return ((self.service, self.value), *self.identifiers)

    @property
    def label(self) -> str:
        name = str(self.names[0]) if self.names else self.value
        years = "-".join(str(dates[0].year) if dates else "" for dates in (self.births, self.deaths))
        return name if years == "-" else f"{name} ({years})"


class Answer(NamedTuple):
    """An empty one means that the service knows nothing of what was asked."""

    identities: tuple[Identity, ...] = ()
    leads: tuple[str, ...] = ()
    """Identifiers in the same service under which the identities must be asked for."""
    complete: bool = True
    """False when a search had more hits than were taken."""


ANSWER_JSON = TypeAdapter(Answer)


class NameForm(NamedTuple):
    """A heading as it is searched for."""

    language: str
    surname: str
    forenames: str

    @property
    def question(self) -> str:
        return "name:" + "|".join(part.replace("|", " ") for part in self)

    @classmethod
    def asked_in(cls, question: str) -> "NameForm":
        return cls(*question.removeprefix("name:").split("|"))


def is_search(question: str) -> bool:
    return question.startswith("name:")
