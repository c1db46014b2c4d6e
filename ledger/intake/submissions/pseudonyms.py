"""Workers' pseudonyms, under a secret key that the ledger keeps outside its log."""

import hmac
import secrets
from collections import Counter
from collections.abc import Iterable, Iterator
from hashlib import sha256

from ....events.errors import Refused
from ....events.submissions import PSEUDONYM_DIGITS as DIGITS
from ....events.submissions import Payroll
from ...store.aside import Aside
from ...store.log import Log

TURNOVER_QUARTERS = 6
KEYS = Aside("pseudonym_keys", "id TEXT PRIMARY KEY, key TEXT")
CARRY_KEY = "copy the key with `fivestar workers --key-from OLD_LEDGER`"


def keys_of(log: Log) -> dict[str, str]:
    """By their IDs."""
    return dict(sorted(KEYS.rows(log.db)))


def look_up(log: Log, ccn: str, workers: Iterable[str]) -> dict[str, str | None]:
    """Each worker's latest pseudonym among the home's payrolls."""
    keys = keys_of(log)
    payrolls = list(_payrolls(log, ccn))
    if payrolls and payrolls[-1].key_id not in ("", *keys):
        raise Refused(f"this ledger lacks the key of the pseudonyms at {ccn}; {CARRY_KEY}")
    seen = {worker: at for at, payroll in enumerate(payrolls) for worker in payroll.workers}
    found = {}
    for worker in workers:
        possible = {_pseudonym(ccn, worker.strip(), key) for key in (None, *keys.values())}
        found[worker] = max(possible & seen.keys(), key=seen.__getitem__, default=None)
    return found


class Pseudonyms:
    """Before there were keys, a pseudonym was a plain hash. A worker who has one keeps it."""

    def __init__(self, log: Log, read_only: bool) -> None:
        self._log, self._read_only = log, read_only
        self._keys = keys_of(log)
        self._unkeyed: dict[str, set[str]] = {}
        self._used: dict[str, list[str]] = {}  # by home: its recent keys, the commonest first

    def of(self, ccn: str, worker: str) -> str:
        self._recall(ccn)
        if self._unkeyed[ccn] and (plain := _pseudonym(ccn, worker, None)) in self._unkeyed[ccn]:
            return plain
        return _pseudonym(ccn, worker, self._keys[self._key_for(ccn)])

    def key_id(self, ccn: str, pseudonyms: Iterable[str]) -> str:
        """That of the key which made any of these."""
        self._recall(ccn)
        return "" if self._unkeyed[ccn].issuperset(pseudonyms) else self._key_for(ccn)

    def lacks_key(self, ccn: str) -> bool:
        """Whether the home's recent quarters have pseudonyms whose key is in another ledger."""
        self._recall(ccn)
        return not self._keys.keys() >= set(self._used[ccn])

    def _key_for(self, ccn: str) -> str:
        for key_id in self._used[ccn]:
            if key_id in self._keys:
                return key_id
        if not self._keys:
            key = secrets.token_hex(32)
            key_id = sha256(key.encode()).hexdigest()[:DIGITS]
            self._keys[key_id] = key
            if not self._read_only:
                KEYS.put(self._log.db, key_id, key)
        return next(iter(self._keys))

    def _recall(self, ccn: str) -> None:
        if ccn in self._unkeyed:
            return
        payrolls = list(_payrolls(self._log, ccn))
        self._unkeyed[ccn] = set().union(*(p.workers for p in payrolls if not p.key_id))
        by_quarter = {payroll.quarter: payroll.key_id for payroll in payrolls}
        recent = (by_quarter[quarter] for quarter in sorted(by_quarter)[-TURNOVER_QUARTERS:])
        self._used[ccn] = [key_id for key_id, _ in Counter(filter(None, recent)).most_common()]


def _pseudonym(ccn: str, worker: str, key: str | None) -> str:
    named = f"{ccn}:{worker}".encode()
    digest = hmac.digest(key.encode(), named, "sha256") if key else sha256(named).digest()
    return digest.hex()[:DIGITS]


def _payrolls(log: Log, ccn: str) -> Iterator[Payroll]:
    events = (row.event for row in log.rows("ccn = ? AND +type = 'pbj_payroll'", [ccn]))
    return (event for event in events if isinstance(event, Payroll))
