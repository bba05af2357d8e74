"""How much of real MARC 21 reaches UNIMARC, and what reading and converting cost.

    python -m benchmarks.conversion [--speed RECORDS]

Exits with 1 if less than 99% of a sample's subfields are converted.
"""

import argparse
import resource
import sys
import tempfile
import time
from collections import Counter
from itertools import cycle, islice
from pathlib import Path

import pymarc

from concat_assets.marc.conversion import to_unimarc
from concat_assets.marc.raw import RawRecord
from concat_assets.marc.reading import read_files
from concat_assets.marc.record import Record
from concat_assets.marc.writing import write_iso2709, write_marcxml
from concat_assets.prepare.convert_file import FileConversion

SAMPLES = Path(__file__).parents[2] / "shared" / "samples"
TARGET = 0.99
HELD_TO_TARGET = ["marc21-lc-authorities.xml.gz", "marc21-folio-100-authorities.mrc"]
SHOWN_BESIDE = ["marc21-folio-edited-authorities.mrc.gz", "marc21-gnd-authorities.mrc.gz"]


def personal_names(name: str) -> list[Record]:
    """Records with a field 100, which includes names with titles and families."""
    records = (item.record for item in read_files(SAMPLES / name) if isinstance(item, RawRecord))
    return [record for record in records if record.tagged("100")]


def coverage(name: str, records: list[Record]) -> float:
    """A control field counts as one subfield. Local 9XX fields do not count."""
    total = sum(
        len(f.subfields) or 1 for record in records for f in record.fields if not f.tag.startswith("9")
    )
    left: Counter[str] = Counter()
    for result in to_unimarc(records, [""] * len(records), "marc21", "eng"):
        left.update({f"{tag}${code}": n for (tag, code), n in result.unconverted.items() if tag[:1] != "9"})
    share = 1 - left.total() / total
    most = ", ".join(f"{kind} {count}" for kind, count in left.most_common(6)) or "nothing"
    print(f"{name}: {len(records):,} records, {total:,} subfields, {share:.2%} converted. Left: {most}")
    return share


def speed(count: int, folder: Path) -> None:
    records = [
        r._replace(leader=f"{r.leader[:9]}a{r.leader[10:]}") for r in personal_names(HELD_TO_TARGET[0])
    ]
    iso, xml = folder / "in.mrc", folder / "in.xml"
    for path, write in ((iso, write_iso2709), (xml, write_marcxml)):
        with path.open("wb") as file:
            write(islice(cycle(records), count), file)
    with iso.open("rb") as file:
        tasks = {
            "pymarc reads ISO 2709": lambda: sum(1 for _ in pymarc.MARCReader(file)),
            "pymarc reads MARCXML": lambda: pymarc.map_xml(lambda record: None, str(xml)),
            "Concat reads ISO 2709": lambda: sum(1 for _ in read_files(iso)),
            "Concat reads MARCXML": lambda: sum(1 for _ in read_files(xml)),
            "Concat reads, converts and writes": lambda: FileConversion("marc21", "eng").run(
                iso, folder / "out.mrc"
            ),
        }
        for name, task in tasks.items():
            start = time.process_time()
            task()
            print(f"{name}: {count / (time.process_time() - start):,.0f} records per second of CPU")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:,.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--speed", type=int, metavar="RECORDS", help="also time this many records")
    count = parser.parse_args().speed
    if not SAMPLES.is_dir():
        sys.exit("The samples are expected in ../shared/samples.")
    shares = [coverage(name, personal_names(name)) for name in HELD_TO_TARGET]
    for name in SHOWN_BESIDE:
        records = personal_names(name)
        coverage(name, records)
        coverage(f"{name}, without titles", [record for record in records if not record.first("100", "t")])
    if count:
        with tempfile.TemporaryDirectory() as folder:
            speed(count, Path(folder))
    sys.exit(min(shares) < TARGET)


if __name__ == "__main__":
    main()
