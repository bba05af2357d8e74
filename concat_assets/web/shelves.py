"""Authority records and books get the same pages. This is all in which the two differ."""

from typing import NamedTuple
from urllib.parse import quote, urlencode

from concat_assets.marc.raw import Kind


class Shelf(NamedTuple):
    kind: Kind
    path: str
    union: str
    """SQL for the union records, with heading, preferred and provisional."""
    converted: str
    cleaned: str
    heading: str
    """The column of `cleaned` that names a record."""
    clusters: str
    pairs: str
    doubtful: str

    def page(self, union_id: str, part: str = "") -> str:
        return f"/{self.path}/{quote(union_id, safe='')}{part}"

    def source_page(self, record: str, part: str = "", **more: object) -> str:
        # A record's id may hold slashes and dots, so it cannot be a part of the path.
        return f"/{self.path}/source{part}?{urlencode({'record': record, **more}, safe=':')}"

    def comparison_page(self, one: str, other: str) -> str:
        return f"/{self.path}/compare?{urlencode({'a': one, 'b': other}, safe=':')}"


AUTHORITIES = Shelf(
    kind="authorities",
    path="authorities",
    # Not the published view: an entity that is left out of the exports keeps its address.
    union="""SELECT *, false AS provisional FROM merged_union_file
             UNION ALL SELECT *, true FROM provisional_authorities""",
    converted="unimarc_authorities",
    cleaned="current_records",
    heading="heading",
    clusters="clusters",
    pairs="scored_pairs",
    doubtful="review_pairs",
)
BOOKS = Shelf(
    kind="bibs",
    path="books",
    union="SELECT *, title AS heading, true AS preferred, false AS provisional FROM union_catalog",
    converted="unimarc_bibs",
    cleaned="cleaned_bibs",
    heading="title",
    clusters="bib_clusters",
    pairs="bib_scored_pairs",
    doubtful="bib_review_pairs",
)
SHELVES = {shelf.path: shelf for shelf in (AUTHORITIES, BOOKS)}
