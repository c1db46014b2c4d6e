"""A national daily PBJ quarter, and ten million rows of employee detail.

python benchmarks/pbj.py [daily] [detail]
"""

import sys
from datetime import date, timedelta
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from harness import SHARED, Run, bare_pass, by_turns, fivestar, report

DAILY_ROWS, DAILY_RATIO, DAILY_MEGABYTES = 1_300_000, 1.5, 1500
DETAIL_ROWS, DETAIL_MEGABYTES = 10_000_000, 2000
JOBS = [1, 5, 6, *[7] * 9, 8, *[9] * 16, *[10] * 50, 11, *[12] * 4, 16, 18, 21, 22, 29, 30]


def ccn(number: int) -> str:
    return f"{number % 53 + 1:02}{5000 + number // 53}"


def write_daily(path: Path) -> None:
    """Rhode Island's and West Virginia's real rows, again and again under other CCNs."""
    header, *rows = (SHARED / "pbj/PBJ_2023Q2_RI_WV.csv").read_bytes().splitlines()
    homes: dict[bytes, list[bytes]] = {}
    for row in rows:
        homes.setdefault(row[:6], []).append(row[6:])
    real = list(homes.values())
    with path.open("wb") as file:
        file.write(header + b"\r\n")
        for number in range(-(-DAILY_ROWS // len(real[0]))):
            own = b"".join(ccn(number).encode() + row + b"\r\n" for row in real[number % len(real)])
            # A Windows-1252 apostrophe in some names, so that no piece of the file is UTF-8.
            file.write(own if number % 50 else own.replace(b" ", b"\x92s "))


def write_detail(path: Path) -> None:
    """Invented homes of 91 workers, each on duty about five days in seven."""
    random, rows, number = Random(1), 0, 0
    days = [f"{date(2023, 4, 1) + timedelta(n):%Y%m%d}" for n in range(91)]
    hours = [f"{n / 100:g}" for n in range(400, 1300)]
    with path.open("w") as file:
        file.write(
            "PROVNUM,STATE,CY_Qtr,WorkDate,SYS_EMPLEE_ID,EMPLEE_JOB_CD_ID,EMP_CTR,WORK_HRS_NUM\n"
        )
        while rows < DETAIL_ROWS:
            start = f"{ccn(number)},XX,2023Q2"
            own = [
                f"{start},{day},{number * 1000 + worker},{job},1,{random.choice(hours)}\n"
                for day in days
                for worker, job in enumerate(JOBS)
                if random.random() < 5 / 7
            ]
            file.writelines(own)
            rows, number = rows + len(own), number + 1


def ingest(path: Path) -> Run:
    ledger = path.with_suffix(".db")
    ledger.unlink(missing_ok=True)
    return fivestar("ingest", path, "--db", ledger)


def within(result: Run, megabytes: int) -> bool:
    if result.megabytes >= megabytes:
        print(f"Missed: {result.megabytes:,.0f} MB is not under {megabytes:,} MB.")
    return result.megabytes < megabytes


def daily(folder: Path) -> bool:
    write_daily(path := folder / "daily.csv")
    result, baseline = by_turns(lambda: ingest(path), lambda: bare_pass([path], "cp1252"))
    quick = report("A national daily quarter", result, baseline, "csv.reader", DAILY_RATIO)
    return within(result, DAILY_MEGABYTES) and quick


def detail(folder: Path) -> bool:
    write_detail(path := folder / "detail.csv")
    result = ingest(path)
    report("Ten million rows of employee detail", result, bare_pass([path]), "csv.reader", None)
    return within(result, DETAIL_MEGABYTES)


if __name__ == "__main__":
    chosen = [work for work in (daily, detail) if work.__name__ in sys.argv[1:]] or [daily, detail]
    print("| Work | Time | Memory | Ratio | Limit |\n|---|---|---|---|---|")
    with TemporaryDirectory() as scratch:
        met = [work(Path(scratch)) for work in chosen]
    sys.exit(not all(met))
