"""What an appeal needs."""

from typing import TYPE_CHECKING

from ..store import file as store
from .base import Calls, When, month_from

if TYPE_CHECKING:
    from ..questions.packet import Packet


class AppealCalls(Calls):
    def report(
        self, home: str, as_of: When = None, *, log_head: str | None = None, pin: str | None = None
    ) -> "Packet":
        """What an appeal packet states. With an earlier one's `pin`: its figures, or `Refused`."""
        from ..folding.upgrade import fivestar_version
        from ..questions.packet import packet
        from ..questions.pin import pin_of, pinned_packet, read_pin

        if pin is None:
            with self._view(as_of, log_head=log_head) as view:
                found = packet(view, view.find(home))
            return found._replace(version=fivestar_version(), pin=str(pin_of(found)))
        self._upgrade()
        with store.reading(self.path) as db:
            return pinned_packet(db, read_pin(pin), home, month_from(as_of), log_head)
