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
    until = f'until = "{last}"' if last else '# until = "2030-12"'
    lines = [PREFACE, "[edition]", f'name = "Rules of {first}"', f'from = "{first}"', until]
    for section in SECTIONS:
        lines += [] if section == "measures" else ["", f"[{section}]"]
        for rule in edition.of(section):
            lines += ["", "# " + " ".join(f"{rule.source} ({standing_of(rule)})".split())]
            if section == "measures":
                lines.append(f"[measures.{_key(rule.name)}]")
                lines += [_assignment(name, value) for name, value in rule.value.items()]
            else:
                lines.append(_assignment(rule.name, rule.value))
    return "\n".join(lines) + "\n"


def standing_of(rule: Rule) -> str:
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
