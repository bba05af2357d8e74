"""What a source record is: its id, whether it is deleted, and whether it is what the settings say."""

import hashlib
import re
import unicodedata

from concat_assets.marc.raw import Format, Kind
from concat_assets.marc.record import Field, Record

IRBIS_AUTHORITY_KINDS = ("ATHRA", "REF", "EXP")

# Time stamps, worksheet settings, edit history and use counts change when the record itself does not.
_IRBIS_HOUSEKEEPING = {"000", "005", "905", "907", "999"}
_FORMAT_NAMES: dict[Format, str] = {"marc21": "MARC 21", "unimarc": "UNIMARC", "irbis": "IRBIS"}
_KIND_NAMES: dict[Kind, str] = {"authorities": "authority", "bibs": "bibliographic"}
_UNIMARC_100 = re.compile(r"\d{8}|[\d #|-]{8}[a-z][a-z\d #|]{8}")
_AUTHORITY_100 = re.compile(r".{8}[acx](?!uuu)[a-z]{3}")


def record_id(record: Record, format: Format) -> str:
    """The 001. Without one, the number that Koha or IRBIS gave a book, or a digest of an IRBIS record."""
    if found := record.control("001").strip():
        return found
    if format != "irbis":
        return koha_id(record)
    if record.tagged("200", "461") and (cipher := record.control("903").strip()):
        return cipher
    # The heading alone would not do: namesakes share it.
    lines = sorted(_content(field) for field in record.fields if field.tag not in _IRBIS_HOUSEKEEPING)
    text = unicodedata.normalize("NFC", "\n".join(lines))
    return f"irbis-{hashlib.sha256(text.encode()).hexdigest()[:16]}" if lines else ""


def koha_id(record: Record) -> str:
    """From a book's biblionumber; empty if it has none."""
    number = record.first("999", "c").strip()
    return f"koha-{number}" if number.isdigit() else ""


def _content(field: Field) -> str:
    subfields = sorted(f"^{code.lower()}{text.strip()}" for code, text in field.subfields)
    return field.tag + field.value.strip() + "".join(subfields)


def is_deleted(record: Record, format: Format) -> bool:
    """MARC 21 also has headings that are obsolete, split or replaced."""
    return record.leader[5:6] in (("d", "o", "s", "x") if format == "marc21" else ("d",))


def mismatch(record: Record, format: Format, kind: Kind) -> str | None:
    """Says so if the record is plainly of another format or kind. A doubtful record passes."""
    found = _format_of(record)
    if found and found != format and not (format == "irbis" and _may_be_irbis(record, found)):
        return f'it is {_FORMAT_NAMES[found]}, not {_FORMAT_NAMES[format]}: the format should be "{found}"'
    found_kind = _kind_of(record, format)
    if found_kind and found_kind != kind:
        return (
            f"it is {'an' if found_kind == 'authorities' else 'a'} {_KIND_NAMES[found_kind]} record, "
            f'given as "{kind}": it belongs under "{found_kind}"'
        )
    return None


def _format_of(record: Record) -> Format | None:
    if record.control("920").strip().upper() in IRBIS_AUTHORITY_KINDS or (
        not record.leader and _has_irbis_heading(record) and record.first("210", "g")
    ):
        return "irbis"
    field_100 = record.first("100", "a")
    has_coded_100 = bool(_UNIMARC_100.match(field_100))
    unimarc = has_coded_100 or bool(record.first("200", "a"))
    marc21 = (
        (len(record.control("008")) >= 30 and not has_coded_100)
        or bool(field_100 and not re.search(r"\d\d", field_100))
        or bool(record.first("245", "a") and record.leader[6:7] not in ("x", "y"))
    )
    if not marc21 and not (has_coded_100 and record.leader) and _is_irbis_book(record):
        return "irbis"
    if unimarc == marc21:
        return None
    return "unimarc" if unimarc else "marc21"


def _is_irbis_book(record: Record) -> bool:
    """IRBIS writes its worksheet, cipher and language as bare text, which no MARC data field holds."""
    bare = {field.tag for field in record.tagged("101", "903", "920") if field.value and not field.subfields}
    # One bare field in a MARC file may be a slip, unless it is the worksheet.
    telling = "920" in bare or len(bare) >= (2 if record.leader else 1)
    return telling and bool(record.tagged("200", "461", "463", "933"))


def _may_be_irbis(record: Record, found: Format) -> bool:
    """IRBIS uses UNIMARC's tags, so only a coded 100 without IRBIS's worksheet or history rules it out."""
    if found == "marc21":
        return _has_irbis_heading(record)
    if record.leader and _UNIMARC_100.match(record.first("100", "a")) and not record.tagged("907", "920"):
        return False
    return _has_irbis_heading(record) or _kind_of(record, "irbis") == "bibs"


def _has_irbis_heading(record: Record) -> bool:
    return bool(record.tagged("210")) and not record.tagged("200", "461", "463", "700")


def _kind_of(record: Record, format: Format) -> Kind | None:
    if not record.leader and record.control("title"):
        return "bibs"
    if format == "irbis":
        if worksheet := record.control("920").strip().upper():
            if worksheet in IRBIS_AUTHORITY_KINDS:
                return "authorities"
            return "bibs" if record.tagged("200", "461", "463") else None
        return "bibs" if record.tagged("200") and record.leader[6:7] not in ("x", "y", "z") else None
    if format == "marc21":
        return "bibs" if record.tagged("245") else "authorities" if record.leader[6:7] == "z" else None
    if record.leader[6:7] in ("x", "y", "z"):
        return "authorities"
    coded = record.first("100", "a")
    describes_a_book = len(coded) >= 34 or bool(record.tagged("210", "214", "215") and record.tagged("200"))
    return "bibs" if describes_a_book and not _AUTHORITY_100.match(coded) else None
