"""The long-stay and short-stay samples, and their assessments: the QM manual's chapter 1."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from ..residents.streams import OBRA, Dated, Episode
from .items import Case


class Windows(NamedTuple):
    long_stay: int
    target: int
    initial: int
    prior: Sequence[int]
    look_back: int


def long_stay(episode: Episode, first: date, windows: Windows) -> Case | None:
    """Section 4, for the period that starts on `first`. None without a target assessment."""
    if episode.days < windows.long_stay or not (found := _assessments(episode, first, windows)):
        return None
    target = found[-1]
    least, most = windows.prior
    priors = [at for at, each in enumerate(found) if least <= (target.day - each.day).days <= most]
    return _case(
        episode,
        target=[target],
        prior=[found[at] for at in priors[-1:]],
        since_prior=found[priors[-1] + 1 :] if priors else [],
        scan=[each for each in found if (target.day - each.day).days <= windows.look_back],
        period=[each for each in found if each.day >= first],
    )


def short_stay(episode: Episode, first: date, windows: Windows) -> Case | None:
    """Section 3."""
    if episode.days >= windows.long_stay or not (found := _assessments(episode, first, windows)):
        return None
    target = found[-1]
    initial = next(filter(_may_be_initial, found), target)
    is_used = initial is not target and (target.day - initial.day).days <= windows.initial
    return _case(
        episode,
        target=[target],
        initial=[initial] if is_used else [],
        scan=found,
        not_initial=[each for each in found if each is not initial],
    )


def _assessments(episode: Episode, first: date, windows: Windows) -> list[Dated]:
    """Those with a qualifying reason, if the episode is in the sample and the last is a target."""
    if episode.end < first:
        return []
    found = [each for stay in episode.stays for each in stay.records if _qualifies(each)]
    return found if found and (episode.end - found[-1].day).days <= windows.target else []


def _qualifies(each: Dated) -> bool:
    return each.record.code("A0310A") in OBRA or _may_be_initial(each)


def _may_be_initial(each: Dated) -> bool:
    code = each.record.code
    return each.tracking in ("10", "11") or code("A0310A") == "01" or code("A0310B") == "01"


def _case(episode: Episode, **selected: list[Dated]) -> Case:
    return Case(selected, episode.stays[0].entry, episode.stays[-1].end, episode.days)
