"""The user's own edition of the rules, in TOML."""

import re
import tomllib

from ..base import Draft, Origin
from ..editions import OwnEdition
from ..errors import Refused
from ..months import first_day
from . import cells, text
from .sources import Source

MAX_SIZE = 2**20


def is_edition(source: Source) -> bool:
    marked = re.search(r"^\s*\[edition\]", text.preview(source), re.MULTILINE)
    return bool(marked) or (source.named and source.name.lower().endswith(".toml"))


def read_edition(source: Source) -> Draft:
    toml = text.read_text(source)
    if len(toml) > MAX_SIZE:
        raise Refused(f"an edition is at most {MAX_SIZE:,} characters", source.name)
    line = toml[: max(toml.find("[edition]"), 0)].count("\n") + 1
    try:
        about = tomllib.loads(toml).get("edition")
        if not isinstance(about, dict) or "from" not in about:
            raise ValueError('an [edition] table with `from = "2026-10"` is needed')
        if unknown := about.keys() - {"name", "from", "until"}:
            raise ValueError(f"[edition] has name, from and until, but no {min(unknown)}")
        first = cells.month(str(about["from"]))
        last = cells.month(str(about["until"])) if "until" in about else None
        if last and last < first:
            raise ValueError(f"the edition ends in {last}, before it starts in {first}")
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        where = re.search(r"line (\d+)", str(error))
        raise Refused(
            f"not valid TOML: {error}", source.name, int(where[1]) if where else 1
        ) from None
    except ValueError as error:
        raise Refused(str(error), source.name, line) from None
    name = cells.text(str(about.get("name", source.basename)))
    event = OwnEdition(date=first_day(first), name=name, first=first, last=last, toml=toml)
    return Draft(event, Origin(source.basename, source.digest, line))
