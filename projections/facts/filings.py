"""All that a home has submitted, by quarter."""

from collections.abc import Callable
from typing import Any, TypeVar

from ...events.base import AnyEntry

T = TypeVar("T")


class Filings:
    def __init__(self) -> None:
        self.quarters: dict[str, list[AnyEntry]] = {}
        self.links: list[AnyEntry] = []  # of workers' old and new IDs, which hold for all quarters
        self._worked_out: dict[Any, Any] = {}

    def apply(self, entry: AnyEntry) -> None:
        if entry.event.type == "pbj_links":
            self.links = sorted([*self.links, entry], key=lambda entry: entry.seq)
            self._worked_out = {}
            return
        quarter = entry.event.quarter
        entries = self.quarters.setdefault(quarter, [])
        entries.append(entry)
        entries.sort(key=lambda entry: entry.seq)  # a later file replaces an earlier one
        self._worked_out = {key: v for key, v in self._worked_out.items() if key[1] < quarter}

    def once(self, work: Callable[..., T], quarter: str, *rules: Any) -> T:
        """`work(self, quarter, *rules)`, kept until there is news of this or an earlier quarter."""
        key = (work, quarter, *rules)
        if key not in self._worked_out:
            self._worked_out[key] = work(self, quarter, *rules)
        result: T = self._worked_out[key]
        return result

    def of(self, quarter: str, *types: str) -> list[AnyEntry]:
        return [entry for entry in self.quarters.get(quarter, ()) if entry.event.type in types]
