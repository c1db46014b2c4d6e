"""Quality measure values."""

import re
from decimal import Decimal
from typing import Literal, TypeAlias

from attrs import Factory, frozen

from .base import HomeEvent, event

MeasureTable: TypeAlias = Literal["mds", "claims", "qrp"]

# The measures that some edition rates, by CMS's code, and the table that publishes each.
MEASURE_TABLES: dict[str, MeasureTable] = {
    **dict.fromkeys(("401", "406", "407", "410", "419", "434", "451", "453"), "mds"),
    **dict.fromkeys(("471", "476", "479", "481", "002"), "mds"),
    **dict.fromkeys(("521", "522", "551", "552"), "claims"),
    **dict.fromkeys(("S_005", "S_038", "S_042"), "qrp"),
}
PER_1000_DAYS = frozenset({"551", "552"})  # the rest are percentages

_QRP_RATES = {"005": "DTC_RS_RATE", "038": "ADJ_RATE", "042": "OBS_RATE"}


def measure_code(text: str) -> str | None:
    """A rated measure's code, without the version that QRP codes carry; else None."""
    code = text.strip().upper().removesuffix(".0").zfill(3)
    if (found := re.fullmatch(r"S_(\d+)_\d+_(\w+)", code)) and _QRP_RATES.get(found[1]) == found[2]:
        code = f"S_{found[1]}"
    return code if code in MEASURE_TABLES else None


@event("qm_refresh", "quality")
@frozen(kw_only=True)
class QmRefresh(HomeEvent):
    """Values by measure code, in CMS's published units; None where there were too few cases.

    With `table`, these are all of that table's measures, and earlier ones lapse.
    """

    values: dict[str, Decimal | None] = Factory(dict)
    table: MeasureTable | None = None
