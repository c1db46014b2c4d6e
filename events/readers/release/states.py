"""StateUSAverages and HlthInspecCutpointsState."""

import re
from collections.abc import Iterator
from decimal import Decimal

from ...base import Event
from ...errors import quoted
from ...release import Averages, PublishedCutPoints
from ...states import NATION
from .. import cells
from ..columns import Columns
from ..tables import Wanted
from .hours import HOURS, read_hours
from .snapshot import Snapshot
from .titles import since

_LONG, _SHORT = "long stay residents", "short stay residents"
_MEASURES = {
    "401": [f"{_LONG} whose need for help with daily activities has increased"],
    "406": [f"{_LONG} with a catheter inserted and left in their bladder"],
    "407": [f"{_LONG} with a urinary tract infection"],
    "410": [f"{_LONG} experiencing one or more falls with major injury"],
    "481": [f"{_LONG} who received an antipsychotic medication"],
    "451": [f"{_LONG} whose ability to {verb} independently worsened" for verb in ("walk", "move")],
    "453": [f"high risk {_LONG} with pressure ulcers"],
    "479": [f"{_LONG} with pressure ulcers"],
    "434": [f"{_SHORT} who newly received an antipsychotic medication"],
    "471": [f"{_SHORT} who made improvements in function"],
    "476": ["SNF residents with pressure ulcers that are new or worsened"],
    "521": [f"{_SHORT} who were rehospitalized after a nursing home admission"],
    "522": [f"{_SHORT} who had an outpatient emergency department visit"],
}
_RATES = {
    "551": ["hospitalizations"],
    "552": ["outpatient emergency department visits", "outpatient emergency department visit"],
}
_OLD_CODES = {"481": "419", "476": "002"}
AVERAGE_COLUMNS: Wanted = {
    "state": "State or Nation",
    "case_mix_index": "Nursing Case-Mix Index",
    **HOURS,
    **{
        code: [
            *(f"{word} of {title}" for title in titles for word in ("Percentage", "Percent")),
            f"QM{_OLD_CODES.get(code, code)}",
            f"QM{code}",
        ]
        for code, titles in _MEASURES.items()
    },
    **{
        code: [f"Number of {title} per 1000 long-stay resident days" for title in titles]
        + [f"QM{code}"]
        for code, titles in _RATES.items()
    },
}
AVERAGES_NEEDED = {
    **dict.fromkeys(("case_mix_rn", "case_mix_total"), since("2018-08")),
    **dict.fromkeys(("401", "406", "407", "410", "481", "451", "434", "521", "522"), since("")),
    **dict.fromkeys(_RATES, since("2019-04")),
}
CUT_POINT_COLUMNS: Wanted = {
    "state": "State",
    **{f"{n}": (f"{n} Stars", f"X{n}.Stars") for n in (5, 4, 3, 2)},  # R starts no title with 5
}


def read_averages(columns: Columns, snapshot: Snapshot) -> Iterator[Event]:
    states = columns.parse("state", _state_or_nation)
    index = columns.numbers("case_mix_index")
    values = {code: columns.numbers(code) for code in (*_MEASURES, *_RATES)}
    case_mix, reported = (read_hours(columns, kind) for kind in ("case_mix", "reported"))
    columns.check()
    for row, state in enumerate(states):
        yield Averages(
            date=snapshot.day,
            origin="release",
            state=state,
            case_mix=case_mix[row],
            reported=reported[row],
            case_mix_index=index[row],
            values={code: v for code, column in values.items() if (v := column[row]) is not None},
        )


def read_cut_points(columns: Columns, snapshot: Snapshot) -> Iterator[Event]:
    states = columns.parse("state", _state_or_nation)
    limits = [columns.parse(stars, _upper_end) for stars in "5432"]
    columns.check()
    for row, (state, *ends) in enumerate(zip(states, *limits, strict=True)):
        try:
            yield PublishedCutPoints(
                date=snapshot.day, origin="release", state=state, limits=tuple(ends)
            )
        except ValueError as error:
            columns.fault(row, str(error))
    columns.check()


def _state_or_nation(cell: str) -> str:
    return NATION if cells.key(cell) in ("nation", "us") else cells.state(cell)


def _upper_end(cell: str) -> Decimal:
    if not (found := re.fullmatch(r"(?:[\d.,]+\s*[-\u2013]|<=?)?\s*([\d.,]+)", cell.strip())):
        raise ValueError(f"{quoted(cell)} is not a range of scores (such as 0.000-19.333)")
    return cells.number(found[1], decimal_comma="." not in cell)
