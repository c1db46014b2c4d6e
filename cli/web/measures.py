"""Staffing and quality measures as rows: the value, its points, its next cut, and the state's."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from ...projections.explanation.margins import quality_bands
from ...projections.fold.rating import Worksheet
from ...projections.rules.bands import Bands
from ...projections.rules.schema import STAFFING_MEASURES, Measure, Stay
from .charts import Gauge, band_gauge, inspection_gauge
from .words import fixed


class Row(NamedTuple):
    key: str
    title: str
    value: Decimal | None  # these three are in CMS's published units
    next_cut: Decimal | None
    average: Decimal | None
    unit: str
    points: int | None
    next_points: int | None
    most: int
    gauge: Gauge | None
    why: str
    per: str = ""

    def text(self, value: Decimal | None) -> str:
        """To the decimals of the measure's cuts, so that a value is seen on its side of them."""
        places = -int(self.value.as_tuple().exponent) if self.value is not None else 2
        return fixed(value, max(places, 0)) + self.unit * (value is not None)


def staffing_rows(sheet: Worksheet) -> Iterator[Row]:
    rules = sheet.edition.staffing
    for key, value, points, most, why in sheet.staffing.lines:
        bands = getattr(rules, key if rules.method == "points" else key.replace("hours", "stars"))
        gauge = band_gauge(bands, value) if bands and value is not None and not why else None
        better, cut = _next(bands, points) if gauge else (None, None)
        unit = "%" * key.endswith("turnover")
        title = STAFFING_MEASURES[key]
        yield Row(key, title, value, cut, None, unit, points, better, most, gauge, why)


def quality_rows(sheet: Worksheet, stay: Stay, averages: Mapping[str, Decimal]) -> Iterator[Row]:
    rules = sheet.edition.quality
    for line in getattr(sheet.quality, stay).lines:
        measure = rules.measures[line.measure]
        codes = (line.measure, *reversed(measure.codes))
        average = next((averages[code] for code in codes if code in averages), None)
        gauge, better, cut = None, None, None
        # Under the method of 2008 a state may have cuts of its own.
        if line.value is not None and rules.method == "points":
            beside = None if average is None else measure.as_scored(average)
            gauge = band_gauge(measure.points, line.value, beside)
            better, cut = (None, None) if line.why else _next(measure.points, line.points)
        yield Row(
            line.measure,
            measure.title,
            _published(line.value, measure),
            _published(cut, measure),
            average,
            "" if measure.per_1000_days else "%",
            line.points,
            better,
            measure.points.most,
            gauge,
            line.why,
            "per 1,000 days" * measure.per_1000_days,
        )


def star_gauges(sheet: Worksheet) -> dict[str, Gauge]:
    """For each domain whose star is cut from a score."""
    inspection, staffing, quality, found = sheet.inspection, sheet.staffing, sheet.quality, {}
    if sheet.rating.unrated:
        return {}
    if sheet.cut_points and inspection.score is not None:
        found["inspection"] = inspection_gauge(sheet.cut_points, inspection.score)
    if (bands := sheet.edition.staffing.stars) and staffing.score and not staffing.exception:
        found["staffing"] = band_gauge(bands, staffing.score)
    if quality.score is not None and not quality.exception and quality.basis != "published":
        found["quality"] = band_gauge(quality_bands(sheet), quality.score)
    # Where CMS's star stands in for an estimate, the estimate's own would only mislead.
    return {
        domain: gauge
        for domain, gauge in found.items()
        if domain == "inspection" or gauge.reached == getattr(sheet.rating, domain)
    }


def _next(bands: Bands, points: int | None) -> tuple[int | None, Decimal | None]:
    awarded = points is not None and any(row.award == points for row in bands.rows)
    return (bands.reach(points or 0, better=True) if awarded else None) or (None, None)


def _published(value: Decimal | None, measure: Measure) -> Decimal | None:
    return value if value is None or measure.per_1000_days else value.scaleb(2)
