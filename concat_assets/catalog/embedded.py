"""Linking fields (4XX) with embedded fields, rewritten in standard subfields."""

from concat_assets.marc.record import Field, Subfield

# By the embedded tag: its subfield codes, and the standard codes that they become.
_CODES = {
    "010": ("a", "y"),
    "011": ("a", "x"),
    "200": ("abdefghiv", "tblofghiv"),
    "205": ("a", "e"),
    "210": ("acd", "cnd"),
    "215": ("a", "p"),
    "225": ("av", "sv"),
    "500": ("av3", "tv3"),
    "510": ("a", "l"),
    "530": ("av", "tv"),
    "856": ("u", "u"),
}


def standard(field: Field) -> Field:
    if not (field.tag.startswith("4") and field.first("1")):
        return field
    subfields: list[Subfield] = []
    for inner in embedded(field):
        if inner.tag == "001":
            subfields.append(("0", inner.value))
        elif inner.tag.startswith("7"):
            subfields.append(("a", ", ".join(inner.texts("abcdf"))))
            subfields += [("3", link) for link in inner.texts("39")]
        elif inner.tag in _CODES:
            codes = dict(zip(*_CODES[inner.tag], strict=True))
            subfields += [(codes[code], text) for code, text in inner.subfields if code in codes]
        elif not inner.tag:
            subfields += inner.subfields
    kept = tuple(pair for pair in subfields if pair[1])
    return field._replace(subfields=kept) if kept else field


def embedded(field: Field) -> list[Field]:
    """The fields inside it. Subfields before the first $1 make a field with no tag."""
    groups: list[tuple[str, list[Subfield]]] = [("", [])]
    for code, text in field.subfields:
        if code == "1":
            groups.append((text, []))
        else:
            groups[-1][1].append((code, text))
    return [Field(head[:3], "  ", tuple(subfields), head[3:].strip()) for head, subfields in groups]
