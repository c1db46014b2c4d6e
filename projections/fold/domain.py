"""One domain of one home, scored again only when its inputs or its rules change."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from ..facts.context import Context
from ..facts.record import Record
from ..rules import Edition

Result = TypeVar("Result")


class Domain(Generic[Result]):
    def __init__(
        self,
        name: str,
        gather: Callable[[Record, Context, Edition], Any],
        assess: Callable[[Any, Edition], Result],
    ) -> None:
        self.name, self.gather, self.assess = name, gather, assess
        self._last: tuple[Any, Any, Result] | None = None  # rules, inputs, result
        self._previous: tuple[Any, Any, Result] | None = None

    def __call__(self, record: Record, context: Context) -> Result:
        edition, last = context.edition, self._last
        rules, inputs = getattr(edition, self.name), self.gather(record, context, edition)
        if not (last and last[0] is rules and last[1] == inputs):
            self._previous = last
            last = self._last = (rules, inputs, self.assess(inputs, edition))
        return last[2]

    def in_full(self, result: Result) -> Result:
        """A result with its working, which here it always has."""
        return result

    def under(self, record: Record, context: Context, edition: Edition) -> Result:
        """This month's facts under other rules."""
        previous, inputs = self._previous, self.gather(record, context, edition)
        if previous and previous[0] is getattr(edition, self.name) and previous[1] == inputs:
            return self.in_full(previous[2])
        return self.assess(inputs, edition)
