"""An edition: the rules in force at one refresh, each with its source."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

import attrs
import cattrs

from ...events.months import Month
from .bands import Bands
from .schema import BadRule, InspectionRules, Measure, OverallRules, QualityRules, StaffingRules
from .submissions import SubmissionRules

T = TypeVar("T")

SECTIONS: dict[str, type] = {
    "inspection": InspectionRules,
    "staffing": StaffingRules,
    "submissions": SubmissionRules,
    "quality": QualityRules,
    "measures": Measure,
    "overall": OverallRules,
}
DOMAIN_SECTIONS = {
    "inspection": ("inspection",),
    "staffing": ("staffing", "submissions"),
    "quality": ("quality", "measures"),
    "overall": ("overall",),
}

Standing: TypeAlias = Literal["guide", "data", "second-hand", "estimated"]
CONFIRMED = ("guide", "data")  # read in a CMS document, or borne out by CMS's figures


class Rule(NamedTuple):
    section: str
    name: str
    value: Any  # as written; None where a rule has lapsed
    since: Month
    source: str
    change: str | None = None  # what was new about it, in words
    unconfirmed: str | None = None  # why, if so
    event: int | None = None  # the user's edition that set it
    standing: Standing = "guide"
    fitted_on: Month | None = None  # the release that it was worked out from

    @property
    def key(self) -> str:
        return f"{self.section}.{self.name}"

    @property
    def document(self) -> str:
        """The source, without the table in it or any remark."""
        return re.split(r", Table|[;:]", self.source)[0] if self.event is None else self.source


class Edition:
    """Each domain's rules are one object for as long as their values stay the same."""

    def __init__(self, rules: Mapping[str, Rule], caveats: Mapping[str, str]) -> None:
        self.rules = rules
        self.caveats = caveats  # by domain: why its tables are unconfirmed

    @cached_property
    def inspection(self) -> InspectionRules:
        return self._section("inspection", InspectionRules)

    @cached_property
    def staffing(self) -> StaffingRules:
        return self._section("staffing", StaffingRules)

    @cached_property
    def submissions(self) -> SubmissionRules:
        return self._section("submissions", SubmissionRules)

    @cached_property
    def quality(self) -> QualityRules:
        measures = {rule.name: _typed(rule, Measure) for rule in self.of("measures")}
        return self._section("quality", QualityRules, measures=measures)

    @cached_property
    def overall(self) -> OverallRules:
        return self._section("overall", OverallRules)

    @cached_property
    def needs_all_homes(self) -> bool:
        """Whether staffing or quality depends on other homes, as inspection stars always do."""
        return bool(
            self.rules["quality.method"].value == "quintiles"
            or self.rules["staffing.hours_from"].value == "oscar"
        )

    def fitted_on(self, month: Month) -> frozenset[str]:
        """The domains whose tables were fitted to this release, and so cannot be checked on it."""
        return frozenset(
            domain
            for domain, sections in DOMAIN_SECTIONS.items()
            if any(rule.fitted_on == month for rule in self.of(*sections))
        )

    def of(self, *sections: str) -> list[Rule]:
        return [r for r in self.rules.values() if r.section in sections and r.value is not None]

    def changed_from(
        self, other: "Edition", *sections: str
    ) -> list[tuple[Rule | None, Rule | None]]:
        """The rules that differ: the other edition's, and this one's."""
        pairs = [
            (other.rules.get(key), self.rules.get(key)) for key in {**other.rules, **self.rules}
        ]
        return [
            (old, new)
            for old, new in pairs
            if (old and old.value) != (new and new.value)
            and any(rule and rule.section in (sections or SECTIONS) for rule in (old, new))
        ]

    def check(self) -> None:
        """Raise BadRule for the first rule that is unsound."""
        for section in SECTIONS.keys() - {"measures"}:
            getattr(self, section)

    def _section(self, section: str, cls: type[T], **more: Any) -> T:
        rules = self.of(section)
        identity = (section, repr(sorted((r.name, r.value) for r in rules)), repr(more))
        if identity not in _built:
            _built[identity] = _build(section, cls, rules, more)
        built: T = _built[identity]
        return built


_built: dict[tuple[str, str, str], Any] = {}


def _build(section: str, cls: Any, rules: list[Rule], more: dict[str, Any]) -> Any:
    fields = attrs.fields_dict(cls)
    values = {}
    for rule in rules:
        if rule.name not in fields or rule.name in more:
            raise BadRule(rule.key, "is not a rule")
        values[rule.name] = _typed(rule, fields[rule.name].type)
    for name, field in fields.items():
        if field.default is attrs.NOTHING and name not in values and name not in more:
            raise BadRule(f"{section}.{name}", "is missing")
    try:
        return cls(**values, **more)
    except BadRule as error:
        raise BadRule(f"{section}.{error.rule}", str(error)) from None


def _typed(rule: Rule, kind: Any) -> Any:
    try:
        return _converter().structure(rule.value, kind)
    except KeyError as error:
        raise BadRule(rule.key, f"needs {error}") from None
    except (ValueError, cattrs.errors.ForbiddenExtraKeysError) as error:
        raise BadRule(rule.key, str(error)) from None
    except Exception:  # cattrs has no one error for a value of the wrong shape
        raise BadRule(rule.key, "has the wrong form: see `fivestar rules --export`") from None


@cache
def _converter() -> cattrs.Converter:
    def only(*kinds: type, called: str) -> Callable[[Any, Any], Any]:
        def hook(value: Any, kind: Any) -> Any:
            if type(value) not in kinds or (kind is Decimal and not Decimal(value).is_finite()):
                raise ValueError(f"{value!s:.40} is not {called}")
            return value if kind is date else kind(value)

        return hook

    converter = cattrs.Converter(detailed_validation=False, forbid_extra_keys=True)
    converter.register_structure_hook(Bands, lambda table, _: Bands.of(table))
    converter.register_structure_hook(int, only(int, called="a whole number"))
    converter.register_structure_hook(bool, only(bool, called="true or false"))
    converter.register_structure_hook(date, only(date, called="a date"))
    converter.register_structure_hook(Decimal, only(int, Decimal, called="a number"))
    converter.register_structure_hook(Fraction, only(int, str, Decimal, called="a fraction"))
    return converter
