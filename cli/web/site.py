"""What one running server holds."""

import secrets
from dataclasses import dataclass, field
from pathlib import Path

from flask import current_app

from ...ledger import Ledger, Refused
from ...ledger.calls.sync import SOURCE
from .jobs import Jobs


@dataclass
class Site:
    own: Ledger | None  # None under `demo --serve`
    scratch: Path  # for uploads and the demo; removed when the server stops
    port: int
    read_only: bool = False
    source: str = SOURCE
    demo: Ledger | None = None  # shown in place of the user's own, while it is open
    token: str = field(default_factory=secrets.token_urlsafe)
    form_token: str = field(default_factory=secrets.token_urlsafe)
    jobs: Jobs = field(default_factory=Jobs)

    @property
    def ledger(self) -> Ledger:
        shown = self.demo or self.own
        assert shown
        return shown

    def is_empty(self) -> bool:
        """Whether it has no homes, yet or any more. One that cannot be read is refused."""
        if not (self.ledger.path.exists() and self.ledger.path.stat().st_size):
            return True
        self.ledger.head()
        try:
            self.ledger.current()
        except Refused:
            return True
        return False


def site() -> Site:
    found: Site = current_app.extensions["fivestar"]
    return found
