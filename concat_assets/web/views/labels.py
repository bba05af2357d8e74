"""Codes in words, and where an identifier leads."""

_LANGUAGES = """ukr Ukrainian, rus Russian, eng English, bel Belarusian, pol Polish, ger German, fre French,
    cze Czech, slo Slovak, hun Hungarian, rum Romanian, bul Bulgarian, srp Serbian, hrv Croatian, ita Italian,
    spa Spanish, por Portuguese, dut Dutch, swe Swedish, lit Lithuanian, lat Latin, gre Greek, heb Hebrew,
    yid Yiddish, ara Arabic, tur Turkish, geo Georgian, arm Armenian, chi Chinese, jpn Japanese,
    crh Crimean Tatar, chu Church Slavonic, mul Several languages, und Language unknown"""
LANGUAGE_NAMES = {entry.strip()[:3]: entry.strip()[4:] for entry in _LANGUAGES.split(",")}

SCHEME_NAMES = {
    "isni": "ISNI",
    "orcid": "ORCID",
    "wikidata": "Wikidata",
    "viaf": "VIAF",
    "lc": "Library of Congress",
    "gnd": "GND",
    "bnf": "BnF",
    "idref": "IdRef",
    "nlr": "NLR",
    "nkc": "NKC",
    "nukat": "NUKAT",
}
RELATIONSHIPS = {"a": "earlier name", "b": "later name", "e": "pseudonym", "f": "real name"}
"""The first position of $5."""

_ADDRESSES = {
    "isni": "https://isni.org/isni/",
    "orcid": "https://orcid.org/",
    "wikidata": "https://www.wikidata.org/wiki/",
    "viaf": "https://viaf.org/viaf/",
    "lc": "https://id.loc.gov/authorities/",
    "gnd": "https://d-nb.info/gnd/",
    "bnf": "https://catalogue.bnf.fr/ark:/12148/",
    "idref": "https://www.idref.fr/",
    "nkc": "https://aleph.nkp.cz/F/?func=find-c&local_base=aut&ccl_term=ica=",
}
_ARK_ALPHABET = "0123456789bcdfghjkmnpqrstvwxz"


def address_of(scheme: str, value: str) -> str:
    """For a valid identifier in its normal form. Empty if its file has no pages."""
    if scheme == "bnf":
        total = sum(place * _ARK_ALPHABET.index(each) for place, each in enumerate(f"cb{value}", 1))
        value = f"cb{value}{_ARK_ALPHABET[total % len(_ARK_ALPHABET)]}"
    elif scheme == "orcid":
        value = "-".join(value[start : start + 4] for start in range(0, len(value), 4))
    return _ADDRESSES[scheme] + value if scheme in _ADDRESSES else ""
