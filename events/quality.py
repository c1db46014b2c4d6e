"""Quality measure values."""

import re
from decimal import Decimal
from typing import Literal, TypeAlias

from attrs import Factory, field, frozen

from .base import HomeEvent, event
from .months import check_quarter

MeasureTable: TypeAlias = Literal["mds", "claims", "qrp"]

# The measures that some edition rates, by CMS's code, and the table that publishes each.
MEASURE_TABLES: dict[str, MeasureTable] = {
    **dict.fromkeys(("401", "406", "407", "410", "419", "434", "451", "453"), "mds"),
    **dict.fromkeys(("471", "476", "479", "481", "002"), "mds"),
    **dict.fromkeys(("521", "522", "551", "552"), "claims"),
    **dict.fromkeys(("S_005", "S_038", "S_042"), "qrp"),
}
# A name stands for that measure in whichever edition is in force.
MEASURE_NAMES = frozenset(
    {
        *("ls_adl", "ls_mobility", "ls_antipsychotic", "ls_pressure_ulcer", "ls_catheter"),
        *("ls_uti", "ls_falls", "ls_hospitalization", "ls_ed", "ls_restraints", "ls_pain"),
        *("ss_function", "ss_pressure_ulcer", "ss_antipsychotic", "ss_community"),
        *("ss_rehospitalization", "ss_ed", "ss_pain", "ss_delirium"),
    }
)
PER_1000_DAYS = frozenset({"551", "552", "ls_hospitalization", "ls_ed"})  # the rest are percent

_QRP_RATES = {"005": "DTC_RS_RATE", "038": "ADJ_RATE", "042": "OBS_RATE"}


def measure_code(text: str) -> str | None:
    """A rated measure's code, without the version that QRP codes carry; else None."""
    code = re.sub(r"\.0+$", "", text.strip().upper()).zfill(3)
    if (found := re.fullmatch(r"S_(\d+)_\d+_(\w+)", code)) and _QRP_RATES.get(found[1]) == found[2]:
        code = f"S_{found[1]}"
    return code if code in MEASURE_TABLES else None


@frozen
class Sample:
    """A measure in one quarter, or over its whole period."""

    value: Decimal | None
    denominator: int
    quarter: str | None = None  # if named, it joins the quarters of earlier refreshes
    low: Decimal | None = None  # in a preview, where CMS's own figure may lie
    high: Decimal | None = None

    def __attrs_post_init__(self) -> None:
        if self.denominator and self.value is None:
            raise ValueError("a denominator above zero needs a value")
        if self.quarter:
            check_quarter(self.quarter)


@event("qm_refresh", "quality")
@frozen(kw_only=True)
class QmRefresh(HomeEvent):
    """Measures by code or name, in CMS's published units.

    `values` are final, and None where there were too few cases. `quarters` are raw, oldest
    first. With `table`, these are all of that table's measures, and earlier ones lapse.
    A `preview` has a home's own figures for a quarter that CMS has yet to score.
    `local` values compare a home with only a few others, so they never displace CMS's.
    """

    values: dict[str, Decimal | None] = Factory(dict)
    quarters: dict[str, tuple[Sample, ...]] = Factory(dict)
    table: MeasureTable | None = None
    preview: bool = False
    # CMS's four quarters behind each value, up to `through`. Only a preview uses them, so a
    # release that was stored without them is still the same release.
    scores: dict[str, tuple[float | None, ...]] = field(factory=dict, eq=False)
    through: str | None = field(default=None, eq=False)
    local: bool = False

    def __attrs_post_init__(self) -> None:
        if self.through:
            check_quarter(self.through)
        if self.origin == "release":
            return
        if not self.values and not self.quarters:
            raise ValueError("a QM refresh needs values or quarters")
        named = all(s.quarter for samples in self.quarters.values() for s in samples)
        if self.preview and not (self.quarters and all(self.quarters.values()) and named):
            raise ValueError("a preview needs samples that name their quarters")
        raw = [(code, s.value) for code, samples in self.quarters.items() for s in samples]
        for code, value in (*self.values.items(), *raw):
            if value is not None and value > (1000 if code in PER_1000_DAYS else 100):
                raise ValueError(f"measure {code} cannot be {value}")
