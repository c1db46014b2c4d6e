"""Events as a user would write them."""

import json
from itertools import count

from fivestar.ledger import Ledger

HOME = "535001"
_files = count()


def facility(ccn=HOME, date="2024-01-01", **more):
    return {"type": "facility", "ccn": ccn, "date": date, "name": f"Home {ccn}", **more}


def survey(date, *citations, kind="standard", ccn=HOME, **more):
    """A citation is "F689 J", or an object."""
    cited = [
        dict(zip(("tag", "severity"), c.split(), strict=True)) if isinstance(c, str) else c
        for c in citations
    ]
    return {"type": "survey", "ccn": ccn, "date": date, "kind": kind, "citations": cited, **more}


def complaint(date, *citations, **more):
    return survey(date, *citations, kind="complaint", **more)


def about(type, date, survey_date, ccn=HOME, **more):
    return {"type": type, "ccn": ccn, "date": date, "survey_date": survey_date, **more}


def event(type, date, ccn=HOME, **more):
    return {"type": type, "ccn": ccn, "date": date, **more}


def worth(points):
    """Citations at D, four points each."""
    return [f"F{800 + n} D" for n in range(points // 4)]


def state_of(scores, prefix="535", dates=("2023-03-01", "2023-12-01"), opened="2024-01-01"):
    """Homes numbered from 1, each with two standard surveys of its score."""
    events = []
    for number, score in enumerate(scores, 1):
        ccn = f"{prefix}{number:03}"
        events += [facility(ccn, opened), *(survey(day, *worth(score), ccn=ccn) for day in dates)]
    return events


def write(folder, events, name=None):
    path = folder / (name or f"events{next(_files)}.jsonl")
    path.write_text("".join(json.dumps(e) + "\n" for e in events), encoding="utf-8")
    return path


def ledger_of(folder, *events, name="fivestar.db"):
    ledger = Ledger(folder / name)
    ledger.ingest(write(folder, events))
    return ledger


def causes(ledger, month, domain="inspection", ccn=HOME, **view):
    return [
        cause
        for moment in ledger.explain(ccn, month, **view).moments
        for change in moment.changes
        if (change.refresh, change.domain) == (month, domain)
        for cause in change.causes
    ]
