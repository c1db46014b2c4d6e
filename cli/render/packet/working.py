"""One month's working, before and after, row by row."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ....projections.appeals.evidence import Evidence
from ....projections.appeals.exhibit import weighed
from ....projections.arithmetic import thousandths, weighted
from ....projections.causes import listing, plural, sentence
from ....projections.explanation import wording
from ....projections.fold.rating import Worksheet
from ....projections.inspection.accounting import unexplained
from ....projections.inspection.cut_points import WORDS
from ....projections.inspection.lines import Line, survey_name
from ....projections.inspection.score import CycleScore
from ....projections.inspection.star import TAKEN
from ..citations import tag_title
from ..common import BASES
from .limits import provenance
from .words import month_name, reworded, star_count

MOST_ROWS = 22  # of citations; past that, a survey's unchanged ones share a row


class Cell(NamedTuple):
    figure: object
    note: str = ""


class Row(NamedTuple):
    label: str
    cells: list[Cell]
    about: str = ""
    is_total: bool = False

    @property
    def differs(self) -> bool:
        return len({cell.figure for cell in self.cells}) > 1


class Part(NamedTuple):
    title: str
    rows: list[Row]


def working(sheets: Sequence[Worksheet]) -> list[Part]:
    """A column for each sheet."""

    def row(label: str, cell: Callable[[Worksheet], Cell], is_total: bool = False) -> Row:
        return Row(label, [cell(sheet) for sheet in sheets], is_total=is_total)

    numbers = sorted({cycle.number for sheet in sheets for cycle in sheet.inspection.cycles})
    limits = [
        row(f"Highest score for {WORDS[5 - n]} stars", lambda sheet, n=n: _limit(sheet, n))  # type: ignore[misc]
        for n in range(4)
        if any(sheet.cut_points for sheet in sheets)
    ]
    score = row("Inspection score (lower is better)", _score, True)
    stars = [
        row("Staffing rating", lambda sheet: _domain(sheet, "staffing")),
        row("Quality measure rating", lambda sheet: _domain(sheet, "quality")),
        row("Overall rating", _overall, True),
    ]
    return [
        *(_cycle(sheets, number) for number in numbers),
        Part("From score to stars", [score, *limits, row("Health inspection rating", _star, True)]),
        Part("The overall rating", stars),
    ]


def _cycle(sheets: Sequence[Worksheet], number: int) -> Part:
    cycles = [next((c for c in s.inspection.cycles if c.number == number), None) for s in sheets]

    def row(label: str, cell: Callable[[CycleScore], Cell], is_total: bool = False) -> Row:
        return Row(label, [cell(c) if c else Cell(None) for c in cycles], is_total=is_total)

    rows = list(_citations(sheets, number))
    rest = [unexplained(sheet.inspection).get(number, 0) for sheet in sheets]
    if any(rest):
        label = "Points in CMS's total for the cycle that no citation in the record explains"
        rows.append(Row(label, list(map(Cell, rest))))
    if any(cycle and cycle.revisit_points for cycle in cycles):
        rows.append(row("Points for repeat revisits", _revisits))
    rows.append(row("Total, times the cycle's weight", _weighed, True))
    days = dict.fromkeys(str(c.survey_date) for c in cycles if c and c.survey_date)
    standard = f", with the standard survey of {' or '.join(days)}" if days else ""
    return Part(f"Cycle {number}{standard}", rows)


def _citations(sheets: Sequence[Worksheet], number: int) -> Iterator[Row]:
    columns = [{n.citation: n for n in weighed(s) if n.cycle == number} for s in sheets]
    lines = {key: line for column in reversed(columns) for key, line in column.items()}
    ordered = sorted(lines.values(), key=lambda n: (-n.date.toordinal(), n.kind, -n.points, n.tag))
    crowded = max(len(weighed(sheet)) for sheet in sheets) > MOST_ROWS
    for survey, cited in groupby(ordered, key=lambda line: line.survey):
        where, alike = survey_name(*survey), []
        for line in cited:
            cells = [_points(column.get(line.citation)) for column in columns]
            if crowded and len(set(cells)) == 1:
                alike.append(line)
            else:
                yield Row(f"{line.tag} {tag_title(line.tag)}", cells, where)
        if alike:
            each = [f"{n.tag} at {n.severity} ({n.points}{n.why and ', '}{n.why})" for n in alike]
            total = Cell(sum(line.points for line in alike))
            yield Row(
                f"{plural(len(alike), 'citation')} of the {where}",
                [total] * len(sheets),
                ", ".join(each),
            )


def _points(line: Line | None) -> Cell:
    if not line:
        return Cell(0, "left out")
    return Cell(line.points, ", ".join(filter(None, [f"at {line.severity}", line.why])))


def _revisits(cycle: CycleScore) -> Cell:
    return Cell(cycle.revisit_points, plural(cycle.revisits, "revisit") if cycle.revisits else "")


def _weighed(cycle: CycleScore) -> Cell:
    product = thousandths(weighted(cycle.total, cycle.weight))
    return Cell(product, f"{cycle.total} \N{MULTIPLICATION SIGN} {cycle.weight} =")


def _score(sheet: Worksheet) -> Cell:
    parts = [str(_weighed(cycle).figure) for cycle in sheet.inspection.cycles]
    return Cell(sheet.inspection.score, f"{' + '.join(parts)} =" * (len(parts) > 1))


def _limit(sheet: Worksheet, index: int) -> Cell:
    cuts = sheet.cut_points
    return Cell(cuts.limits[index], "estimated" * cuts.estimated) if cuts else Cell(None)


def _star(sheet: Worksheet) -> Cell:
    rating = sheet.rating
    how = "CMS's own" if rating.inspection_star in TAKEN else "by the cut points"
    if rating.inspection_star == "held" and rating.inspection_since:
        how = f"held since {month_name(rating.inspection_since)}"
    if rating.inspection != rating.inspection_uncapped:
        how = "capped by the abuse icon"
    return Cell(star_count(rating.inspection), how if rating.inspection else "")


def _domain(sheet: Worksheet, domain: str) -> Cell:
    basis = BASES[getattr(sheet.rating, f"{domain}_basis")]
    return Cell(star_count(getattr(sheet.rating, domain)), "" if basis == "computed" else basis)


def _overall(sheet: Worksheet) -> Cell:
    return Cell(star_count(sheet.rating.overall), "; ".join(step.text for step in sheet.overall))


def remarks(evidence: Evidence, sheets: Sequence[Worksheet]) -> Iterator[str]:
    """What a reader with a calculator needs besides."""
    before, after = sheets[0], sheets[-1]
    if (theirs := before.rating.cms_inspection_score) is not None:
        same = theirs == before.rating.inspection_score
        yield f"CMS published a score of {theirs:.3f}" + (
            ", which this working reproduces." if same else ", which this working does not give."
        )
    if (cuts := after.cut_points) and (score := after.inspection.score) is not None:
        source = provenance(evidence, cuts).partition(";")[0]
        yield f"A score of {score} is {cuts.position(score)}. The cut points are {source}."
        if before.cut_points and before.cut_points.limits != cuts.limits:
            yield "They move with the restated scores, of which the facility's own is one."
        if cuts.brackets and after.rating.has("estimated_lines"):
            fewest, most = cuts.possible(score)
            ends = listing([f"{WORDS[5 - n]} stars at {b}" for n, b in enumerate(cuts.brackets)])
            earned = star_count(most) if fewest == most else f"from {fewest} to {most} stars"
            yield (
                f"CMS's own stars and scores put the end of {ends}. Anywhere within those ranges, "
                f"{score} earns {earned}."
            )
    if any(sheet.rating.inspection_star == "held" for sheet in sheets):
        yield "CMS holds a star until the facility's own score changes, wherever the cut points go."
    for sheet in sheets:
        if sheet.inspection.abuse_icon and (abuse := sheet.edition.inspection.abuse):
            why = ", ".join(
                f"{n.tag} at {n.severity} on {n.date}" for n in sheet.inspection.abuse_lines
            )
            cap = star_count(abuse.cap)
            yield f"The abuse icon{why and f' ({why})'} caps the inspection rating at {cap}."
        yield from (reworded(sentence(note)) for note in sheet.inspection.notes)
    yield from map(reworded, wording.missing_notes(after.rating)[:1] * bool(after.rating.unrated))
