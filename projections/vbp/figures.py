"""What the ledger holds for Five-Star, as figures that can stand in for a year's own."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from ...events.months import Month, month_of, refresh_of, shift, span
from ...events.quality import QmRefresh
from ...events.vbp import Year
from ..facts.context import Context
from ..facts.record import Record
from ..staffing.gather import gather
from ..staffing.inputs import StaffingInputs
from .measures import Figure
from .rules import StandIns

CASE_MIX_RN, CASE_MIX_TOTAL = "case_mix_rn", "case_mix_total"
_FEWEST_CASES = 20


def refreshes_of(year: Year, rules: StandIns) -> list[Month]:
    """Those whose figures belong to a year: CMS publishes them some months after the care."""
    return span(*(shift(month_of(day), rules.lag_months) for day in (year.first, year.last)))


def staffing_of(record: Record, context: Context | None) -> StaffingInputs:
    """As published or entered; or, in a `context`, as worked out from the home's own PBJ files."""
    if context and context.edition.staffing.hours_from != "oscar":
        return gather(record, context, context.edition)
    hours, turnover = record.staffing.hours, record.staffing.turnover
    return StaffingInputs(
        hours.event if hours else None,
        turnover.event if turnover else None,
        hours_events=(hours.seq,) if hours else (),
        turnover_events=(turnover.seq,) if turnover else (),
    )


def hours_figures(inputs: StaffingInputs) -> Iterator[tuple[str, Figure]]:
    if not (hours := inputs.hours) or hours.excluded:
        return
    total, aide = hours.reported.total, hours.aide
    for code, value in (
        ("rn_hours", hours.reported.rn),
        ("licensed_hours", None if total is None or aide is None else total - aide),
        ("aide_hours", aide),
        (CASE_MIX_RN, hours.case_mix.rn or None),
        (CASE_MIX_TOTAL, hours.case_mix.total or None),
    ):
        if value is not None:
            yield code, Figure(Fraction(value), "PBJ hours", inputs.hours_events)


def turnover_figures(inputs: StaffingInputs) -> Iterator[tuple[str, Figure]]:
    if inputs.turnover and (total := inputs.turnover.total) is not None:
        yield "turnover", Figure(Fraction(total), "PBJ nurse turnover", inputs.turnover_events)


def quality_figures(record: Record, since: Month, rules: StandIns) -> Iterator[tuple[str, Figure]]:
    """Of each measure's Five-Star codes, the first that has a value."""
    values: dict[str, tuple[Decimal, int]] = {
        code: (value, seq)
        for code, (seq, event) in record.quality.sources.items()
        if refresh_of(event.known_on) >= since and (value := _value(event, code)) is not None
    }
    for measure, codes in rules.measures.items():
        if code := next((code for code in codes if code in values), None):
            value, seq = values[code]
            per = 10 if measure == "long_stay_rate" else 1  # CMS's is in 1,000 days
            yield measure, Figure(Fraction(value) / per, f"Five-Star measure {code}", (seq,))


def _value(event: QmRefresh, code: str) -> Decimal | None:
    """A final value, or that of a year's quarters if they have cases enough for Five-Star.

    A home's preview of its own measures is not adjusted as CMS's are, so it is passed over.
    """
    if (value := event.values.get(code)) is not None or event.preview:
        return value
    # A quarter that is there twice has been revised.
    latest = {s.quarter or at: s for at, s in enumerate(event.quarters.get(code, ()))}
    samples = list(latest.values())[-4:]
    if (cases := sum(sample.denominator for sample in samples)) < _FEWEST_CASES:
        return None
    return Decimal(sum(s.value * s.denominator for s in samples if s.value)) / cases
