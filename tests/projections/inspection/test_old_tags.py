"""Tags from before the renumbering of November 2017."""

import csv
from datetime import date

from fivestar.projections.inspection.tags import doubt, title


def test_every_health_tag_that_cms_describes_has_a_title(shared):
    path = next((shared / "cms").rglob("*CitationDescriptions*"))
    with path.open(encoding="latin-1") as stream:
        rows = [row for row in csv.DictReader(stream) if row["Deficiency Prefix"] == "F"]
    tags = [f"F{int(row['Deficiency Tag Number'])}" for row in rows]
    assert len(tags) > 300
    assert [tag for tag in tags if not title(tag)] == []
    assert [tag for tag in tags if tag < "F540" and doubt(tag, date(2017, 1, 1))] == []
