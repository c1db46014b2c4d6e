"""A release's fit: what to change, tested on homes that were kept out of it."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from ...events.months import Month
from ..fold.rating import Worksheet
from ..rules import Edition
from .chance import FEWEST_HOMES, is_real_gain
from .proposal import NAMES, Agreement, Figure, Fit, edition_text
from .sample import RATINGS, Sample, quality_sample, staffing_sample
from .search import Search, Tables

KEPT_OUT = 5  # one home in so many


def fit(
    sheets: Sequence[Worksheet],
    edition: Edition,
    month: Month,
    until: Month | None,
    typed: Collection[int] = (),
) -> Fit:
    kept_out = np.array([crc32(s.rating.ccn.encode()) % KEPT_OUT == 0 for s in sheets], bool)
    found = Fit(month, None, [], [], [])
    for domain in ("quality", "staffing"):
        if getattr(edition, domain).method != "points":
            found.notes.append(f"The {domain} rules of {month} have no tables of points to fit.")
        elif domain == "quality":
            _fit_domain(domain, quality_sample(sheets, edition, typed), kept_out, found)
        else:
            _fit_domain(domain, staffing_sample(sheets, edition), kept_out, found)
    return found._replace(toml=edition_text(found, edition, until)) if found.figures else found


def _fit_domain(domain: str, sample: Sample, kept_out: NDArray[np.bool_], found: Fit) -> None:
    """Adds to what has been found."""
    enough = [key for key in sample.stars if sample.homes(key) >= FEWEST_HOMES]
    found.notes.extend(
        f"Too few homes to fit {NAMES[RATINGS[key]]} stars: {sample.homes(key):,} have CMS's star "
        f"and every value published, and {FEWEST_HOMES} are needed."
        for key in sample.stars
        if key not in enough
    )
    if not enough:
        return
    search, test = (Search(sample.of(enough).among(homes)) for homes in (~kept_out, kept_out))
    tables = search.run()
    if tables == search.in_force:
        found.notes.append(f"No change to the {domain} tables explains CMS's stars better.")
    elif not _gains(test, tables):
        found.notes.append(
            f"No change to the {domain} tables brings a real gain on the homes kept out of the fit."
        )
        tables = search.in_force
    found.figures.extend(_figures(search, tables))
    for key in enough:
        homes = test.sample.homes(key)
        before, after = (np.count_nonzero(test.misses(key, t)) for t in (test.in_force, tables))
        found.agreement.append(
            Agreement(
                RATINGS[key],
                search.sample.homes(key),
                homes,
                homes - int(before),
                homes - int(after),
            )
        )


def _gains(test: Search, tables: Tables) -> bool:
    before, after = (
        np.sum([test.misses(key, tried) > 0 for key in test.ratings], axis=0)
        for tried in (test.in_force, tables)
    )
    return is_real_gain(int((after < before).sum()), int((after > before).sum()))


def _figures(search: Search, tables: Tables) -> Iterator[Figure]:
    """Every cut of each table that changed."""
    for key, cuts in tables.items():
        if cuts == search.in_force[key]:
            continue
        table, costs = search.sample.tables[key], search.costs(key, tables)
        for index, row in enumerate(table.rows[1:]):
            steps = (cuts[index], *costs.leeway(cuts, index))
            now, lowest, highest = (Decimal(count) * table.step for count in steps)
            yield Figure(key, row.award, row.low, now, lowest, highest)
