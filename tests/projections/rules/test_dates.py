"""When rules change, when they are in doubt, and which of CMS's codes they read."""

import pytest

from fivestar.events.months import span
from fivestar.projections.rules import Rulebook

# From the guides, CMS's memos and, for 2012 to 2019, a third party's reading of the guides.
CHANGES = """
    2008-12 2009-01 2009-09 2012-04 2015-02 2018-02 2018-03 2018-04 2018-07 2019-04 2019-05 2019-10
    2020-04 2020-07 2020-10 2021-01 2021-04 2021-10 2022-01 2022-04 2022-07 2022-10 2023-01 2023-07
    2024-04 2024-07 2025-01 2025-07 2025-08 2025-09 2025-10 2026-01 2026-04
"""
CODES = {
    "ls_adl": "401",
    "ls_catheter": "406",
    "ls_uti": "407",
    "ls_falls": "410",
    "ls_antipsychotic": "419 481",
    "ls_mobility": "451",
    "ls_hospitalization": "551",
    "ls_ed": "552",
    "ss_antipsychotic": "434",
    "ss_rehospitalization": "521",
    "ss_ed": "522",
    "ss_community": "S_005",
}


def test_only_january_2011_to_march_2012_has_no_rules():
    bare = [month for month in span("2008-11", "2026-12") if not Rulebook().find(month)]
    assert bare == ["2008-11", *span("2011-01", "2012-03")]


def test_a_rule_starts_only_in_a_month_in_which_cms_changed_its_method():
    editions = filter(None, map(Rulebook().find, span("2008-12", "2026-12")))
    assert {rule.since for e in editions for rule in e.rules.values()} == set(CHANGES.split())


@pytest.mark.parametrize(
    ("month", "more"),
    [
        *((m, ("453", "002 476", "471")) for m in ("2019-10", "2020-09")),
        *((m, ("453", "S_038", "471")) for m in ("2020-10", "2022-10", "2024-12")),
        *((m, ("479", "S_038", "S_042")) for m in ("2025-01", "2025-07", "2026-01", "2026-04")),
    ],
)
def test_each_measure_is_read_by_its_code_in_the_data_dictionary(month, more):
    changing = zip(("ls_pressure_ulcer", "ss_pressure_ulcer", "ss_function"), more, strict=True)
    measures = Rulebook().edition(month).quality.measures
    assert {name: " ".join(m.codes) for name, m in measures.items()} == CODES | dict(changing)


@pytest.mark.parametrize(
    ("domain", "words", "first", "last"),
    [
        ("inspection", "substandard-care tags", "2008-12", "2010-12"),
        *(
            (domain, "2009", "2009-03", "2010-12")
            for domain in ("inspection", "staffing", "quality")
        ),
        *((domain, "April 2012", "2012-04", "2019-09") for domain in ("inspection", "staffing")),
        ("quality", "pressure ulcer cuts", "2020-10", "2021-09"),
        ("quality", "tables of October 2022 are used", "2023-01", "2024-12"),
        ("quality", "pieced together", "2025-01", "2025-12"),
        ("quality", "deciles", "2026-01", "2026-03"),
        ("quality", "others' copies", "2026-01", "2026-06"),
        ("quality", "after June 2026", "2026-07", "2026-12"),
    ],
)
def test_each_doubt_is_told_in_its_own_months_alone(domain, words, first, last):
    editions = {month: Rulebook().find(month) for month in span("2008-12", "2026-12")}
    told = [month for month, e in editions.items() if e and words in e.caveats.get(domain, "")]
    assert told == span(first, last)


def test_the_pbj_schema_allows_a_worker_22_and_a_half_hours_a_day():
    assert Rulebook().edition("2026-06").rules["submissions.most_daily_hours"].value == 22.5
