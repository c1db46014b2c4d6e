"""Agreement with CMS on its real files, with its answers blanked out of the input.

The expected counts are the rows of docs/agreement.md.
"""

import csv
import json
import lzma
import re
from collections import Counter
from datetime import date
from itertools import count
from statistics import median

import pytest

from fivestar.events.quality import measure_code
from fivestar.ledger import Ledger
from fivestar.projections.facts.inspection import Visit
from fivestar.projections.inspection.cycles import place
from fivestar.projections.inspection.score import from_citations
from support import ROOT
from support.events import event, facility
from support.releases import PER_DAY, table

PAGE = (ROOT / "docs" / "agreement.md").read_text(encoding="utf-8")
TITLES = {
    "overall": "overallrating",
    "inspection": "healthinspectionrating",
    "inspection_score": "totalweightedhealthsurveyscore",
    "abuse_icon": "abuseicon",
    "staffing": "staffingrating",
    "rn_staffing": "rnstaffingrating",
    "quality": "qmrating",
    "long_stay": "longstayqmrating",
    "short_stay": "shortstayqmrating",
}
EVERY_ANSWER = "rating$|score|abuse|deficiencies"
OURS_ALONE = "overallrating|staffingrating$|weighted"
NATIONAL_CITATIONS = "2026-06-national/NH_HealthCitations_Jun2026.csv.xz"


def stated():
    """Each row's count, by its set of files and its figure."""
    found, name = {}, ""
    for line in PAGE.splitlines():
        cells = [cell.strip() for cell in line.split("|")[1:-1]]
        if len(cells) == 5 and re.fullmatch(r"[\d,]+ of [\d,]+", cells[3]):
            name = cells[0] or name
            found[name, cells[1]] = cells[3]
    return found


def key(title):
    return re.sub(r"[^a-z0-9]", "", title.lower())


def read(path):
    with (lzma.open if path.suffix == ".xz" else open)(path, "rt", encoding="utf-8-sig") as stream:
        return list(csv.reader(stream))


def by_ccn(header, rows):
    return {row[0]: dict(zip(map(key, header), row, strict=True)) for row in rows}


class Trial:
    """A ledger, and the answers that were kept from it."""

    def __init__(self, name, ledger, answers):
        self.name, self.ledger, self.answers = name, ledger, answers
        self.ratings = ledger.ratings()

    def cms(self, rating, column):
        cell = self.answers[rating.ccn][TITLES[column]]
        return None if not cell else cell == "Y" if cell in "YN" else float(cell)

    def check(self, figure, column, ratings=None):
        """Holds a row of the page to the count, and gives the misses."""
        answered = [r for r in ratings or self.ratings if self.cms(r, column) is not None]
        misses = [r for r in answered if getattr(r, column) != self.cms(r, column)]
        counted = f"{len(answered) - len(misses):,} of {len(answered):,}"
        assert stated().get((self.name, figure)) == counted, (self.name, figure)
        return misses

    def on(self, basis, column):
        return [r for r in self.ratings if getattr(r, f"{column}_basis") == basis]

    def sheets(self, ccns=None):
        with self.ledger._view() as view:
            return view.sheets(ccns)


@pytest.fixture
def cms(shared):
    return shared / "cms"


@pytest.fixture
def blind(cms, tmp_path):
    """Ingests a ProviderInfo file with some columns blank, beside other files and after others."""
    folders = (tmp_path / str(number) for number in count())

    def trial(name, provider, hidden, *beside, after=(), month=None):
        (path,) = cms.glob(str(provider)) if isinstance(provider, str) else [provider]
        header, *rows = read(path)
        blank = [bool(re.search(hidden, key(title))) for title in header]
        kept = [["" if gone else cell for gone, cell in zip(blank, r, strict=True)] for r in rows]
        folder = next(folders)
        file = table(folder / path.name.removesuffix(".xz"), header, kept)
        ledger = Ledger(folder / "fivestar.db")
        for earlier in after:
            ledger.ingest(cms / earlier)
        ledger.ingest(file, *(cms / other for other in beside), month=month)
        return Trial(name, ledger, by_ccn(header, rows))

    return trial


def test_alabama(cms, blind):
    others = [path for path in (cms / "2026-02-AL").iterdir() if "ProviderInfo" not in path.name]
    trial = blind("Alabama, February 2026", "2026-02-AL/*ProviderInfo*", EVERY_ANSWER, *others)
    trial.check("inspection score", "inspection_score")
    trial.check("abuse icon", "abuse_icon")
    trial.check("staffing star", "staffing")
    trial.check("long-stay star", "long_stay", trial.on("computed", "long_stay"))
    trial.check("short-stay star", "short_stay", trial.on("computed", "short_stay"))
    trial.check("quality star", "quality", trial.on("computed", "quality"))
    trial.check("long-stay star, estimated", "long_stay", trial.on("estimated", "long_stay"))


