"""Invented residents, stays and claims, drawn from models whose coefficients are known."""

from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from ....projections.claims.rules import Period
from ....projections.residents.episodes import days
from . import files
from .files import CONDITIONS, PRINCIPALS

PERIOD = Period(date(2018, 1, 1), date(2018, 12, 31))
ALPHA = 0.5  # the dispersion of long-stay counts
# A term that is not here has no effect, and no home is better than another.
EFFECTS = {
    "521": {
        **{"intercept": -2.0, "male": 0.3, "intensive_care": 0.4, "oxygen": 0.7},
        **{"cancer": 0.5, "charlson:Congestive heart failure": 0.6},
    },
    "522": {
        **{"intercept": -2.4, "male": 0.2, "feeding_tube": 0.8, "seizures": 0.6},
        **{"charlson:Renal disease": 0.6},
    },
    "551": {
        **{"intercept": -2.8, "hundred_days": 1.2, "hundred_days_squared": -0.2, "male": 0.3},
        **{"oxygen_in_home": 0.6, "septicemia": 0.5, "charlson:Congestive heart failure": 0.6},
    },
    "552": {
        **{"intercept": -3.0, "hundred_days": 1.2, "hundred_days_squared": -0.2, "male": 0.2},
        **{"surgical_wound": 0.7, "parkinsons": 0.5, "charlson:Renal disease": 0.6},
    },
}

_ITEMS = {
    **{"cancer": "I0100", "septicemia": "I2100", "parkinsons": "I5300", "seizures": "I5400"},
    **{"feeding_tube": "K0510B2", "surgical_wound": "M1040E"},
    **{"oxygen": "^O0100C[12]$", "oxygen_in_home": "O0100C2"},
}
_RESIDENTS_A_HOME = 400
_NIGHTS = 3  # in hospital, for an admission from the home
_MOST_VISITS = 12  # so that a resident's visits fit into the shortest long stay

ENTRY, DAY = pl.col("entry"), pl.col("day")


def generate(folder: Path, residents: int, seed: int) -> int:
    """Write a folder that `fivestar claims` reads, with its own `reference`. Gives the stays."""
    rng = np.random.default_rng(seed)
    people = _people(rng, residents)
    short = _short_stayers(rng, people.filter(~pl.col("long")))
    long = _long_stayers(rng, people.filter("long"))
    stays, visits, assessed = (
        pl.concat(parts, how="diagonal_relaxed") for parts in zip(short, long, strict=True)
    )
    files.write_all(folder, people, stays, visits, assessed, EFFECTS)
    return stays.height


