"""A book's leader and field 100."""

import re
from functools import lru_cache

from concat_assets.marc.record import Field, Record


def leader(level: str = "m", hierarchy: str = "0", kind: str = "a") -> str:
    return f"00000n{kind}{level}{hierarchy} 22000003i 450 "


def general_data(date: str, title: str, language: str) -> Field:
    year = re.search(r"\d{4}", date)
    dates = f"d{year[0]}    " if year else "u        "
    script = "ca" if re.search("[А-я]", title) else "ba"
    return Field("100", "  ", (("a", f"        {dates}u  u0{language}y50      {script}"),))


def in_unicode(book: Record) -> Record:
    """A UNIMARC book with a whole leader, whose 100 names the character set that it is now in."""
    fields = []
    for field in book.fields:
        if field.tag == "100" and len(coded := field.first("a")) >= 28:
            declared = ("a", f"{coded[:26]}50      {coded[34:]}")
            field = field._replace(subfields=(declared, *field.without("a").subfields))
        fields.append(field)
    return Record(_whole_leader(book.leader[5:9], book.leader[17:19]), tuple(fields))


@lru_cache(maxsize=1000)
def _whole_leader(kind: str, levels: str) -> str:
    codes = re.sub("[^a-z0-9]", " ", f"{kind:4}{levels:2}")
    usual = "".join(code.strip() or usual for code, usual in zip(codes[:3], "nam", strict=True))
    return f"00000{usual}{codes[3]} 2200000{codes[4:]} 450 "
