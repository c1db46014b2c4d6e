"""`fivestar measures` on 100,000 invented MDS records, against a bare parse of their XML."""

import sys
import tempfile
import time
import zipfile
from itertools import count, islice
from pathlib import Path
from xml.etree.ElementTree import fromstring

from harness import best, by_turns, fivestar, report

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import mds

ITEMS = 450  # about as many as a quarterly assessment has; an entry record has few
OTHERS = {f"Z{number:04}X": "0" for number in range(1000, 1000 + ITEMS)}


def write(path: Path, size: int) -> Path:
    """A zip with a file a record, as homes submit them."""
    records = (record for number in count(5001) for record in mds.home(f"01{number}", 600))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number, record in enumerate(islice(records, size)):
            rest = 30 if record["A0310F"] == "01" else ITEMS - len(record)
            whole = record | dict(islice(OTHERS.items(), rest))
            archive.writestr(f"{number}.xml", mds.as_xml(whole))
    return path


def bare_parse(path: Path) -> float:
    start = time.perf_counter()
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            fromstring(archive.read(member))
    return time.perf_counter() - start


def main(size: int = 100_000, times: int = 3) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (write(Path(folder, f"{n}.zip"), n) for n in (size // 10, size))
        options = ("--quarter", "2026Q1", "--format", "csv")
        run, parse = by_turns(
            lambda: fivestar("measures", large, *options), lambda: bare_parse(large), times
        )
        tenth = best(lambda: fivestar("measures", small, *options), times)
    work = f"Measures of {size:,} MDS records"
    quick = report(work, run, parse, "a bare parse", 3)
    return report(work, run, tenth.seconds, "a tenth as many", 12) and quick


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
