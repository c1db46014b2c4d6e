"""One rating with all its arithmetic."""

from typing import Any

from ...projections.arithmetic import thousandths, weighted
from ...projections.causes import plural
from ...projections.explanation.margins import margins, next_text
from ...projections.explanation.wording import (
    MISSING,
    differences,
    differs,
    is_estimate,
    is_partial,
    is_taken,
    last_published,
    mark_notes,
    missing,
    missing_notes,
    rating_notes,
    star_text,
)
from ...projections.fold.rating import Worksheet
from ...projections.inspection.accounting import beyond, unexplained
from ...projections.inspection.cut_points import CutPoints
from ...projections.quality.causes import shown as shown_measure
from ...projections.rules.schema import STAYS
from ..terminal import say, table
from .citations import letter_meanings, letters_text, tag_title, tag_titles
from .common import BASES, caveats_of, sentence
from .staffing import print_staffing, staffing_data
from .summary import mixed_text, overall_text, why_and_next
from .trail import held_text, possible

KINDS = {"standard": "standard", "complaint": "complaint", "infection_control": "infection"}


def print_worksheet(sheet: Worksheet) -> None:
    rating = sheet.rating
    for note in filter(None, [last_published(rating), rating.unrated and missing_notes(rating)[0]]):
        say(note)
    _heading(sheet, "overall")
    say(overall_text(sheet), indent=2)
    for note in mark_notes(rating):
        say(note, indent=2)
    for domain, body in (
        ("inspection", _inspection),
        ("staffing", print_staffing),
        ("quality", _quality),
    ):
        _heading(sheet, domain)
        body(sheet)
        result = getattr(sheet, domain)
        exception = getattr(result, "exception", None)
        for note in (*filter(None, [exception]), *result.notes):
            say(sentence(note), indent=2)
        if not (exception or result.notes or rating.unrated) and (
            why := missing(rating).get(domain)
        ):
            say(f"No star: {why}.", indent=2)
        for text in [
            *(mixed_text(sheet) if domain == "quality" else ()),
            *next_text(sheet, domain),
        ]:
            say(text, indent=2)
    if caveats := caveats_of(sheet):
        print()
        say(" ".join(caveats))


def worksheet_data(sheet: Worksheet) -> dict[str, Any]:
    """The row of the ratings table, and the working under `worksheet`."""
    inspection = sheet.inspection._asdict()
    del inspection["placed"]
    working = {
        "overall": sheet.overall,
        "inspection": inspection
        | {"cut_points": sheet.cut_points, "unexplained": _unexplained(sheet)},
        "staffing": staffing_data(sheet),
        "quality": sheet.quality,
        "margins": margins(sheet),
        "unconfirmed": caveats_of(sheet),
        "notes": [*rating_notes(sheet.rating), *mixed_text(sheet)],
        "summary": why_and_next(sheet),
        "tags": tag_titles(line.tag for line in sheet.inspection.lines),
        "letters": letter_meanings(line.severity for line in sheet.inspection.lines),
    }
    return sheet.rating._asdict() | {"worksheet": working}


def _heading(sheet: Worksheet, domain: str) -> None:
    rating = sheet.rating
    count, published = getattr(rating, domain), getattr(rating, f"cms_{domain}")
    about = [] if domain == "overall" else [BASES[getattr(rating, f"{domain}_basis")]]
    if low := getattr(rating, f"{domain}_low", None):
        about.append(possible(low, getattr(rating, f"{domain}_high")))
    about += ["an estimate"] * (domain in ("overall", "inspection") and is_estimate(rating, domain))
    about += ["from part of the inputs"] * (domain == "overall" and is_partial(rating))
    value = "no rating" if count is None else plural(count, "star")
    if differs(rating, domain):
        about = ["as CMS published", f"ours: {value}", *about]
        value = plural(published, "star") if published else "no rating"
    elif published:
        taken = getattr(rating, f"{domain}_basis", None) == "estimated"
        about.append(f"CMS published {published}" + ", which is taken" * taken)
    print()
    say(f"{domain.upper()}: {value}" + (f" ({'; '.join(about)})" if about else ""), hang=2)
    stars = (domain, *STAYS) if domain == "quality" else (domain, f"rn_{domain}")
    for difference in differences(rating):
        if difference.star in stars:
            say(str(difference), indent=2)


