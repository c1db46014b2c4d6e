"""Every home of CMS's real files: stars, margins and causes that say no more than is known."""

import json
import re
import shutil
from decimal import Decimal

import pytest
from attrs import asdict

from fivestar.events.months import shift
from fivestar.ledger import Ledger
from fivestar.ledger.scenarios import Scenario
from fivestar.projections.explanation.levers import levers
from fivestar.projections.explanation.margins import margins
from fivestar.projections.explanation.wording import rating_notes, stars_text
from fivestar.projections.overall import overall_steps
from support import SHARED
from support.events import write
from support.releases import read, table

CMS = SHARED / "cms"
RHODE_ISLAND = [CMS / f"2026-{month}-RI" for month in ("05", "06", "07", "08")]
SETS = ["alabama", "rhode island", "first half", "second half", "multistate"]
TITLES = {
    "overall": "overallrating",
    "inspection": "healthinspectionrating",
    "staffing": "staffingrating",
    "quality": "qmrating",
}
TURNOVER = ("rn", "total", "administrators", "rn_gap", "total_gap", "administrators_gap")
TRIED = 3  # homes of each set whose lever is also put through a what-if, which is slow


def halved(folder, first):
    """Rhode Island's months, as a chain would filter them."""
    for release in RHODE_ISLAND:
        for path in release.iterdir():
            header, *rows = read(path)
            if "Averages" not in path.name:
                rows = [
                    row for row in rows if (min(c for c in row if is_ccn(c)) < "415064") == first
                ]
            table(folder / release.name / path.name, header, rows)
    return sorted(folder.iterdir())


def is_ccn(cell):
    return len(cell) == 6 and cell.startswith("41") and "." not in cell


@pytest.fixture(scope="module")
def ledgers(tmp_path_factory):
    if not CMS.is_dir():
        pytest.skip("CMS's real files are not in ../shared")
    made = {}

    def of(name):
        if name not in made:
            folder = tmp_path_factory.mktemp("answers")
            releases = {
                "alabama": [CMS / "2026-02-AL"],
                "rhode island": RHODE_ISLAND,
                "multistate": [CMS / "2025-09-multistate"],
            }.get(name) or halved(folder, name == "first half")
            made[name] = Ledger(folder / "fivestar.db"), releases
            made[name][0].ingest(*releases)
        return made[name]

    return of


@pytest.fixture
def copy_of(ledgers, tmp_path):
    return lambda name: Ledger(shutil.copy(ledgers(name)[0].path, tmp_path / "fivestar.db"))


@pytest.mark.parametrize("name", SETS)
def test_no_star_differs_from_cmss_unmarked(ledgers, name):
    ledger, releases = ledgers(name)
    compared = 0
    for path in (path for release in releases for path in release.glob("*ProviderInfo*")):
        header, *rows = read(path)
        header = [re.sub("[^a-z]", "", title.lower()) for title in header]
        published = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
        for rating in ledger.ratings(path.parent.name[:7]):
            for star, title in TITLES.items():
                theirs, ours = published[rating.ccn][title] or "none", getattr(rating, star)
                parted = theirs != str(ours or "none")
                assert parted == (star in (rating.differs or "").split()), (rating.ccn, star)
                assert f"{star} {theirs}" in stars_text(rating)
                notes = " ".join(rating_notes(rating))
                assert not parted or f"For {star}, CMS published" in notes
                assert ours or f"No {star} star: " in notes or "Not rated: " in notes
                compared += 1
            if rating.inspection_score == rating.cms_inspection_score:
                assert rating.inspection == rating.cms_inspection
    assert compared > 200


