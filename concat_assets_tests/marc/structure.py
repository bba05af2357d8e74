"""The structure of UNIMARC/Authorities, as far as conversion writes it."""

import re
from collections import Counter

CONTROLS, SUBDIVISIONS = "023578", "jxyz"
DATE = r"[cd][\d ]{8}[ ?]"
# For each tag: its indicators, the subfields that may not repeat, and those that may.
HEADINGS = {
    "00": (" [01]", "abdfgp", "ck4"),
    "10": ("[01][012]", "adef", "bc4"),
    "15": ("  ", "a", ""),
    "20": ("  ", "af", "cd4"),
    "30": ("  ", "aklmquw", "bhinrs"),
    "40": ("  ", "at", ""),
    "50": ("  ", "a", ""),
    "80": ("  ", "a", ""),
}
FIELDS = {
    "010": ("  ", "a", "z"), "035": ("  ", "a", "z"), "100": ("  ", "a", ""), "101": (" [ 7]", "2", "a"),
    "104": ("  ", "ab", ""), "106": ("  ", "a", ""), "120": ("  ", "a", ""), "150": ("  ", "a", ""),
    "152": ("  ", "ab", ""), "154": ("  ", "a", ""), "160": ("  ", "", "a"), "300": ("[01] ", "a", ""),
    "305": ("[01] ", "", "ab"), "310": ("[01] ", "", "ab"), "320": ("  ", "", "a"), "330": ("[01] ", "a", ""),
    "340": ("  ", "acdfp2", ""), "608": ("  ", "a23", ""), "640": ("[01245] ", "adfi023", ""),
    "675": ("  ", "abv3", ""), "676": ("  ", "abv3", "c"), "680": ("  ", "ab3", "c"),
    "686": ("  ", "ab23", "c"),
    "801": (" [0123]", "abc2", ""), "810": ("  ", "ab", ""), "815": ("  ", "", "a"), "830": ("  ", "a", ""),
    "835": ("  ", "d", "ab"), "856": ("[4 ] ", "u", ""),
} | {
    block + kind: (indicators, once + CONTROLS, many + SUBDIVISIONS)
    for block in "2457"
    for kind, (indicators, once, many) in HEADINGS.items()
}  # fmt: skip
CODED = {
    "100a": r"(\d{8}| {8})[acx][a-z]{3}[abdfy]50 {6}[a-z]{2}[01]", "104a": DATE, "104b": DATE,
    "106a": "[012]",
    "120a": "[abcu][ab|]", "150a": "[abdefhuyz]", "154a": "[abcxz]", "640f": DATE, "640i": DATE,
    "801a": "[A-Z]{2}", "801c": r"\d{8}",
}  # fmt: skip


def faults(record):
    found = [] if re.fullmatch(r"\d{5}[ncd][xyz]  [a-l]22\d{5}[ 3]  450 ", record.leader) else [record.leader]
    tags = Counter(field.tag for field in record.fields)
    found += [f"{tag} repeats" for tag in ("001", "005", "100", "104", "106", "120", "152") if tags[tag] > 1]
    found += [f"{tag} is missing" for tag in ("001", "100") if not tags[tag]]
    return found + [str(field) for field in record.fields if not _is_sound(field)]


def _is_sound(field):
    if field.is_control or field.tag not in FIELDS:
        return field.tag in ("001", "005")
    indicators, once, many = FIELDS[field.tag]
    codes = Counter(code for code, _ in field.subfields)
    return (
        re.fullmatch(indicators, field.indicators)
        and codes
        and all(code in many or (code in once and count == 1) for code, count in codes.items())
        and all(re.fullmatch(CODED.get(field.tag + code, "(?s).*"), text) for code, text in field.subfields)
    )
