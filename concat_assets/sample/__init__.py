"""Three small made-up libraries, kept as readable text and written out in the formats that libraries use.

A record's id names its identity, so k-kafka, o-kafka-6 and l-kafka should end in one cluster.
"""

import io
from collections.abc import Iterator
from pathlib import Path

import pymarc

from concat_assets.errors import UsageError
from concat_assets.marc.record import Record
from concat_assets.marc.syntaxes import mnemonic
from concat_assets.marc.writing import to_iso2709, write_marcxml

_SOURCES = Path(__file__).parent
_SETTINGS = "concat.toml"


def write_sample(folder: Path) -> Path:
    """Returns the settings file. Files that are there already are kept, with any edits made to them."""
    settings = folder / _SETTINGS
    if settings.exists() and not (folder / "kyiv-authorities.xml").exists():
        raise UsageError(f"{folder} holds the settings of another project. Name a new folder for the sample.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in _files():
        if not (folder / name).exists():
            (folder / name).write_bytes(data)
    return settings


def sample_records(name: str) -> list[Record]:
    """Those of one file, such as "kyiv-authorities"."""
    text = (_SOURCES / f"{name}.mrk").read_bytes()
    return [mnemonic.parse(data, "utf-8")[0] for data in mnemonic.split([text])]


def _files() -> Iterator[tuple[str, bytes]]:
    for kind in ("authorities", "bibs"):
        xml = io.BytesIO()
        write_marcxml(sample_records(f"kyiv-{kind}"), xml)
        yield f"kyiv-{kind}.xml", xml.getvalue()
        yield f"odesa-{kind}.iso", b"".join(map(_in_windows_1251, sample_records(f"odesa-{kind}")))
        yield f"lviv-{kind}.mrc", b"".join(map(to_iso2709, sample_records(f"lviv-{kind}")))
    yield _SETTINGS, (_SOURCES / _SETTINGS).read_bytes()


def _in_windows_1251(record: Record) -> bytes:
    """Concat itself writes only UTF-8. pymarc writes any bytes, and counts the lengths in them."""
    legacy = pymarc.Record(to_unicode=False)
    legacy.leader = pymarc.Leader(record.leader)
    for tag, indicators, subfields, value in record.fields:
        if indicators:
            encoded = [pymarc.Subfield(code, text.encode("cp1251")) for code, text in subfields]
            legacy.add_field(pymarc.RawField(tag, pymarc.Indicators(*indicators), encoded))
        else:
            legacy.add_field(pymarc.RawField(tag, data=value.encode("cp1251")))
    return bytes(legacy.as_marc())
