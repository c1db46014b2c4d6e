"""The case-mix groups of one home's MDS records: as coded, or else worked out from the items."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....events.readers.mds_records import Record
from ....events.readers.submissions.indexes import nursing_group
from ....projections.causes import listing, plural
from ....projections.rules.submissions import SubmissionRules
from ....projections.staffing import pdpm

HIPPS, MEDICAID_GROUP = "Z0100A", "Z0200A"
RUG_COLUMNS, PDPM_COLUMN = ("RUG_IV", "RUG"), "PDPM"
ITEMS = (HIPPS, MEDICAID_GROUP, *RUG_COLUMNS, PDPM_COLUMN, *pdpm.ITEMS)
# Four letters, then 0 on an interim assessment, 1 on a five-day and 6 on an OBRA one. ZZZZZ is
# the default code. Before PDPM, the RUG group came first.
PDPM_HIPPS = re.compile(r"[A-Z]{4}[016Z]")


class Groups(NamedTuple):
    """None if the record gives no group, "" if not a valid one."""

    rug_iv: str | None
    pdpm: str | None
    from_items: bool


class Grouping:
    def __init__(self, records: Sequence[Record], rules: SubmissionRules) -> None:
        self._rules = rules
        # A state's Medicaid groups are RUG-IV's 66 only if none of them is anything else.
        medicaid = {record.get(MEDICAID_GROUP).upper() for record in records} - {"", "AAA"}
        is_rug_iv = medicaid <= rules.rug_minutes.keys()
        self._rug_items = (*RUG_COLUMNS, MEDICAID_GROUP) if is_rug_iv else RUG_COLUMNS
        self._worked_out = self._compared = self._equal = 0
        self._items_given: set[str] = set()

    def of(self, record: Record) -> Groups:
        hipps = record.get(HIPPS).upper()
        is_pdpm = bool(PDPM_HIPPS.fullmatch(hipps))
        rug = next(filter(None, map(record.get, self._rug_items)), "" if is_pdpm else hipps[:3])
        rug_iv = rug.upper() if rug.upper() in self._rules.rug_minutes else "" if rug else None
        written = record.get(PDPM_COLUMN) or (hipps[2] if is_pdpm else "")
        coded = nursing_group(written, self._rules.nursing_groups)
        worked_out = pdpm.group_from_items(record.number)
        if worked_out and coded:
            self._compared += 1
            self._equal += worked_out == coded
        elif worked_out:
            self._worked_out += 1
            self._items_given.update(record.items)
            return Groups(rug_iv, worked_out, True)
        return Groups(rug_iv, coded or ("" if written else None), False)

    def notes(self, ccn: str) -> Iterator[str]:
        """How far the groups worked out so far can be trusted."""
        check = f"{self._equal:,} of the {plural(self._compared, 'record')} with a code in {HIPPS}"
        if self._worked_out:
            yield (
                f"For {plural(self._worked_out, 'MDS record')} of home {ccn}, the PDPM nursing "
                "group was worked out from the items, by a second-hand account of CMS's grouper. "
                + (
                    f"It agrees with {check}."
                    if self._compared
                    else "No code is there to check it."
                )
            )
        elif self._compared:
            yield (
                f"At home {ccn}, the PDPM nursing group worked out from the items (second-hand) "
                f"agrees with {check}. The codes are used."
            )
        absent = [
            item
            for item in sorted(pdpm.CLINICAL_ITEMS)
            if self._items_given.isdisjoint({item, pdpm.FORMERLY.get(item)})
        ]
        if self._worked_out and absent:
            yield (
                f"Those records lack {listing(absent, most=6)}. Each is taken as not ticked, "
                "so the case mix may be too low."
            )
