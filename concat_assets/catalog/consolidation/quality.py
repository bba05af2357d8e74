"""The quality index, which chooses the record that the others are added to."""

from concat_assets.catalog.description import imprint
from concat_assets.marc.record import Record

# Points by tag and subfield. The description counts most, since only the base record gives it.
_POINTS = {
    ("200", "f"): 8,
    ("200", "e"): 4,
    ("205", "a"): 2,
    ("215", "a"): 10,
    ("215", "d"): 2,
    ("225", "a"): 2,
    ("010", "a"): 5,
    ("700", "a"): 5,
    ("606", "a"): 3,
    ("675", "a"): 2,
}
_MOST_FOR_LENGTH = 15


def quality(book: Record) -> int:
    """From 0 to 100. An imprint earns points only for what it says: [б. м.] and [198?] earn none."""
    present = {(field.tag, code) for field in book.fields for code, text in field.subfields if text}
    place, publisher, date = (book.first("210", code) or book.first("214", code) for code in "acd")
    return (
        sum(points for subfield, points in _POINTS.items() if subfield in present)
        + 15 * bool(imprint.years(date).all)
        + 10 * bool(imprint.publisher_words(publisher))
        + 8 * bool(imprint.places(place))
        + 9 * (book.leader[17:18] == " ")
        + min(len({tag for tag, _ in present if tag < "800"}), _MOST_FOR_LENGTH)
    )
