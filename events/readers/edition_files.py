"""The user's own edition of the rules, in TOML."""

import re

from ..base import Draft, Origin
from ..editions import OwnEdition
from ..errors import Refused
from ..months import first_day
from . import cells, text
from .sources import Source
from .toml import line_of, parse

MAX_SIZE = 2**20


def is_edition(source: Source) -> bool:
    marked = re.search(r"^\s*\[edition\]", text.preview(source), re.MULTILINE)
    return bool(marked) or (source.named and source.name.lower().endswith(".toml"))


def read_edition(source: Source) -> Draft:
    toml = text.read_text(source)
    if len(toml) > MAX_SIZE:
        raise Refused(f"an edition is at most {MAX_SIZE:,} characters", source.name)
    about, line = parse(toml, source.name).get("edition"), line_of(toml, "edition")
    try:
        if not isinstance(about, dict) or "from" not in about:
            raise ValueError('an [edition] table with `from = "2026-10"` is needed')
        if unknown := about.keys() - {"name", "from", "until", "fitted_on"}:
            raise ValueError(f"[edition] has name, from and until, but no {min(unknown)}")
        if "fitted_on" in about and about["fitted_on"] != cells.month(str(about["fitted_on"])):
            raise ValueError('fitted_on is written like "2026-10"')
        first = cells.month(str(about["from"]))
        last = cells.month(str(about["until"])) if "until" in about else None
        if last and last < first:
            raise ValueError(f"the edition ends in {last}, before it starts in {first}")
    except ValueError as error:
        raise Refused(str(error), source.name, line) from None
    name = cells.text(str(about.get("name", source.basename)))
    event = OwnEdition(date=first_day(first), name=name, first=first, last=last, toml=toml)
    return Draft(event, Origin(source.basename, source.digest, line))