@pytest.mark.parametrize(
    ("name", "provider"),
    [
        ("Rhode Island, May 2026", "2026-05-RI/*Provider*"),
        ("Rhode Island, July 2026", "2026-07-RI/*Provider*"),
        ("Nevada, October 2022", "2022-10-NV/*"),
        ("Nevada, November 2022", "2022-11-NV/*"),
        ("35 states, September 2025", "2025-09-multistate/*Provider*"),
        ("Two homes, October 2026", "layouts/NH_ProviderInfo_Oct2026.csv"),
        ("Virginia, June 2022", "2022-06-VA/*"),
    ],
)
def test_provider_info_alone(blind, name, provider):
    trial = blind(name, provider, OURS_ALONE)
    trial.check("staffing star", "staffing")
    trial.check("overall star", "overall")
    trial.check("inspection score, from cycles", "inspection_score")


@pytest.mark.parametrize("month", ["2024-04", "2024-10", "2025-02"])
def test_nevadas_staffing(blind, month):
    name = f"Nevada, {date.fromisoformat(f'{month}-01'):%B %Y}"
    blind(name, f"2024-2025-NV/*{month}.csv", "rating$").check("staffing star", "staffing")


def test_staffing_from_reported_and_case_mix_hours(blind):
    averages = "2026-07-RI/NH_StateUSAverages_Jul2026.csv"
    trial = blind("Rhode Island, July 2026", "2026-07-RI/*Provider*", "rating$|adjusted", averages)
    trial.check("staffing star, adjusted here", "staffing")


def test_rhode_islands_june_citations(cms, tmp_path):
    files = map(read, sorted(cms.glob("2026-0[57]-RI/*ProviderInfo*")))
    may, july = (by_ccn(header, rows) for header, *rows in files)
    ledger = Ledger(tmp_path / "fivestar.db")
    for release in ("2026-05-RI", "2026-06-RI"):
        ledger.ingest(cms / release)
    trial = Trial("Rhode Island, June 2026", ledger, july)
    scores = [title for title in july["415002"] if title.endswith("score")]
    steady = [r for r in trial.ratings if all(may[r.ccn][t] == july[r.ccn][t] for t in scores)]
    assert {rating.inspection_basis for rating in steady} == {"computed"}
    trial.check("inspection score", "inspection_score", steady)
    trial.check("abuse icon", "abuse_icon", steady)


def test_rhode_island_in_august_by_the_hold_rule(blind):
    hidden = "overallrating|healthinspectionrating$"
    trial = blind("Rhode Island, August 2026", "2026-08-RI/*", hidden, after=["2026-07-RI"])
    trial.check("inspection star", "inspection")
    trial.check("overall star", "overall")
    unheld = [
        r._replace(inspection=min(r.inspection_by_cut_points, 2 if r.abuse_icon else 5))
        for r in trial.ratings
    ]
    trial.check("inspection star, without the hold", "inspection", unheld)


def test_virginia_with_no_earlier_month(blind):
    trial = blind("Virginia, June 2022", "2022-06-VA/*", "rating$")
    trial.check("RN staffing star", "rn_staffing")
    misses = trial.check("inspection star", "inspection")
    assert all(abs(r.inspection - trial.cms(r, "inspection")) == 1 for r in misses)
    assert sum(rating.unrated == "too_new" for rating in trial.ratings) == 6


def test_september_2025_kept_julys_complaint_years(blind):
    citations = "2025-09-multistate/NH_HealthCitations_from_Jun2026.csv.xz"
    provider = "2025-09-multistate/*Provider*"
    trial = blind("35 states, September 2025", provider, EVERY_ANSWER, citations)

    def has_every_citation(sheet):
        ours, answers = Counter(n.cycle for n in sheet.inspection.lines), trial.answers
        counts = (f"ratingcycle{n}totalnumberofhealthdeficiencies" for n in (1, 23))
        return [str(ours[1]), str(ours[2])] == [answers[sheet.rating.ccn][n] for n in counts]

    whole = [sheet.rating for sheet in trial.sheets() if has_every_citation(sheet)]
    trial.check("inspection score", "inspection_score", whole)
    trial.check("abuse icon", "abuse_icon", whole)


def test_the_nations_abuse_icons(blind):
    trial = blind("The nation, June 2026", "2026-06-flags/*", "abuse", NATIONAL_CITATIONS)
    listed = [rating for rating in trial.ratings if rating.ccn in trial.answers]
    misses = trial.check("abuse icon", "abuse_icon", listed)

    def cause(sheet):
        scored, rules = sheet.inspection, sheet.edition.inspection
        visits = [visit for visit, _, _ in scored.placed]
        last = max(visit.date for visit in visits if visit.kind == "standard")
        clean = Visit(date(2026, 4, 30), "standard", {}, ())
        with_clean = from_citations(place([clean, *visits], "2026-06", rules), {}, rules)
        if last < date(2025, 9, 1) and with_clean.abuse_icon != scored.abuse_icon:
            return "a clean survey"
        recent = any(line.date >= date(2025, 12, 1) for line in scored.abuse_lines)
        return "a dispute" if recent else "unexplained"

    causes = Counter(map(cause, trial.sheets([rating.ccn for rating in misses])))
    assert causes == {why: int(re.search(rf"\*\*(\d+)\b[^*]*{why}", PAGE)[1]) for why in causes}, (
        causes
    )
    # Harm on a row marked standard and complaint, under a year old, behind a newer survey.
    both = [r for r in listed if r.ccn in ("395623", "395984")]
    assert [(r.abuse_icon, trial.cms(r, "abuse_icon")) for r in both] == [(False, False)] * 2


