"""The rules as shipped, or with a user's own laid over them."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, get_args, get_origin

import attrs

from ...events.errors import Refused, quoted
from ...events.quality import MEASURE_TABLES
from ...events.readers.toml import line_of, parse
from ..rules.schema import LETTERS, BadRule, require
from .measures import HOSPITAL_RATES, LONG_STAY_MDS, SHORT_STAY_MDS
from .rules import Codes, Rules, Share

LARGEST = 100_000  # no count of days or points comes near; dates would overflow far beyond it


def shipped_text() -> str:
    folder = Path(__file__).parent
    return "\n".join((folder / name).read_text("utf-8") for name in ("rules.toml", "codes.toml"))


@cache
def load_rules(toml: str = "", file: str | None = None) -> Rules:
    own = parse(toml, file)
    try:
        data = _overlaid(parse(shipped_text()), own)
        rules: Rules = _read(Rules, data, "")
        _check(rules)
    except BadRule as error:
        raise Refused(f"{error.rule}: {error}", file, line_of(toml, error.rule)) from None
    return rules


def _overlaid(shipped: Any, own: Any) -> Any:
    if isinstance(shipped, dict) and isinstance(own, dict):
        return shipped | {name: _overlaid(shipped.get(name), value) for name, value in own.items()}
    return own


def _read(kind: Any, value: Any, rule: str) -> Any:
    """A value as its type asks. Stricter than cattrs, which would take 1.5 days for 1."""
    origin, args = get_origin(kind), get_args(kind)
    if kind is Codes:
        try:
            return Codes.of(_read(tuple[str, ...], value, rule))
        except ValueError as error:
            raise BadRule(rule, str(error)) from None
    if attrs.has(kind) or origin is dict:
        require(isinstance(value, dict), rule, "is a table")
        kinds = dict.fromkeys(value, args[1]) if origin else kind.__annotations__
        paths = {name: f"{rule}.{name}".lstrip(".") for name in kinds | value}
        for name, path in paths.items():
            require(name in kinds, path, f"is no rule; here there are {', '.join(kinds)}")
            require(name in value, path, "is missing")
        return kind(**{name: _read(kinds[name], value[name], paths[name]) for name in kinds})
    if origin is tuple:
        require(isinstance(value, list), rule, "is a list")
        items = tuple(_read(args[0], item, rule) for item in value)
        if args[1] is not ...:
            require(len(items) == 2 and items[0] <= items[1], rule, "is a lowest and a highest")
        return items
    if kind in (str, date):
        require(type(value) is kind, rule, "is text in quotes" if kind is str else "is a date")
        return value
    most = 1 if kind is Share else LARGEST
    is_number = type(value) is int or (kind is not int and type(value) is Decimal)
    sound = is_number and Decimal(value).is_finite() and 0 <= value <= most
    whole = "whole " * (kind is int)
    require(sound, rule, f"{quoted(value)} is not a {whole}number from 0 to {most:,}")
    return value if kind is int else Fraction(round(Decimal(value), 12))


def _check(rules: Rules) -> None:
    for holds, rule, cause in _requirements(rules):
        require(holds, rule, cause)


def _requirements(rules: Rules) -> Iterator[tuple[object, str, str]]:
    surveys, letters = rules.surveys, set(LETTERS)
    for name in ("points", "substandard_points"):
        yield set(getattr(surveys, name)) <= letters, f"surveys.{name}", "is by letter, A to L"
    for name in ("harm", "revisit_severity"):
        yield getattr(surveys, name) in letters, f"surveys.{name}", "is a letter from A to L"
    for name, values in (
        ("points", [surveys.points[letter] for letter in LETTERS]),
        ("revisit_points", list(surveys.revisit_points)),
    ):
        yield values == sorted(values), f"surveys.{name}", "must not fall"
    for stay in ("short_stay", "long_stay"):
        for name in getattr(rules.hospitalizations, stay):
            cause = f"{quoted(name)} has no codes under diagnoses.avoidable"
            yield name in rules.diagnoses.avoidable, f"hospitalizations.{stay}", cause
    for name, codes in rules.stand_ins.measures.items():
        rule = f"stand_ins.measures.{name}"
        yield name in (*HOSPITAL_RATES, *LONG_STAY_MDS, *SHORT_STAY_MDS), rule, "is no such measure"
        yield set(codes) <= MEASURE_TABLES.keys(), rule, "has a code that Five-Star does not rate"
    yield rules.stand_ins.lag_months <= 24, "stand_ins.lag_months", "is at most 24"
    yield len(rules.staffing.jobs) == 4, "staffing.jobs", "are rn, lpn, aide and other"
    for rule in (
        *("staffing.gap_days", "hospitalizations.full_points_from", "episodes.community_days"),
        *("simulation.runs", "simulation.qualifying_share"),
    ):
        section, name = rule.split(".")
        yield getattr(getattr(rules, section), name) > 0, rule, "is more than 0"
    yield rules.simulation.sample >= 2, "simulation.sample", "is 2 or more"
    in_order = rules.awards.qualifying_percentile <= rules.awards.top_percentile
    yield in_order, "awards.top_percentile", "is below the qualifying percentile"
