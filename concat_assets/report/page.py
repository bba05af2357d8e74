"""Fills the report's template."""

import re
from datetime import UTC, datetime
from difflib import SequenceMatcher
from pathlib import Path

import jinja2

from concat_assets.config import Settings
from concat_assets.report.labels import RULES
from concat_assets.report.profile import Profile
from concat_assets.store.database import Database

_LONGEST_EXAMPLE = 160
_PIECE = re.compile(r"\$.|.[\u0300-\u036f]*", re.DOTALL)


def report_page(settings: Settings, db: Database) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number="{:,}".format, percent=_percent, against=_against)
    return environment.get_template("report.html").render(
        profile=Profile(db, list(settings.libraries)),
        libraries=settings.libraries,
        rules=RULES,
        built=datetime.now(UTC),
    )


def _percent(count: int, base: int) -> str:
    """Rounding never turns some into none, or most into all."""
    share = 100 * count / base
    if 0 < share < 0.1:
        return "<0.1%"
    if 99 < share < 100:
        return f"{min(share, 99.9):.1f}%"
    return f"{share:.1f}%" if 0 < share < 10 else f"{share:.0f}%"


def _against(field: str, other: str) -> list[tuple[str, bool]]:
    """The field in pieces, each with whether it differs from the other. Most mends are hard to see."""
    ours, theirs = (_PIECE.findall(text[:_LONGEST_EXAMPLE]) for text in (field, other))
    blocks = SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes()
    return [("".join(ours[start:end]), kind != "equal") for kind, start, end, _, _ in blocks if end > start]
