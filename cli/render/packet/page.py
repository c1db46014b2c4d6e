"""A packet as a page. It holds no clock time, so the same log gives the same bytes."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ....events.months import Month, span
from ....ledger.questions.packet import Packet
from ....projections.arithmetic import thousandths, weighted
from ....projections.explanation import wording
from ....projections.explanation.trail import Trail
from ....projections.rules import Rule
from ....projections.rules.edition import DOMAIN_SECTIONS
from ...terminal import inert
from .. import citations, common, trail
from ..events import gist
from .charts import Series, score_chart, star_chart


def render(packet: Packet) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_shown,
    )
    explanation, known, restated = packet.explanation, packet.as_known, packet.restated
    months = span(known.ratings[0].refresh, known.ratings[-1].refresh)
    again = {rating.refresh: rating for rating in restated.ratings}
    pairs = [(rating, again.get(rating.refresh)) for rating in known.ratings]
    moved = [old.refresh for old, new in pairs if new and old.stars != new.stars]
    lines = [*packet.sheet.inspection.lines, *(line for line, _, _ in packet.earlier_lines)]

    def both(column: str) -> tuple[Series, Series]:
        return _series(known, column), _series(restated, column)

    return environment.get_template("packet.html").render(
        packet=packet,
        rating=packet.sheet.rating,
        month=explanation.refresh,
        pairs=pairs,
        moved=moved,
        charts=[
            star_chart("Overall stars", months, *both("overall")),
            star_chart("Inspection stars", months, *both("inspection")),
            score_chart(months, *both("inspection_score"), known.cut_points),
        ],
        sources={seq: row.source for seq, row in explanation.events.items()},
        files=dict.fromkeys((row.file, row.digest) for row in packet.events if row.digest),
        rules=list(_rules(packet)),
        weigh=lambda points, weight: thousandths(weighted(points, weight)),
        common=common,
        words=trail,
        wording=wording,
        citations=citations,
        letters=citations.letters_text(line.severity for line in lines),
        gist=gist,
    )


def _shown(value: object) -> object:
    if value is None:
        return "\N{EN DASH}"
    return inert(value) if type(value) is str else value


def _series(found: Trail, column: str) -> Series:
    return {rating.refresh: getattr(rating, column) for rating in found.ratings}


def _rules(packet: Packet) -> Iterator[dict[str, Any]]:
    """For each domain, the runs of months with the same sources and the same doubt."""
    for domain, sections in DOMAIN_SECTIONS.items():

        def footing(
            month: Month, domain: str = domain, sections: tuple[str, ...] = sections
        ) -> tuple[list[str], str | None]:
            edition = packet.editions[month]
            rules: list[Rule] = sorted(edition.of(*sections), key=lambda rule: rule.since)
            return list(dict.fromkeys(rule.document for rule in rules)), edition.caveats.get(domain)

        for (sources, doubt), run in groupby(packet.editions, key=footing):
            months = list(run)
            yield {
                "domain": domain,
                "first": months[0],
                "last": months[-1],
                "sources": sources,
                "doubt": doubt,
            }
