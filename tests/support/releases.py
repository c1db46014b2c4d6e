"""Releases in CMS's layouts, for invented homes."""

import csv
from dataclasses import dataclass, field

CCN = "CMS Certification Number (CCN)"
PER_DAY = "Staffing Hours per Resident per Day"
CITATION_HEADER = [
    *(CCN, "Provider Name", "State", "Survey Date", "Survey Type", "Deficiency Prefix"),
    *("Deficiency Tag Number", "Scope Severity Code", "Deficiency Corrected"),
    *("Standard Deficiency", "Complaint Deficiency", "Infection Control Inspection Deficiency"),
    *("Citation under IDR", "Citation under IIDR", "Processing Date"),
]


@dataclass
class Listed:
    """A home as one release shows it. A citation is (date, "YNN" flags, tag, letter[, IDR])."""

    ccn: str
    standard: list = field(default_factory=lambda: ["2025-03-03", "2024-03-04"])
    citations: list = field(default_factory=list)
    columns: dict = field(default_factory=dict)
    name: str = ""
    state: str = "WY"

    def identity(self):
        return [self.ccn, self.name or f"Home {self.ccn}", self.state]


def homes(count=6, prefix="535", **more):
    """Home n scores 4n."""
    return [
        Listed(
            f"{prefix}{n:03}",
            citations=[
                (day, "YNN", 800 + tag, "D")
                for day in ("2025-03-03", "2024-03-04")
                for tag in range(n)
            ],
            **more,
        )
        for n in range(1, count + 1)
    ]


def staffed(rn, total, weekend, **more):
    """ProviderInfo's staffing columns, with a case mix that changes nothing."""
    return {
        f"Reported RN {PER_DAY}": rn,
        f"Reported Total Nurse {PER_DAY}": total,
        "Total number of nurse staff hours per resident per day on the weekend": weekend,
        f"Adjusted RN {PER_DAY}": rn,
        f"Adjusted Total Nurse {PER_DAY}": total,
        f"Adjusted Weekend Total Nurse {PER_DAY}": weekend,
        "Total nursing staff turnover": "30.0",
        "Registered Nurse turnover": "10.0",
        "Number of administrators who have left the nursing home": "0",
        **more,
    }


def table(path, header, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([header, *rows])
    return path


def provider_info(path, month, listed):
    extra = list(dict.fromkeys(title for home in listed for title in home.columns))
    dates = [
        "Rating Cycle 1 Standard Survey Health Date",
        "Rating Cycle 2 Standard Health Survey Date",
    ]
    rows = [
        [
            *home.identity(),
            *[*sorted(home.standard, reverse=True), "", ""][:2],
            *(home.columns.get(title, "") for title in extra),
            f"{month}-01",
        ]
        for home in listed
    ]
    return table(path, [CCN, "Provider Name", "State", *dates, *extra, "Processing Date"], rows)


def citations(path, month, listed):
    rows = [
        [
            *home.identity(),
            day,
            "Health",
            "F",
            f"{tag:04}",
            letter,
            "Deficient",
            *flags,
            "Y" if idr else "N",
            "N",
            f"{month}-01",
        ]
        for home in listed
        for day, flags, tag, letter, *idr in home.citations
    ]
    return table(path, CITATION_HEADER, rows)


def release(folder, month, listed, name=None):
    folder = folder / (name or month)
    provider_info(folder / "provider.csv", month, listed)
    if any(home.citations for home in listed):
        citations(folder / "citations.csv", month, listed)
    return folder


def read(path):
    with path.open(newline="", encoding="utf-8-sig") as stream:
        return list(csv.reader(stream))


def blanked(source, folder, is_answer):
    """A copy of a real release, with CMS's answers in ProviderInfo made blank."""
    for path in source.iterdir():
        header, *rows = read(path)
        if "rovider" in path.name and "Skilled" not in path.name:
            rows = [
                ["" if is_answer(t) else c for t, c in zip(header, row, strict=True)]
                for row in rows
            ]
        table(folder / source.name / path.name, header, rows)
    return folder / source.name
