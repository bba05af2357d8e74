"""Records, settings and look-ups that the harvest tests share."""

from concat_assets.harvest.ingest import harvest
from concat_assets.marc.writing import to_marcxml
from concat_assets.project import open_project
from concat_assets_tests.builders import record

MARCXML = "http://www.loc.gov/MARC21/slim"
BOOK_LEADER = "00000nam  2200000   450 "


def person(number, surname="Франко", *lines, status="n"):
    return record(
        *([f"001 {number}"] if number else []),
        *lines,
        "100 ## $a20240101aukry50      ca0",
        f"200 #1 $a{surname}$gІван",
        leader=f"00000{status}x  a2200000   450 ",
    )


def people(count):
    return [person(number) for number in range(1, count + 1)]


def book(number, title="Кобзар"):
    coded = "100 ## $a20240101d1982    u  y0ukry50      ca"
    return record(f"001 {number}", coded, f"200 1# $a{title}", leader=BOOK_LEADER)


def marcxml(marc):
    return to_marcxml(marc, namespace=True).strip()


def collection(records):
    return f'<collection xmlns="{MARCXML}">{"".join(map(marcxml, records))}</collection>'


class Library:
    """A project with the one library "kyiv"."""

    def __init__(self, folder, source, kind="authorities", format="unimarc"):
        self.config, self.kind = folder / "concat.toml", kind
        self.point_at(source, format=format)

    def point_at(self, source, kind=None, format="unimarc"):
        self.config.write_text(
            f'[libraries.kyiv]\nformat = "{format}"\n{kind or self.kind} = {{ {source} }}\n'
        )
        self.project = open_project(self.config)

    def harvest(self, **options):
        """The counts that are not zero."""
        counts = harvest(self.project, "kyiv", self.kind, "test", **options)
        assert counts["read"] == sum(
            counts[n] for n in ("added", "changed", "unchanged", "deleted", "rejected")
        )
        return {name: count for name, count in counts.items() if count and name not in ("read", "live")}

    def rows(self, sql):
        with self.project.store.open() as db:
            return db.query(sql).rows()

    def live(self):
        return dict(self.rows(f"SELECT record_id, data FROM raw_{self.kind} WHERE state = 'live'"))

    def rejects(self):
        return self.rows("SELECT position, record_id, reason FROM raw_rejects WHERE outstanding ORDER BY 1")


def served_library(folder, source, **options):
    return Library(folder, f"{source}, pause = 0, retries = 2", **options)
