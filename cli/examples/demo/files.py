"""A month's release for invented homes, in CMS's layouts. CMS's own ratings are left out."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ....events.months import Month, first_day
from ....events.quality import MEASURE_TABLES, measure_code
from ....events.readers.release import provider, states, surveys
from ....events.readers.release.layouts import CCN
from ....events.readers.release.measures import measure_columns
from ....events.readers.tables import Wanted
from .homes import STATE, Home

Row = dict[str, object]

NATIONAL_HOURS = {"rn": 0.67, "total": 3.85, "weekend": 3.40}
_MEASURE_FILES = {
    "mds": "NH_QualityMsr_MDS",
    "claims": "NH_QualityMsr_Claims",
    "qrp": "SNF_QRP_Provider_Data",
}


def write_release(folder: Path, month: Month, homes: Sequence[Home]) -> None:
    folder.mkdir(parents=True)

    def write(name: str, titles: Wanted, rows: list[Row], blank: Iterable[str] = ()) -> None:
        rows = [row | {key: "" for key in blank if key not in row} for row in rows]
        spelled = [titles[key] for key in rows[0]]
        header = [title if isinstance(title, str) else title[0] for title in spelled]
        path = folder / f"{name}_{first_day(month):%b%Y}.csv"
        with path.open("w", newline="", encoding="utf-8") as stream:
            writer = csv.writer(stream)
            writer.writerow([*header, "Processing Date"])
            writer.writerows([*row.values(), first_day(month)] for row in rows)

    # CMS's own answers are left blank: the demo has only ours.
    answers = [key for key, (first, last) in provider.NEEDED.items() if first <= month <= last]
    write("NH_ProviderInfo", provider.COLUMNS, [_provider(home, month) for home in homes], answers)
    write(
        "NH_HealthCitations",
        surveys.CITATION_COLUMNS,
        [row for home in homes for row in _citations(home, month)],
    )
    nation: Row = {"state": "NATION", **{f"case_mix_{s}": h for s, h in NATIONAL_HOURS.items()}}
    write("NH_StateUSAverages", states.AVERAGE_COLUMNS, [nation], states.AVERAGES_NEEDED)
    for table in ("mds", "claims", "qrp"):
        rows: list[Row] = [
            {"ccn": home.ccn, "code": code, "value": f"{value:.2f}"}
            for home in homes
            for code, value in home.measures(month).items()
            if MEASURE_TABLES[measure_code(code) or ""] == table
        ]
        write(_MEASURE_FILES[table], {**measure_columns(table), "ccn": CCN}, rows)


def _provider(home: Home, month: Month) -> Row:
    row: Row = {"ccn": home.ccn, "name": home.name, "state": STATE, "special_focus": ""}
    level = home.figure("hours", 1.0, 0.3, month)
    for staff, usual in NATIONAL_HOURS.items():
        row[f"reported_{staff}"] = f"{usual * level:.5f}"
        row[f"case_mix_{staff}"] = f"{usual * home.figure('case mix', 1.0, 0.1, month):.5f}"
    for name in ("total_turnover", "rn_turnover"):
        row[name] = f"{home.figure(name, 47.0, 0.4, month):.1f}"
    row["administrators"] = round(home.figure("administrators", 0.6, 0.8, month))
    standard = [survey for survey in home.listed(month) if survey.standard]
    for cycle, survey in enumerate(standard, 1):
        row |= {f"date_{cycle}": survey.day, f"revisits_{cycle}": survey.revisits}
    return row


def _citations(home: Home, month: Month) -> Iterator[Row]:
    for survey in home.listed(month):
        for tag, severity in survey.citations.items():
            yield {
                "ccn": home.ccn,
                "date": survey.day,
                "prefix": "F",
                "tag": f"{tag:04}",
                "severity": severity,
                "status": "Deficient, Provider has date of correction",
                "standard": "NY"[survey.standard],
                "complaint": "YN"[survey.standard],
                **dict.fromkeys(("infection_control", "idr", "iidr"), "N"),
            }
