"""An edition as TOML, for a user to edit and ingest."""

import json
from decimal import Decimal
from typing import Any

from ...events.months import Month
from .edition import SECTIONS, Edition, Rule

PREFACE = """\
# Five-Star rules. Edit them, set the months below, and run `fivestar ingest` on this file.
# A rule that you leave out stays as it was; the value "none" ends one.
# A band is [award, lowest, highest], both ends included, in rising order of value.
"""


def export(edition: Edition, first: Month, last: Month | None) -> str:
    lines = [PREFACE, *heading(f"Rules of {first}", first, last)]
    if fitted_on := max((rule.fitted_on or "" for rule in edition.rules.values()), default=""):
        lines.append(f'fitted_on = "{fitted_on}"')
    for section in SECTIONS:
        lines += [] if section == "measures" else ["", f"[{section}]"]
        for rule in edition.of(section):
            lines += ["", "# " + " ".join(f"{rule.source} ({_standing(rule)})".split())]
            lines += assignments(rule)
    return "\n".join(lines) + "\n"


def heading(name: str, first: Month, last: Month | None) -> list[str]:
    until = f'until = "{last}"' if last else '# until = "2030-12"'
    return ["[edition]", f'name = "{name}"', f'from = "{first}"', until]


def assignments(rule: Rule) -> list[str]:
    if rule.section != "measures":
        return [_assignment(rule.name, rule.value)]
    fields = [_assignment(name, value) for name, value in rule.value.items()]
    return [f"[measures.{_key(rule.name)}]", *fields]


def _standing(rule: Rule) -> str:
    return rule.standing + (f"; unconfirmed: {rule.unconfirmed}" if rule.unconfirmed else "")


def literal(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(k)} = {literal(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(literal, value)) + "]"
    if isinstance(value, Decimal):
        return f"{value:f}" if value.is_finite() else "inf"
    return json.dumps(value) if isinstance(value, str | bool) else str(value)


def _assignment(name: str, value: Any) -> str:
    if isinstance(value, list) and value and isinstance(value[0], list):
        return f"{name} = [\n" + "".join(f"  {literal(row)},\n" for row in value) + "]"
    if isinstance(value, dict) and len(value) > 12:
        return "\n".join(f"{name}.{_key(key)} = {literal(item)}" for key, item in value.items())
    return f"{name} = {literal(value)}"


def _key(name: str) -> str:
    return name if name.isascii() and name.replace("_", "").isalnum() else json.dumps(name)
