"""An exhibit as a page. It is made from its evidence alone, which so gives the same bytes."""

import re
import shlex
from functools import cache
from pathlib import Path

from jinja2 import Environment

from ....events.months import refresh_of, span
from ....events.states import STATE_NAMES
from ....ledger.questions.evidence.bundle import fingerprint, members
from ....ledger.questions.packet import Packet
from ....ledger.store.rulebooks import digest_of
from ....projections.appeals.evidence import Heading
from ....projections.appeals.exhibit import Exhibit, weighed
from ....projections.explanation import wording
from .. import citations, common, trail
from ..html import templates_in
from . import appendix, story, words
from .charts import Chart, Series, score_chart, star_chart
from .limits import limits
from .working import remarks, working

MOST_MONTHS = 18  # in the body; a longer table goes to the appendix
MOST_RUNS = 4  # on the first page


def exhibit_bytes(packet: Packet) -> bytes:
    """The file that `report` writes, for a result of `Ledger.report`."""
    return as_bytes(render(packet))


def as_bytes(page: str) -> bytes:
    return page.encode("ascii", "xmlcharrefreplace")


def render(packet: Packet) -> str:
    assert packet.exhibit, "a packet from Ledger.report has one"
    return page_of(packet.exhibit)


def page_of(exhibit: Exhibit) -> str:
    evidence, focus, months = exhibit.evidence, exhibit.focus, exhibit.months
    compared = any(month.is_moved or month.is_rescored for month in months)
    compared |= any(citation.is_altered for citation in exhibit.case.told)
    counted = focus.is_moved or focus.month not in exhibit.uncounted
    sheets = [focus.before, *([focus.after] if compared and counted and focus.after else [])]
    letters = (line.severity for sheet in sheets for line in weighed(sheet))
    events, left_out = appendix.events(exhibit)
    template = _environment().get_template("packet.html")
    return template.render(
        exhibit=exhibit,
        heading=evidence.heading,
        brief=evidence.heading.brief,
        case=exhibit.case,
        focus=focus,
        home=months[-1].before.rating,
        compared=compared,
        restated="In the scenario" if exhibit.case.is_scenario else "Restated",
        limits=list(limits(exhibit)),
        runs=story.runs(months),
        unscored=story.unscored(exhibit),
        most_runs=MOST_RUNS,
        is_long=len(months) > MOST_MONTHS,
        sheets=sheets,
        working=working(sheets),
        remarks=list(dict.fromkeys(remarks(evidence, sheets))),
        letters=citations.letters_text(letters),
        charts=_charts(exhibit, compared),
        events=events,
        left_out=left_out,
        files=appendix.files(exhibit, (fact for fact, _ in events)),
        fingerprint=fingerprint(members(evidence)),
        rules_digest=digest_of(evidence.rules),
        command=_command(evidence.heading),
    )


@cache
def _environment() -> Environment:
    environment = templates_in(Path(__file__).parent, missing="\N{EN DASH}")
    environment.filters["outcome"] = story.outcome
    environment.globals.update(
        appendix=appendix,
        common=common,
        story=story,
        trail=trail,
        wording=wording,
        words=words,
        states=STATE_NAMES,
        refresh_of=refresh_of,
    )
    return environment


def _charts(exhibit: Exhibit, compared: bool) -> list[Chart]:
    months = span(exhibit.months[0].month, exhibit.months[-1].month)
    if len(months) < 2:
        return []
    before = [month.before for month in exhibit.months]
    counted = [m for m in exhibit.months if m.is_moved or m.month not in exhibit.uncounted]
    after = [month.after for month in counted if month.after and compared]

    def both(column: str) -> tuple[Series, Series]:
        lead = wording.leading if column in wording.FOUR else getattr
        return (
            {sheet.rating.refresh: lead(sheet.rating, column) for sheet in before},
            {sheet.rating.refresh: getattr(sheet.rating, column) for sheet in after},
        )

    cuts = {sheet.rating.refresh: sheet.cut_points for sheet in before if sheet.cut_points}
    return [
        star_chart("Overall stars", months, *both("overall")),
        star_chart("Health inspection stars", months, *both("inspection")),
        score_chart(months, *both("inspection_score"), cuts),
    ]


def _command(heading: Heading) -> str:
    brief = heading.brief
    options = [
        ("--from", brief.since),
        ("--as-of", heading.month),
        ("--citation", brief.citation),
        *(("--downgrade" if named.letter else "--delete", named) for named in brief.assumed),
        ("--preparer", brief.preparer),
        ("--matter", brief.matter),
        ("--date", brief.dated),
        ("--log-head", heading.head),
        ("--pin", heading.pin),
    ]
    flags = ["--notes"] * brief.notes + ["--all-citations"] * brief.all_citations
    given = (f"{name} {_quoted(str(value))}" for name, value in options if value)
    return " ".join(["fivestar report", heading.ccn, *given, *flags])


def _quoted(text: str) -> str:
    """In double quotes where they are safe, as Windows knows no others."""
    if shlex.quote(text) == text or re.search(r'["$`\\!]', text):
        return shlex.quote(text)
    return f'"{text}"'