def _people(rng: np.random.Generator, count: int) -> pl.DataFrame:
    homes = max(count // _RESIDENTS_A_HOME, 2)
    home = rng.integers(homes, size=count)
    frailty = rng.uniform(0.4, 1.6, homes)[home]  # case mix is all that sets homes apart

    def some(share: float | np.ndarray) -> np.ndarray:
        return rng.random(count) < share

    ccns = np.array([f"{53 - at // 1000:02}{5001 + at % 1000}" for at in range(homes)])
    return pl.DataFrame(
        {
            "bene_id": np.arange(count) + 10_000_001,
            "ccn": ccns[home],
            "long": some(0.4),
            "age": rng.integers(60, 100, count),
            "male": some(0.4),
            "race": rng.choice([1, 2, 3, 4, 5], count, p=[0.7, 0.12, 0.06, 0.06, 0.06]),
            "disabled": some(0.15),
            "esrd": some(0.05),
            "managed_care": some(0.08),
            "hospice": some(0.03),
            "unassessed": some(0.02),
            "intensive_care": some(0.25 * frailty),
            "older_admissions": rng.choice(4, count, p=[0.79, 0.12, 0.05, 0.04]),
            "principal": rng.choice(list(PRINCIPALS), count),
            **{f"charlson:{name}": some(0.2 * frailty) for name in CONDITIONS},
            **{item: some(0.12 * frailty) for item in files.mds_items()},
            "B0100": some(0.005),
        }
    )


def _score(people: pl.DataFrame, measure: str) -> np.ndarray:
    effects = dict(EFFECTS[measure])
    intercept = effects.pop("intercept")
    parts = (pl.max_horizontal(_ITEMS.get(term, term)) * b for term, b in effects.items())
    return people.select(intercept + pl.sum_horizontal(parts)).to_series().to_numpy()


def _admissions_before(
    rng: np.random.Generator, people: pl.DataFrame, wait: pl.Expr
) -> pl.DataFrame:
    """The hospital stay on which a resident's conditions are coded, and any older ones."""
    left = ENTRY - days(wait)
    latest = people.with_columns(nights=rng.integers(2, 18, people.height)).select(
        "bene_id", kind=pl.lit("earlier"), day=left - days(pl.col("nights")), last=left
    )
    older = (
        _visits(people.filter(pl.col("older_admissions") >= n), "unplanned", left - days(40 * n))
        for n in (1, 2, 3)
    )
    return pl.concat([latest, *older])


def _visits(rows: pl.DataFrame, kind: str, day: pl.Expr = DAY) -> pl.DataFrame:
    nights = _NIGHTS if kind in ("unplanned", "planned") else 0
    return rows.select("bene_id", kind=pl.lit(kind), day=day, last=day + days(nights))


def _short_stayers(rng: np.random.Generator, people: pl.DataFrame) -> list[pl.DataFrame]:
    """Their stays, visits and assessments."""
    count = people.height
    people = people.with_columns(
        entry=rng.integers(365, size=count),
        length=rng.integers(8, 60, count),
        day=rng.integers(3, 31, count),
        luck=rng.random(count),
        readmitted=rng.random(count) < 1 / (1 + np.exp(-_score(people, "521"))),
        seen=rng.random(count) < 1 / (1 + np.exp(-_score(people, "522"))),
    ).with_columns(entry=pl.lit(PERIOD.first) + days(ENTRY))
    luck, readmitted = pl.col("luck"), pl.col("readmitted")
    people = people.with_columns(day=ENTRY + days(DAY), planned=~readmitted & (luck < 0.04))
    sent = pl.when(readmitted | pl.col("planned")).then(DAY)
    people = people.with_columns(discharge=pl.min_horizontal(ENTRY + days(pl.col("length")), sent))
    visits = [
        _admissions_before(rng, people, pl.col("bene_id") % 2),
        _visits(people.filter(readmitted, luck < 0.8), "unplanned"),
        _visits(people.filter(readmitted, luck >= 0.8), "observation"),
        _visits(people.filter("seen"), "emergency", ENTRY + days(1)),
        # None of these may count.
        _visits(people.filter(readmitted, luck < 0.3), "emergency"),
        _visits(people.filter("planned"), "planned"),
        _visits(people.filter(luck > 0.5), "clinic", ENTRY + days(2)),
        people.filter("hospice").select(
            "bene_id", kind=pl.lit("hospice"), day=ENTRY + days(2), last="discharge"
        ),
    ]
    assessed = people.filter(~pl.col("unassessed"))
    return [
        people.select("ccn", "bene_id", "entry", "discharge"),
        pl.concat(visits),
        assessed.select("bene_id", reason=1, day=ENTRY + days(2)),
    ]


def _long_stayers(rng: np.random.Generator, people: pl.DataFrame) -> list[pl.DataFrame]:
    """The same. Long-stay days are drawn first, and hospital days then lengthen the episode."""
    count = people.height
    people = people.with_columns(
        length=rng.integers(30, 320, count), stays_on=rng.random(count) < 0.5
    )
    hundreds = pl.col("length") / 100
    people = people.with_columns(hundred_days=hundreds, hundred_days_squared=hundreds**2)

    def spread(measure: str, offset: int) -> pl.DataFrame:
        """A row a visit. Hospitalizations take even long-stay days, and ED visits odd ones."""
        means = np.exp(_score(people, measure)) * rng.gamma(1 / ALPHA, ALPHA, count)
        rows = people.with_columns(visits=np.minimum(rng.poisson(means), _MOST_VISITS))
        rows = rows.filter(pl.col("visits") > 0).select(
            "bene_id", "length", "visits", nth=pl.int_ranges(1, pl.col("visits") + 1)
        )
        at = pl.col("nth") * (pl.col("length") // 2) // (pl.col("visits") + 1) * 2 + offset
        return rows.explode("nth").select("bene_id", at=at, measure=pl.lit(measure))

    events = pl.concat([spread("551", 0), spread("552", 1)]).sort("bene_id", "at")
    events = events.with_columns(admitted=rng.random(events.height) < 0.8)
    is_551, admitted, away = pl.col("measure") == "551", pl.col("admitted"), pl.col("away")
    events = events.with_columns(admitted=admitted & is_551, away=(admitted & is_551) * _NIGHTS)
    span = pl.col("length") + away.fill_null(0)
    people = people.join(
        events.group_by("bene_id").agg(away.sum()), "bene_id", "left", maintain_order="left"
    )
    became = pl.lit(PERIOD.first) + days(pl.when("stays_on").then(365 - span).otherwise(3))
    people = people.with_columns(
        became=became,
        entry=became - days(100),
        discharge=pl.when(~pl.col("stays_on")).then(became + days(span)),
    )
    events = events.with_columns(at=pl.col("at") + (away.cum_sum() - away).over("bene_id"))
    events = events.join(people.select("bene_id", "ccn", "became"), on="bene_id")
    events = events.with_columns(day=pl.col("became") + days(pl.col("at")))
    sent = events.filter(admitted)
    entries = pl.concat(
        [
            people.select("ccn", "bene_id", "entry"),
            sent.select("ccn", "bene_id", entry=DAY + days(_NIGHTS)),
        ]
    )
    exits = pl.concat(
        [people.select("bene_id", "discharge"), sent.select("bene_id", discharge=DAY)]
    )
    stays = entries.sort("bene_id", "entry").with_columns(
        exits.sort("bene_id", "discharge", nulls_last=True)["discharge"]
    )
    ailing = people.filter(pl.any_horizontal("^charlson:.*$", "intensive_care"))
    visits = [
        _admissions_before(rng, ailing, pl.lit(30)),
        _visits(sent, "unplanned"),
        _visits(events.filter(is_551, ~admitted), "observation"),
        _visits(events.filter(~is_551), "emergency"),
        _visits(sent.filter(pl.col("bene_id") % 3 == 0), "emergency"),  # may not count
    ]
    return [stays, pl.concat(visits), people.select("bene_id", reason=2, day=ENTRY + days(90))]
