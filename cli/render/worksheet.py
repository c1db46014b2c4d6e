"""One rating with all its arithmetic."""

from collections.abc import Iterable
from typing import Any

from ...projections.arithmetic import thousandths, weighted
from ...projections.explanation.levers import Margin, margins
from ...projections.fold.rating import Worksheet
from ...projections.quality.causes import shown as shown_measure
from ...projections.rules.schema import STAYS
from ..terminal import say, table
from .common import BASES, UNRATED, sentence, stars, unconfirmed
from .staffing import print_staffing, staffing_data
from .trail import held_text, possible

KINDS = {"standard": "standard", "complaint": "complaint", "infection_control": "infection"}


def print_worksheet(sheet: Worksheet) -> None:
    rating = sheet.rating
    if rating.unrated:
        say(UNRATED[rating.unrated])
    _heading(sheet, "overall")
    steps = "; ".join(step.text for step in sheet.overall)
    say(
        f"{steps.capitalize()}." if steps else "There is none without an inspection star.", indent=2
    )
    near = margins(sheet)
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
        _margins(margin for margin in near if margin.domain == domain)
    if caveats := unconfirmed([rating], sheet.edition.caveats):
        print()
        say(" ".join(caveats))


def worksheet_data(sheet: Worksheet) -> dict[str, Any]:
    """The row of the ratings table, and the working under `worksheet`."""
    inspection = sheet.inspection._asdict()
    del inspection["placed"]
    working = {
        "overall": sheet.overall,
        "inspection": inspection | {"cut_points": sheet.cut_points},
        "staffing": staffing_data(sheet),
        "quality": sheet.quality,
        "margins": margins(sheet),
        "unconfirmed": unconfirmed([sheet.rating], sheet.edition.caveats),
    }
    return sheet.rating._asdict() | {"worksheet": working}


def _heading(sheet: Worksheet, domain: str) -> None:
    rating = sheet.rating
    count, published = getattr(rating, domain), getattr(rating, f"cms_{domain}")
    about = [] if domain == "overall" else [BASES[getattr(rating, f"{domain}_basis")]]
    if low := getattr(rating, f"{domain}_low", None):
        about.append(possible(low, getattr(rating, f"{domain}_high")))
    about += [f"CMS published {published}"] if published else []
    value = "no rating" if count is None else f"{count} star{'s' * (count > 1)}"
    print()
    say(f"{domain.upper()}: {value}" + (f" ({'; '.join(about)})" if about else ""), hang=2)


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
                n.why,
            ]
            for n in sorted(
                result.lines, key=lambda n: (n.cycle, -n.date.toordinal(), -n.points, n.tag)
            )
        ]
        table(["Cycle", "Date", "Survey", "Tag", "Sev", "Points", ""], rows, indent=2)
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
    if result.score is None:
        if result.basis == "computed":
            say("There is no score, as fewer than two standard surveys are known.", indent=2)
        return
    published = rating.cms_inspection_score
    text = f"Score {result.score}" + (
        "" if published is None else f" (CMS published {published:.3f})"
    )
    if not cuts:
        say(
            f"{text}. The ledger has too few homes to set cut points; "
            "CMS's HlthInspecCutpointsState file would supply them.",
            indent=2,
        )
        return
    say(f"{text}, {cuts.position(result.score)}.", indent=2)
    lines = ", ".join(f"{5 - n} up to {limit}" for n, limit in enumerate(cuts.limits))
    say(f"Stars: {lines}; {cuts.provenance}.", indent=2)
    if rating.inspection_star == "opening":
        say(
            "The star is CMS's, taken as the opening star: the month before has no release.",
            indent=2,
        )
    if rating.held_against_cut_points:
        say(held_text(rating, None), indent=2)
    if result.abuse_icon and (abuse := sheet.edition.inspection.abuse):
        why = ", ".join(f"{n.tag} at {n.severity} on {n.date}" for n in result.abuse_lines)
        say(f"The abuse icon{why and f' ({why})'} caps the star at {abuse.cap}.", indent=2)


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
            published = getattr(sheet.rating, f"cms_{stay}")
            cms = f" (CMS published {published})" if published else ""
            got = stars(getattr(sheet.rating, stay))
            say(f"{name} score {scaled}{scored.score}{span}; stars: {got}{cms}.", indent=2)
        print()
    if result.score is not None:
        scale = (
            f", rescaled to {sum(map(rules.most, STAYS))}" if rules.method == "quintiles" else ""
        )
        say(f"Score {result.score}{scale}.", indent=2)


def _margins(near: Iterable[Margin]) -> None:
    steps = [f"{m.stars} star{'s' * (m.stars > 1)} at {m.score} ({m.change:+})" for m in near]
    if steps:
        say(f"Next: {'; '.join(steps)}.", indent=2)
