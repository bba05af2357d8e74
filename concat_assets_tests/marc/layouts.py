"""Writes records as other programs do, in any syntax and encoding."""

import json

from concat_assets.marc.raw import RawRecord
from concat_assets.marc.reading import read_bytes
from concat_assets.marc.writing import MARCXML_NAMESPACE, to_marc_in_json, to_marcxml
from concat_assets_tests.builders import record

WRITERS = [
    record("001 1", "100 ## $a20200101aukry0103    ca0", "200 #1 $aФранко$bІ. Я.$gІван Якович$f1856-1916"),
    record("001 2", "100 ## $a20200101aukry0103    ca0", "200 #1 $aКобилянська$bО. Ю.$gОльга Юліанівна"),
    record("001 3", "100 ## $a20200101aukry0103    ca0", "200 #1 $aСтефаник$bВ. С.$gВасиль Семенович"),
]


def iso2709(source, encode=str.encode, in_characters=False):
    texts = [f.value + f.indicators + "".join(f"\x1f{c}{t}" for c, t in f.subfields) for f in source.fields]
    bodies = [encode(text) + b"\x1e" for text in texts]
    directory, start = "", 0
    for field, text, body in zip(source.fields, texts, bodies, strict=True):
        size = len(text) + 1 if in_characters else len(body)
        directory += f"{field.tag}{size:04}{start:05}"
        start += size
    base = 25 + len(directory)
    leader = f"{base + start + 1:05}{source.leader[5:12]}{base:05}{source.leader[17:]}"
    return f"{leader}{directory}\x1e".encode() + b"".join(bodies) + b"\x1d"


def mnemonic(source):
    def spelled(text):
        return text.translate({36: "{dollar}", 92: "{bsol}", 123: "{lcub}", 125: "{rcub}"})

    lines = [f"=LDR  {source.leader}"]
    for tag, indicators, subfields, value in source.fields:
        start = (indicators + spelled(value)).replace(" ", "\\")
        lines.append(f"={tag}  {start}" + "".join(f"${code}{spelled(text)}" for code, text in subfields))
    return "\n".join(lines)


def irbis(source):
    lines = [f"#{int(f.tag)}: {f.value}" + "".join(f"^{c}{t}" for c, t in f.subfields) for f in source.fields]
    return "\n".join([*lines, "*****"])


# For each syntax: how one record is written, and what stands before, between and after records.
LAYOUTS = {
    "iso2709": (lambda source: iso2709(source).decode(), "", "", ""),
    "marcxml": (to_marcxml, f'<collection xmlns="{MARCXML_NAMESPACE}">\n', "\n", "\n</collection>\n"),
    "marc-in-json": (
        lambda source: json.dumps(to_marc_in_json(source), ensure_ascii=False),
        "[",
        ",\n",
        "]\n",
    ),
    "mnemonic": (mnemonic, "", "\n\n", "\n"),
    "irbis": (irbis, "", "\n", "\n"),
}


def pieces(syntax, records):
    return [LAYOUTS[syntax][0](source).encode() for source in records]


def framed(syntax, parts):
    before, between, after = (text.encode() for text in LAYOUTS[syntax][1:])
    return before + between.join(parts) + after


def laid_out(syntax, records=WRITERS):
    return framed(syntax, pieces(syntax, records))


def read(data, encoding=None):
    return list(read_bytes(data, "test", encoding))


def content(items):
    """What every syntax can carry of each record that was read."""
    records = [item.record if isinstance(item, RawRecord) else item for item in items]
    return [[(f.tag, f.value, f.subfields) for f in getattr(found, "fields", ())] for found in records]
