"""Files of records, as bytes."""

import gzip
import io
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from benchmarks.fuzz.target import Target
from concat_assets.errors import ConcatError
from concat_assets.harvest.arrivals import Holding
from concat_assets.marc.raw import BrokenRecord, RawRecord
from concat_assets.marc.reading import read_bytes, reread
from concat_assets.marc.record import Record
from concat_assets.marc.writing import ILLEGAL_IN_XML, TooLongError, to_iso2709, to_marcxml
from concat_assets.sample import sample_records
from concat_assets_tests.marc.layouts import WRITERS, content, framed, iso2709, laid_out, pieces

_ENCODINGS = ("marc-8", "iso-5426", "cp1251", "utf-8", "utf-16", "shift_jis")
_LEGACY_NAMES = (b"Dvo\xe9r\xe2ak", b"Dvo\xcfr\xc2ak", b"\x1b(NfRANKO\x1b(B", b"\x1b$1!0!\x1b(B &#x0490;")
_XML = """<record> </record> <record/> <!-- --> <![CDATA[ ]]> <?x ?> &amp; &x; &#x1; xmlns="a" a:b <dc> </dc>
    <embeddeddata> </embeddeddata> <leader> <subfield> </subfield> <header status="deleted"> <!DOCTYPE"""


def read(data: bytes, encoding: str | None = None) -> list[RawRecord | BrokenRecord]:
    try:
        items = list(read_bytes(data, "file", encoding))
    except ConcatError:
        return []
    for item in items:
        arrival = Holding("kyiv", "authorities", "unimarc").judge(item)
        f"{arrival.record_id}{arrival.reason}{arrival.notes}".encode()
        if isinstance(item, BrokenRecord):
            assert item.reason
        else:
            assert reread(item.data, item.syntax, item.encoding) == item.record
            check_writing(item.record)
    return items


def check_writing(record: Record) -> None:
    """Any record can be stored and written, and a sound one is read back as it was."""
    str(record).encode()
    if not record.fields:
        return
    written = [reread(to_marcxml(record).encode(), "marcxml", "utf-8")]
    with suppress(TooLongError):
        written.append(reread(to_iso2709(record), "iso2709", "utf-8"))
    if _is_sound(record):
        assert all(each.fields == record.fields for each in written)


def _is_sound(record: Record) -> bool:
    return not ILLEGAL_IN_XML.search(str(record)) and all(
        len(tag) == 3
        and (marks := tag + indicators + "".join(code for code, _ in subfields)).isascii()
        and marks.isprintable()
        and (not indicators or (subfields and not value))
        for tag, indicators, subfields, value in record.fields
    )


def _check_syntax(syntax: str, data: bytes) -> None:
    """Alone, and between two good records, of which the first must not be lost without a word."""
    read(data)
    first, _, last = pieces(syntax, WRITERS)
    items = read(framed(syntax, [first, data, last]), "utf-8")
    if items and isinstance(items[0], RawRecord) and items[0].syntax == syntax:
        assert content(items)[0][:3] == content(WRITERS)[0]


def _syntax_seeds(syntax: str) -> Iterator[bytes]:
    records = [*sample_records("kyiv-bibs")[:2], *sample_records("lviv-authorities")[:2]]
    yield from pieces(syntax, records)
    yield laid_out(syntax)
    for encoding in ("cp1251", "koi8-u", "utf-16"):
        yield laid_out(syntax).decode().encode(encoding)


def _check_charset(data: bytes) -> None:
    read(data)
    read(data, _ENCODINGS[len(data) % len(_ENCODINGS)])


def _charset_seeds() -> Iterator[bytes]:
    for name in _LEGACY_NAMES:
        yield iso2709(WRITERS[0], lambda text, name=name: name if "Франко" in text else text.encode())
        yield b"=001  1\n=100  1\\$a%b\n" % name
        yield b'<record><controlfield tag="001">%b</controlfield></record>' % name
        yield b'{"fields": [{"001": "%b"}]}' % name


def _archive_seeds() -> Iterator[bytes]:
    packed = gzip.compress(laid_out("mnemonic"), mtime=0)
    yield packed
    for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr(zipfile.ZipInfo("київ.mrk"), laid_out("mnemonic"), method)
            archive.writestr(zipfile.ZipInfo("a.gz"), packed, method)
        yield file.getvalue()


def _syntax_target(syntax: str, words: str) -> Target:
    return Target(partial(_check_syntax, syntax), partial(_syntax_seeds, syntax), words)


TARGETS = {
    "iso2709": _syntax_target("iso2709", "00000 22 001000200000"),
    "marcxml": _syntax_target("marcxml", _XML),
    "json": _syntax_target("marc-in-json", '{"leader": "fields": "subfields": { } true 1.5 \\u0000 \\udc00'),
    "mnemonic": _syntax_target("mnemonic", "=LDR =000 $ { } {acute} {U+0041} {U+D800} {dollar} {eacute}"),
    "irbis": _syntax_target("irbis", "***** # ^ #920: #0: ATHRA"),
    "charsets": Target(_check_charset, _charset_seeds, "\x1b( \x1b) \x1b$ \x1b$1 \x1bg \x1bs \x1b, &#xFFFF;"),
    "archives": Target(read, _archive_seeds),
}
