import polars as pl
import pytest

from fivestar.ledger.intake.claims import read_study
from fivestar.projections.claims.trail import trail
from support.claims import YEAR, write


class Cases:
    """Many residents put through the measures at once, each under the name of what it shows."""

    def __init__(self, folder, residents):
        self.study = read_study(write(folder, residents), YEAR, folder / "reference")
        self.trail = pl.concat(trail(self.study))

    def rows(self, name, measure):
        tally = next(tally for tally in self.study.tallies if tally.measure.code == measure)
        return tally.cases.filter(bene_id=name)

    def fraction(self, name, measure):
        """A resident's part of the numerator and the denominator, which the trail must match."""
        rows, told = self.rows(name, measure), self.trail.filter(bene_id=name, measure=measure)
        found = rows["outcome"].sum(), rows["exposure"].sum()
        assert (told["numerator"].sum(), told["denominator"].sum()) == found
        assert told.filter(pl.col("record") != "stay")["counted"].sum() == found[0]
        assert told["reason"].null_count() == 0
        return found

    def reasons(self, name, measure):
        return self.trail.filter(bene_id=name, measure=measure)["reason"].to_list()


@pytest.fixture(scope="module")
def cases(request, tmp_path_factory):
    return Cases(tmp_path_factory.mktemp("cases"), request.module.RESIDENTS)
