"""One domain of one home, scored again only when its inputs or its rules change."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from .context import Context
from .record import Record
from .rules import Edition

Result = TypeVar("Result")


class Domain(Generic[Result]):
    __slots__ = ("_assess", "_gather", "_last", "_name", "_outline")

    def __init__(
        self,
        name: str,
        gather: Callable[[Record, Context, Edition], Any],
        assess: Callable[[Any, Edition], Result],
    ) -> None:
        self._name, self._gather, self._assess = name, gather, assess
        self._last: tuple[Any, Any, Result] | None = None  # rules, inputs, result
        self._outline: tuple[Result, Any, Edition] | None = None

    def __call__(self, record: Record, context: Context, outline: Result | None = None) -> Result:
        """`outline` is this month's result without its working, where that is known already."""
        edition, last = context.edition, self._last
        rules, inputs = getattr(edition, self._name), self._gather(record, context, edition)
        if outline is not None:
            self._outline = (outline, inputs, edition)
            last = self._last = (rules, inputs, outline)
        elif not (last and last[0] is rules and last[1] == inputs):
            last = self._last = (rules, inputs, self._assess(inputs, edition))
        return last[2]

    def in_full(self, result: Result) -> Result:
        """A result with its working, which an outline lacks."""
        if self._outline and result is self._outline[0]:
            return self._assess(*self._outline[1:])
        return result

    def under(self, record: Record, context: Context, edition: Edition) -> Result:
        """This month's facts under other rules."""
        return self._assess(self._gather(record, context, edition), edition)
