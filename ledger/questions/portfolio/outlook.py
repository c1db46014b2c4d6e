"""One home of a portfolio: as a flat row, and in sentences."""

from typing import Any, NamedTuple

from ....projections.appeals.deadlines import Deadline
from ....projections.causes import listing, plural
from ....projections.explanation.margins import Margin
from ....projections.explanation.wording import differs
from ....projections.fold.rating import DOMAINS, Rating
from ....projections.outlook.ageing import Ageing, SurveyDue
from ....projections.outlook.budget import Budget
from ....projections.outlook.risk import Risk, points_text
from ....projections.outlook.standing import Standing
from ...store.details import Details
from .moves import Move

_DETAILS = Details._fields[: Details._fields.index("penalties")]
COLUMNS = (
    *Rating._fields,
    *("risk", "risk_reasons", "next_survey_budget", "next_star_budget", "last_survey_points"),
    *("budget_note", "last_change_refresh", "last_change", "last_change_cause"),
    *(f"{domain}_to_{way}" for domain in DOMAINS for way in ("lose", "gain")),
    *("hold", "ages_next", "ages_next_change", "last_standard_survey", "survey_due"),
    *("survey_overdue_days", *Standing._fields, *_DETAILS, "owners"),
    *("next_deadline", "next_deadline_step"),
)


class Outlook(NamedTuple):
    rating: Rating
    risk: Risk
    details: Details
    last_change: Move | None
    margins: list[Margin]
    budget: Budget
    hold: str | None  # why the inspection star is not the one that its score is cut to
    ageing: Ageing | None
    survey: SurveyDue | None
    standing: Standing
    deadline: Deadline | None = None  # the next that the home must meet in an appeal

    def margin(self, domain: str, gain: bool) -> Margin | None:
        now = getattr(self.rating, domain)
        return next(
            (m for m in self.margins if m.domain == domain and (m.stars > now) == gain), None
        )

    def row(self) -> dict[str, Any]:
        move, ageing, budget = self.last_change, self.ageing, self.budget
        margins = [self.margin(domain, gain) for domain in DOMAINS for gain in (False, True)]
        values = (
            *self.rating,
            *(self.risk.label, " ".join(self.risk.reasons) or None),
            *(budget.keep, budget.gain, budget.last, budget.text),
            *((move.refresh, move.text, move.cause) if move else [None] * 3),
            *(margin and float(abs(margin.change)) for margin in margins),
            *(self.hold, ageing and ageing.refresh, ageing and float(ageing.change)),
            *(self.survey[:3] if self.survey else [None] * 3),
            *self.standing,
            *self.details[: len(_DETAILS)],
            "; ".join(self._owners()) or None,
            *((self.deadline.due, self.deadline.step) if self.deadline else [None] * 2),
        )
        return dict(zip(COLUMNS, values, strict=True))

    def facts(self) -> list[tuple[str, str]]:
        """Headings and sentences, for whatever is known."""
        move, state = self.last_change, self.rating.state
        told = {
            "Next deadline": self.deadline and f"{self.deadline.due}: {self.deadline.what}.",
            "Last change": move and f"In {move.refresh}, {move.text}: {move.cause}.",
            "Margins": " ".join(filter(None, map(self._margins_text, DOMAINS))),
            "Held or capped": self.hold,
            "Next survey": self.budget.text,
            "Standard survey": self.survey and self.survey.text,
            "Ages next": self.ageing and self.ageing.text,
            "Fines": self._fines_text(),
            "Standing": self.standing.text(state),
            "Special Focus": self.standing.focus_text(state),
            "Owners": listing(self._owners(), most=4),
        }
        return [(heading, text) for heading, text in told.items() if text]

    def _owners(self) -> list[str]:
        return list(dict.fromkeys(owner.name for owner in self.details.owners))

    def _margins_text(self, domain: str) -> str | None:
        steps = [
            f"{plural(m.stars, 'star')} "
            + ("at any change of score" if m.held else f"with {points_text(m.change)}")
            + ("" if m.held else " more" if m.change > 0 else " fewer")
            for m in self.margins
            if m.domain == domain
        ]
        ours = " (ours, not CMS's star)" * differs(self.rating, domain)
        return f"{domain.capitalize()}{ours}: {'; '.join(steps)}." if steps else None

    def _fines_text(self) -> str | None:
        found = self.details
        if found.fines is None:
            return None
        count = f" ({plural(found.fine_count, 'fine')})" if found.fine_count else ""
        told = [f"${found.fines:,.0f}{count}" if found.fines else "No fines"]
        told += [plural(found.denials, "payment denial")] if found.denials else []
        return f"{listing(told)} in the three years to {found.fines_as_of}."