def test_the_nations_staffing_in_early_2026(cms, blind, tmp_path):
    """The file lacks total hours, which are a sum, and the nation's, which Alabama's imply."""
    header, *rows = read(cms / "2026-01-staffing" / "NH_ProviderInfo.csv.xz")
    totals = [f"{sum(map(float, row[4:7])):.3f}" if all(row[4:7]) else "" for row in rows]
    provider = table(
        tmp_path / "provider.csv",
        [*header, f"Reported Total Nurse {PER_DAY}"],
        [[*row, total] for row, total in zip(rows, totals, strict=True)],
    )
    trial = blind("The nation, early 2026", provider, "rating$", month="2026-01")
    titles, *alabama = read(cms / "2026-02-AL" / "NH_ProviderInfo_Feb2026.csv")

    def national(staff):
        kinds = [
            titles.index(f"{k} {staff} {PER_DAY}") for k in ("Adjusted", "Case-Mix", "Reported")
        ]
        hours = [[float(row[at]) for at in kinds] for row in alabama if row[kinds[0]]]
        return round(median(adjusted * mix / reported for adjusted, mix, reported in hours), 5)

    hours = {"rn": national("RN"), "total": national("Total Nurse")}
    averages = {"type": "averages", "date": "2026-01-01", "state": "NATION", "case_mix": hours}
    (tmp_path / "nation.jsonl").write_text(json.dumps(averages))
    trial.ledger.ingest(tmp_path / "nation.jsonl")
    trial.ratings = trial.ledger.ratings()

    def cause(rating):
        stars = trial.cms(rating, "staffing")
        if rating.staffing is None:
            assert float(trial.answers[rating.ccn][key(f"Reported Nurse Aide {PER_DAY}")]) > 5.25
            return "with no star here"
        if rating.staffing_low and rating.staffing_low <= stars <= rating.staffing_high:
            return "within the range"
        return "with one star" if stars == 1 else "unexplained"

    estimated = trial.on("estimated", "staffing")
    others = [rating for rating in trial.ratings if rating.staffing_basis != "estimated"]
    for figure, ratings in (("staffing star", others), ("staffing star, estimated", estimated)):
        causes = Counter(map(cause, trial.check(figure, "staffing", ratings)))
        assert all(f"{homes} {why}" in PAGE for why, homes in causes.items()), causes
    assert trial.ledger.fit_rules().toml is None  # the tables are right, so none is proposed


@pytest.mark.parametrize("year", [2020, 2021])
def test_half_the_nation_under_the_grid(blind, year):
    name, provider = f"Half the nation, {year}", f"2020-2021-staffing/*{year}*"
    trial = blind(name, provider, OURS_ALONE, month=f"{year}-06")
    for figure, column in (("staffing star", "staffing"), ("RN staffing star", "rn_staffing")):
        assert {trial.cms(rating, column) for rating in trial.check(figure, column)} == {1}
    blind(name, provider, "overall|hours|weighted", month=f"{year}-06").check(
        "overall star", "overall"
    )


@pytest.mark.parametrize(
    ("name", "provider", "month"),
    [("early 2023", "*2023*", "2023-02"), ("November 2024", "*2024*", "2024-11")],
)
def test_the_nations_overall_stars(blind, name, provider, month):
    trial = blind(f"The nation, {name}", f"overall/{provider}", "overall", month=month)
    trial.check("overall star", "overall")


def test_new_jerseys_quality_in_october_2026(cms, tmp_path):
    header, *rows = read(cms / "layouts" / "NJ_quality_Oct2026.csv")
    events = []
    for row in rows:
        cells = {measure_code(title): cell for title, cell in zip(header, row, strict=True)}
        values = {code: c if c[:1].isdigit() else None for code, c in cells.items() if code}
        events += [
            facility(row[0], "2026-10-01"),
            event("qm_refresh", "2026-10-01", row[0], values=values),
        ]
    (tmp_path / "events.jsonl").write_text("\n".join(map(json.dumps, events)))
    ledger = Ledger(tmp_path / "fivestar.db")
    ledger.ingest(tmp_path / "events.jsonl")
    trial = Trial("New Jersey, October 2026", ledger, by_ccn(header, rows))
    for column in ("long_stay", "short_stay", "quality"):
        figure = f"{column.replace('_', '-')} star"
        misses = trial.check(figure, column, trial.on("computed", column))
        assert all(getattr(r, column) == trial.cms(r, column) + 1 for r in misses)


def test_the_readme_gives_the_same_figures():
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    counts = re.findall(r"\d[\d,]* of [\d,]*\d", readme)
    assert counts
    assert set(counts) <= set(stated().values())
