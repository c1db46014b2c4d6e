"""What an appeal needs."""

from typing import TYPE_CHECKING

from .base import Calls, When

if TYPE_CHECKING:
    from ..questions.packet import Packet


class AppealCalls(Calls):
    def report(self, home: str, as_of: When = None, *, log_head: str | None = None) -> "Packet":
        """What an appeal packet states."""
        from ..questions.packet import packet

        with self._view(as_of, log_head=log_head) as view:
            return packet(view, view.find(home))