@pytest.mark.parametrize("name", SETS)
def test_no_margin_is_contradicted_by_a_what_if(ledgers, name):
    ledger, _ = ledgers(name)
    ratings, nearest = [r for r in ledger.ratings() if r.inspection], []
    for rating in ratings:
        sheet = ledger.show(rating.ccn)
        near = [margin for margin in margins(sheet) if margin.domain == "inspection"]
        up = next((m for m in near if m.stars > rating.inspection), None)
        down = next((m for m in near if m.stars < rating.inspection), None)
        assert all(m.stars != rating.inspection for m in near)
        assert not (rating.abuse_icon and up and up.stars > 2)
        removals = [
            lever
            for lever in levers(sheet)
            if lever.tag and lever.score not in (sheet.inspection.score, sheet.cms.score)
            if lever.tag not in {line.tag for line in sheet.inspection.abuse_lines}
            if not (sheet.held and sheet.held.score == float(lever.score))
        ]
        for lever in removals:
            assert lever.wins == bool(up and lever.score <= up.score), (rating.ccn, lever)
            assert lever.stars >= rating.inspection or down.held, (rating.ccn, lever)
        if removals:
            aim = (up or down).score if near else 0
            nearest.append((rating.ccn, min(removals, key=lambda n: abs(n.score - aim))))
    assert len(nearest) > len(ratings) / 2
    for ccn, lever in nearest[:: len(nearest) // TRIED]:
        after = ledger.what_if(
            ccn, scenario=Scenario(delete=[(lever.tag, lever.survey_date)])
        ).after
        found = (after.inspection.score, after.rating.inspection, after.rating.overall)
        assert found == (lever.score, lever.stars, lever.overall), (ccn, lever)


def tried(ledger, sheet, lever, folder):
    """A staffing or quality lever, put through a what-if as its words would have a user do."""
    ccn, rules = sheet.rating.ccn, sheet.edition.quality
    if hours := re.match(r"add (\S+) (RN)?", lever.action):
        more = {"rn_hours" if hours[2] else "other_hours": Decimal(hours[1])}
        return ledger.what_if(ccn, scenario=Scenario(**more)).after
    what, value = re.fullmatch(r"\S+ (.*) from \S+ to ([\d.]+)%?", lever.action).groups()
    if lever.domain == "quality":
        names = rules.names(lever.action.split()[0].replace("-", "_"))
        name = next(name for name in names if rules.measures[name].title == what)
        return ledger.what_if(ccn, scenario=Scenario(measures={name: value})).after
    # A typed percentage is exact, so CMS's 28.6 must be typed as the 28.571 that was scored.
    scored = {line.measure.removesuffix("_turnover"): line.value for line in sheet.staffing.lines}
    was = asdict(sheet.staffing.inputs.turnover)
    was |= {name: value for name, value in scored.items() if was.get(name) is not None}
    fields = {name: str(was[name]) for name in TURNOVER if was[name] is not None}
    fields[{"RN": "rn", "nurse": "total"}.get(what.split()[0], "administrators")] = value
    event = {"type": "turnover", "ccn": ccn, "date": f"{sheet.rating.refresh}-01", **fields}
    return ledger.what_if(ccn, write(folder, [event])).after


def contradicted(ledger, ccn, folder):
    """Each staffing or quality lever, and whether a what-if contradicts it or the margin."""
    sheet = ledger.show(ccn)
    for lever in (lever for lever in levers(sheet) if lever.domain != "inspection"):
        domain, after = lever.domain, tried(ledger, sheet, lever, folder)
        score, stars = getattr(after, domain).score, getattr(after.rating, domain)
        now = getattr(sheet.rating, domain) or 0
        up = next((m for m in margins(sheet) if m.domain == domain and m.stars > now), None)
        wrong = (score, stars, after.rating.overall) != (lever.score, lever.stars, lever.overall)
        yield lever, wrong or bool(up and (score >= up.score) != ((stars or 0) > now))


def test_staffing_and_quality_margins_are_what_a_what_if_gives(ledgers, tmp_path):
    ledger, _ = ledgers("alabama")
    homes = [r.ccn for r in ledger.ratings() if r.overall and r.staffing == 3 and r.quality == 3]
    found = [pair for ccn in homes[:2] for pair in contradicted(ledger, ccn, tmp_path)]
    assert {lever.domain for lever, _ in found} == {"staffing", "quality"}
    assert [lever for lever, wrong in found if wrong] == []


def test_projected_months_keep_the_lines_that_a_forecast_does(copy_of):
    ledger = copy_of("rhode island")
    coming = ledger.forecast("415010", 4)
    for refreshed in (False, True):
        if refreshed:
            ledger.refresh("2026-12")
        tried = ledger.what_if("415010", scenario=Scenario(clean_survey=True), as_of="2026-12")
        for sheet in (ledger.show("415010", "2026-12"), tried.before, tried.after):
            # August's three-star line, from CMS's scores.
            assert sheet.cut_points.limits[2] == coming.cut_points.limits[2] == Decimal("102.25")
        assert tried.before.rating.inspection == coming.ratings[-1].inspection


def star_from(change, old, new):
    """Last month's star, with the stated causes applied and every other change taken away."""
    kinds, domain = {cause.kind for cause in change.causes}, change.domain
    if domain == "overall":
        rating = new.rating
        stars = (rating.inspection, rating.staffing, rating.quality, rating.special_focus)
        return overall_steps(*stars, new.edition.overall)[-1].stars if rating.inspection else None
    if kinds & {"published", "opening"} or ("basis" in kinds and change.score_after is None):
        return getattr(new.rating, f"cms_{domain}")
    if kinds & {"special_focus", "too_new", "exception"} or change.score_before is None:
        assert kinds
        return change.after
    score = Decimal(str(change.score_before)) + sum(cause.points or 0 for cause in change.causes)
    if domain != "inspection":
        return getattr(old.edition, domain).stars.award(score)
    stars = old.rating.inspection_uncapped
    if score != old.inspection.score and (
        "hold" in kinds or not old.rating.held_against_cut_points
    ):
        stars = (new if "cut_points" in kinds else old).cut_points.stars(score)
    return min(stars, 2 if (new if "abuse_icon" in kinds else old).rating.abuse_icon else 5)


@pytest.mark.parametrize("name", SETS)
def test_every_star_change_has_a_sufficient_cause(ledgers, copy_of, name):
    ledger, first = copy_of(name), ledgers(name)[1][0].name[:7]
    ledger.refresh(last := shift(ledger.current(), 1))
    found = {(c.ccn, c.refresh, c.domain): c for c in ledger.changes(first, last).changes}
    month, before, moves = first, ledger.ratings(first), 0
    while (month := shift(month, 1)) <= last:
        old, before = {rating.ccn: rating for rating in before}, ledger.ratings(month)
        for rating in before:
            for star in (s for s in TITLES if getattr(rating, s) != getattr(old[rating.ccn], s)):
                change = found[rating.ccn, month, star]
                sheets = [ledger.show(rating.ccn, m) for m in (shift(month, -1), month)]
                assert star_from(change, *sheets) == getattr(rating, star), change
                moves += 1
    assert moves or name == "alabama"


def test_the_line_that_moved_is_named(ledgers):
    july = next(
        m for m in ledgers("rhode island")[0].explain("415064").moments if m.refresh == "2026-07"
    )
    causes = {cause.kind: cause.text for change in july.changes for cause in change.causes}
    assert "moved from 176.000 to 168.000" in causes["cut_points"]
    assert "ended the hold" in causes["hold"]


def test_an_estimate_takes_cmss_star_and_is_no_agreement(copy_of, fivestar):
    ledger = copy_of("alabama")
    rating = ledger.show("015101").rating
    assert (rating.overall, rating.quality, rating.quality_basis) == (3, 4, "estimated")
    assert ledger.forecast("015101", 1).ratings[-1].overall == 3
    assert sum(t.agree for t in ledger.reconcile().tallies if t.basis == "estimated") == 0
    assert "As published" not in fivestar("report", "015101", "-o", "-").out
    shown = fivestar("show", "015098").text
    assert ("HlthInspecCutpointsState" in shown, "CMS holds" in shown) == (True, False)
    assert {rating.cut_points_basis for rating in ledger.ratings()} == {"part_of_state"}


def test_every_command_leads_with_cmss_star(copy_of, fivestar):
    rating = next(r for r in copy_of("multistate").ratings() if "overall" in (r.differs or ""))
    lead = f"overall {rating.cms_overall} (CMS's; ours is {rating.overall})"
    for command in (["explain"], ["what-if"], ["forecast"], ["what-if", "--clean-survey"]):
        assert lead in fivestar(*command, rating.ccn).text
    assert f"OVERALL: {rating.cms_overall} star" in fivestar("show", rating.ccn).text
    assert f"Overall<b>{rating.cms_overall} of 5" in fivestar("report", rating.ccn, "-o", "-").out
    assert f" {rating.cms_overall}! " in fivestar("ratings", "--state", rating.state).out


def test_a_survey_that_cms_has_not_listed_waits(copy_of, shared):
    ledger = copy_of("alabama")
    ledger.ingest(shared / "cases/answers/survey-not-yet-listed.csv")
    february, march = (ledger.show("015010", month).rating for month in ("2026-02", "2026-03"))
    assert (february.inspection, february.differs, february.projected) == (5, None, False)
    assert (march.inspection, march.projected, march.has("estimated_lines")) == (1, True, True)


def test_a_survey_typed_three_days_early(shared, tmp_path):
    ledger = Ledger(tmp_path / "fivestar.db")
    for path in (RHODE_ISLAND[0], shared / "cases/answers/survey-three-days-early.csv"):
        ledger.ingest(path)
    ledger.ingest(RHODE_ISLAND[1])
    result = ledger.show("415067").inspection
    assert result.score == Decimal("103.75")
    assert any("2026-03-23" in note and "2026-03-26" in note for note in result.notes)


def test_junes_citations_serve_later_months(ledgers):
    ledger, _ = ledgers("rhode island")
    sheet = ledger.show("415040")
    line = next(n for n in sheet.inspection.lines if n.points and n.cycle == 1)
    after = ledger.what_if("415040", scenario=Scenario(delete=[(line.tag, line.date)])).after
    assert after.inspection.score == sheet.inspection.score - Decimal(line.points) * 3 / 4
    causes = [cause for change in ledger.explain("415062").changes for cause in change.causes]
    assert any("cited F684 at K" in cause.text for cause in causes)
    # CMS's cycle 1 rose from 165 to 169 in July, by a citation that June's file lacks.
    assert [cause.points for cause in causes if cause.kind == "unexplained"] == [3]


def test_a_forecast_from_june_against_what_cms_then_published(ledgers, tmp_path):
    ledger = Ledger(tmp_path / "fivestar.db")
    ledger.ingest(*RHODE_ISLAND[:2])
    june = ledger.show("415064").cut_points.limits
    august = {rating.ccn: rating for rating in ledgers("rhode island")[0].ratings()}
    right = 0
    for rating in ledger.ratings():
        found = ledger.forecast(rating.ccn, 8)
        assert found.cut_points.limits == june
        # Scores only fall, so a star is lost only where it was held against the lines.
        if rating.inspection and not rating.held_against_cut_points:
            assert min(later.inspection for later in found.ratings) == rating.inspection
        then = august[rating.ccn]
        if found.ratings[2].inspection_score == then.cms_inspection_score:
            right += found.ratings[2].inspection == then.cms_inspection
    assert right >= 30


def test_changes_compares_the_last_two_releases_after_a_refresh(shared, fivestar):
    fivestar("ingest", RHODE_ISLAND[2])
    fivestar("refresh", "2026-10")
    fivestar("ingest", RHODE_ISLAND[3])
    assert "From 2026-07 to 2026-08, 8 homes moved." in fivestar("changes").text
    for month, projected in (("2026-08", False), ("2026-09", True)):
        rows = json.loads(fivestar("ratings", "--as-of", month, "--format", "json").out)
        assert {(r["projected"], r["last_cms_refresh"]) for r in rows} == {(projected, "2026-08")}
