"""From the domains' results to the flat row of the ratings table."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from operator import attrgetter
from typing import Any

from ...events.months import first_day, refresh_of
from ...events.release import Published
from ..arithmetic import half_up
from ..facts.context import Context
from ..facts.record import Record
from ..inspection.cut_points import CmsStar, CutPoints
from ..inspection.score import InspectionScore
from ..inspection.star import Star
from ..quality.score import QualityScore
from ..rules import Edition
from ..staffing.score import StaffingScore
from .marks import missing
from .rating import STARS, Rating

OURS = ("computed", "estimated")
FIFTH_PLACE = Decimal("0.00001")

_SILENCE = Published(ccn="", date=first_day("2000-01"), covers=frozenset())


def to_row(
    record: Record,
    context: Context,
    overall: int | None,
    star: Star,
    cuts: CutPoints | None,
    inspection: InspectionScore,
    staffing: StaffingScore,
    quality: QualityScore,
    unrated: str | None,
    marks: str | None,
    last: CmsStar | None,
) -> Rating:
    long, short, hours, score = (
        quality.long_stay,
        quality.short_stay,
        staffing.reported,
        inspection.score,
    )
    cms = record.published.event if record.published else _SILENCE
    if cms.known_on != first_day(context.month):
        cms = _SILENCE
    starred = record.last_release.get("inspection") or record.last_release.get("overall")
    latest = starred.event if starred else _SILENCE
    row = Rating(
        ccn=record.ccn,
        name=record.name,
        state=record.state,
        refresh=context.month,
        overall=overall,
        inspection=star.stars,
        staffing=staffing.stars,
        quality=quality.stars,
        long_stay=long.stars,
        short_stay=short.stars,
        inspection_score=None if score is None else float(score),
        staffing_score=staffing.score,
        quality_score=None if quality.score is None else _number(quality.score),
        abuse_icon=inspection.abuse_icon,
        rn_hprd=_hours(hours.rn),
        total_hprd=_hours(hours.total),
        weekend_hprd=_hours(hours.weekend),
        inspection_basis="published" if star.how == "published" else inspection.basis,
        staffing_basis=staffing.basis,
        quality_basis=quality.basis,
        long_stay_basis=long.basis,
        short_stay_basis=short.basis,
        long_stay_score=long.score,
        short_stay_score=short.score,
        rn_staffing=staffing.rn_stars,
        staffing_low=staffing.low,
        staffing_high=staffing.high,
        quality_low=quality.low,
        quality_high=quality.high,
        inspection_star=star.how,
        inspection_since=star.since,
        inspection_uncapped=star.uncapped,
        inspection_by_cut_points=cuts.stars(score) if cuts and score is not None else None,
        special_focus=record.special_focus,
        unrated=unrated,
        unconfirmed=_unconfirmed(
            context.edition, inspection.basis, staffing.basis, long.basis, short.basis
        ),
        chain=record.chain,
        chain_id=record.chain_id,
        in_release=cms is not _SILENCE,
        cms_overall=cms.overall,
        cms_inspection=cms.inspection,
        cms_staffing=cms.staffing,
        cms_quality=cms.quality,
        cms_long_stay=cms.long_stay,
        cms_short_stay=cms.short_stay,
        cms_rn_staffing=cms.rn_staffing,
        cms_inspection_score=None if cms.score is None else float(cms.score),
        cms_abuse_icon=cms.abuse_icon,
        projected=cms is _SILENCE and context.month > context.last_release,
        cut_points_basis=cuts.footing if cuts and score is not None else None,
        marks=marks,
        missing=None
        if overall and staffing.stars and quality.stars
        else missing(unrated, star, inspection, staffing, quality),
        last_cms_refresh=refresh_of(latest.known_on) if starred else None,
        last_cms_overall=latest.overall,
        last_cms_inspection=latest.inspection,
        last_cms_staffing=latest.staffing,
        last_cms_quality=latest.quality,
        last_cms_score=float(last.score) if last and last.score is not None else None,
        last_cms_abuse_icon=latest.abuse_icon,
    )
    if unrated:
        row = row._replace(**_WITHHELD)
    if cms is _SILENCE or _stars(row) == _stars(cms):
        return row
    return row._replace(differs=differing(_stars(row), cms))


_stars = attrgetter(*STARS)


def differing(stars: Sequence[int | None], cms: Published) -> str | None:
    """Where CMS rates the home and withholds one star, a star of ours differs too."""
    return (
        " ".join(
            name
            for name, ours, theirs in zip(STARS, stars, _stars(cms), strict=True)
            if ours != theirs and (theirs or (name in cms.covers and _is_rated(cms)))
        )
        or None
    )


def _is_rated(cms: Published) -> bool:
    """A file whose star columns are all blank says nothing of them."""
    return bool(cms.overall or cms.too_new)


_WITHHELD: dict[str, Any] = dict.fromkeys(
    (
        *("staffing", "quality", "long_stay", "short_stay", "rn_staffing"),
        *("staffing_low", "staffing_high", "quality_low", "quality_high"),
    )
)


@cache
def _unconfirmed(
    edition: Edition, inspection: str | None, staffing: str | None, *stays: str | None
) -> str | None:
    """The domains that were worked out here from tables that no guide at hand confirms."""
    bases = {"inspection": [inspection], "staffing": [staffing], "quality": stays}
    return " ".join(d for d in edition.caveats if any(b in OURS for b in bases[d])) or None


def _number(value: Decimal) -> float:
    return int(value) if value == int(value) else float(value)


def _hours(value: Decimal | None) -> float | None:
    return None if value is None else float(half_up(value, FIFTH_PLACE))
