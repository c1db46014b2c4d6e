"""Stratified random assignment of applicants to the two groups: sections 1 and 3.2.1."""

import random
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from ...events.readers.vbp.homes import Applicant
from ...events.vbp import Enrolment, Group
from .rules import Assignment

GROUPS: tuple[Group, Group] = ("demonstration", "comparison")


def assign(
    applicants: Iterable[Applicant], seed: int, day: date, rules: Assignment
) -> list[Enrolment]:
    """Each stratum is shuffled and the groups take turns, on through the state's strata, so that
    they differ by at most one home in a stratum and in the state."""
    states: dict[str, list[Applicant]] = defaultdict(list)
    for applicant in sorted(applicants):
        states[applicant.state].append(applicant)
    enrolled = []
    for state, homes in sorted(states.items()):
        chance = random.Random(f"{seed} {state}")
        # Only random() is promised to give the same numbers in every version of Python.
        order = sorted((stratum_of(home, rules), chance.random(), home) for home in homes)
        for turn, (stratum, _, home) in enumerate(order, chance.random() < 0.5):
            enrolment = Enrolment(
                ccn=home.ccn,
                date=day,
                group=GROUPS[turn % 2],
                state=state,
                name=home.name,
                stratum=stratum,
                residents=home.residents,
                note=f"assigned with seed {seed}",
            )
            enrolled.append(enrolment)
    return sorted(enrolled, key=lambda enrolment: enrolment.ccn)


def stratum_of(applicant: Applicant, rules: Assignment) -> str:
    if applicant.beds is None:
        return ", ".join(applicant.traits) or "all"
    edges = [0, *sorted(rules.bed_bands)]
    band = bisect_right(edges, applicant.beds)
    beds = f"{edges[band - 1]}-{edges[band] - 1}" if band < len(edges) else f"{edges[-1]}+"
    return ", ".join([*applicant.traits, f"{beds} beds"])