def _inspection(sheet: Worksheet) -> None:
    result, cuts, rating = sheet.inspection, sheet.cut_points, sheet.rating
    if result.lines:
        rows = [
            [
                n.cycle if result.weight(n.cycle) else None,
                n.date,
                KINDS[n.kind],
                n.tag,
                n.severity,
                n.points,
                "; ".join(filter(None, [tag_title(n.tag), n.why])),
            ]
            for n in sorted(
                result.lines, key=lambda n: (n.cycle, -n.date.toordinal(), -n.points, n.tag)
            )
        ]
        table(["Cycle", "Date", "Survey", "Tag", "Sev", "Points", "About"], rows, indent=2)
        say(letters_text(line.severity for line in result.lines), indent=2, hang=2)
        print()
    if result.cycles:
        cycles = [
            [
                c.number,
                c.survey_date,
                c.points,
                c.revisits if c.revisits > 1 else "0-1",
                c.revisit_points,
                c.weight,
                thousandths(weighted(c.total, c.weight)),
            ]
            for c in result.cycles
        ]
        table(
            ["Cycle", "Standard survey", "Points", "Revisits", "Adding", "Weight", "Weighted"],
            cycles,
            indent=2,
        )
    for number, points in _unexplained(sheet).items():
        say(f"Unexplained: {beyond(number, points)}.", indent=2)
    if result.score is None:
        if result.basis == "computed" and result.notes:
            say(f"There is no score, as {MISSING['too_few_surveys']}.", indent=2)
        return
    published = rating.cms_inspection_score
    text = f"Score {result.score}" + (
        "" if published is None else f" (CMS published {published:.3f})"
    )
    if not cuts:
        say(
            f"{text}."
            + f" {sentence(MISSING['no_cut_points'])}" * bool(result.notes or rating.inspection),
            indent=2,
        )
        return
    say(f"{text}, {cuts.position(result.score)}.", indent=2)
    say(cut_points_text(cuts), indent=2)
    if cuts.brackets and rating.has("estimated_lines"):
        say(f"By those, {possible(*cuts.possible(result.score))}, before any cap.", indent=2)
    if rating.inspection_star == "opening":
        say(
            "The star is CMS's, taken as the opening star: the month before has no release.",
            indent=2,
        )
    if rating.held_against_cut_points:
        say(held_text(rating, cuts, placed=False), indent=2)
    if result.abuse_icon and (abuse := sheet.edition.inspection.abuse):
        why = ", ".join(f"{n.tag} at {n.severity} on {n.date}" for n in result.abuse_lines)
        ours = " CMS does not show the icon." * (rating.cms_abuse_icon is False)
        say(f"The abuse icon{why and f' ({why})'} caps the star at {abuse.cap}.{ours}", indent=2)


def _quality(sheet: Worksheet) -> None:
    result, rules = sheet.quality, sheet.edition.quality
    for stay in STAYS:
        name, scored = stay.replace("_", "-").capitalize(), getattr(result, stay)
        if not scored.lines:
            if scored.basis:
                carried = f"{scored.stars} ({BASES['published']})"
                few = "too few measures have enough cases"
                say(f"{name}: {carried if scored.basis == 'published' else few}.", indent=2)
            continue
        rows = [
            [
                rules.measures[n.measure].title,
                shown_measure(n, rules.measures[n.measure]) if n.value is not None else None,
                n.points,
                rules.measures[n.measure].points.most,
                n.why,
            ]
            for n in scored.lines
        ]
        table([name, "Value", "Points", "Of", ""], rows, indent=2)
        if scored.score is not None:
            total = sum(line.points for line in scored.lines)
            scaled = "" if scored.scale == 1 else f"{total} x {float(scored.scale):g} = "
            span = "" if scored.low == scored.high else f" ({scored.low} to {scored.high} possible)"
            published, got = getattr(sheet.rating, f"cms_{stay}"), star_text(sheet.rating, stay)
            taken = "CMS's, within the estimate" if is_taken(sheet.rating, stay) else None
            agrees = published and not differs(sheet.rating, stay)
            cms = f" ({taken or f'CMS published {published}'})" if agrees else ""
            say(f"{name} score {scaled}{scored.score}{span}; stars: {got}{cms}.", indent=2)
        print()
    if result.score is not None:
        scale = (
            f", rescaled to {sum(map(rules.most, STAYS))}" if rules.method == "quintiles" else ""
        )
        say(f"Score {result.score}{scale}.", indent=2)


def _unexplained(sheet: Worksheet) -> dict[int, int]:
    return unexplained(sheet.inspection) if sheet.inspection.placed else {}


def cut_points_text(cuts: CutPoints) -> str:
    lines = ", ".join(f"{5 - n} up to {limit}" for n, limit in enumerate(cuts.limits))
    known = ", ".join(f"{5 - n} ends at {bracket}" for n, bracket in enumerate(cuts.brackets))
    return f"Stars: {lines}; {cuts.provenance}." + f" CMS's stars show only that {known}." * bool(
        known
    )
