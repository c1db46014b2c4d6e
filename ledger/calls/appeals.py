"""What an appeal needs."""

from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING

from ...events.errors import Refused
from ..questions.view import View
from ..store import file as store
from .base import Calls, When, month_from

if TYPE_CHECKING:
    from ...projections.appeals.evidence import Brief
    from ..questions.packet import Packet


class AppealCalls(Calls):
    def report(
        self,
        home: str,
        as_of: When = None,
        *,
        log_head: str | None = None,
        pin: str | None = None,
        since: When = None,
        citation: str | None = None,
        delete: Iterable[str] = (),
        downgrade: Iterable[str] = (),
        preparer: str | None = None,
        matter: str | None = None,
        dated: date | None = None,
        notes: bool = False,
        all_citations: bool = False,
    ) -> "Packet":
        """What an exhibit states. With an earlier one's `pin`: its figures, or `Refused`.

        A citation is written `F689` or `F689@2025-10-10`, and one to downgrade `F689=D`.
        """
        from ..questions.evidence.brief import read_brief
        from ..questions.packet import packet
        from ..questions.pin import pin_of, pinned_packet, read_pin
        from ..store.folds import fivestar_version
        from ..store.rulebooks import kept

        asked = (citation, delete, downgrade, preparer, matter, dated, notes, all_citations)
        brief = read_brief(month_from(since), *asked)
        if pin is None:
            with self._view(as_of, log_head=log_head) as view:
                found = packet(view, view.find(home))
                found = found._replace(version=fivestar_version(), pin=str(pin_of(found)))
                return _with_exhibit(found, view, brief)
        self._upgrade()
        with store.reading(self.path) as db:
            found = pinned_packet(db, read_pin(pin), home, month_from(as_of), log_head)
            view = View(db, log_head=log_head, shipped=kept(db, found.rules_digest))
            return _with_exhibit(found, view, brief)


def _with_exhibit(packet: "Packet", view: View, brief: "Brief") -> "Packet":
    from ...projections.appeals.evidence import Heading
    from ...projections.appeals.exhibit import exhibit
    from ..questions.evidence.gather import gather

    month = packet.explanation.refresh
    if brief.since and brief.since > month:
        raise Refused(f"the first month, {brief.since}, is after the last, {month}")
    heading = Heading(
        ccn=packet.explanation.ccn,
        month=month,
        current=packet.current,
        head=packet.head[1],
        version=packet.version,
        pin=packet.pin,
        brief=brief,
    )
    evidence = gather(view.log, heading, packet.as_known, packet.restated)
    return packet._replace(exhibit=exhibit(evidence))
