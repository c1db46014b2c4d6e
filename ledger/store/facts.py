"""SQL views for research: what CMS published, a row a fact. The user's own events play no part."""

import sqlite3

from .sql import OF_RELEASE


def _of_releases(*types: str) -> str:
    """These events as re-issues and back-filled months have left them."""
    return f"""(
        SELECT e.seq, e.type, e.ccn, e.date, e.body,
            substr(coalesce(moved.date, e.known_on), 1, 7) AS refresh
        FROM events e LEFT JOIN (
            SELECT j.value AS seq, r.date, max(r.seq)
            FROM events r, json_each(r.body, '$.events') j WHERE r.type = 'redated' GROUP BY 1
        ) moved ON moved.seq = e.seq
        WHERE e.type IN ({", ".join(map(repr, types))}) AND {OF_RELEASE} AND e.seq NOT IN (
            SELECT j.value FROM events s, json_each(s.body, '$.events') j
            WHERE s.type = 'superseded'))"""


def _field(name: str) -> str:
    return f"json_extract(body, '$.{name}')"


def _last(value: str) -> str:
    """In a group, the last that is not null."""
    return f"substr(max(place || {value}), 18)"


_PLACE = "refresh || printf('%010d', seq) AS place"
# A citation is stored as its tag, its letter and any marks: "F689 J waived".
_CITATIONS = f"""
WITH word AS (
    SELECT ccn, refresh, {_PLACE}, date AS day, {_field("kind")} AS kind,
        substr(j.value, 1, instr(j.value, ' ') - 1) AS tag, j.value AS citation,
        NULL AS letter, NULL AS dispute, 'listed' AS status
    FROM {_of_releases("survey")}, json_each(body, '$.citations') j
    UNION ALL
    SELECT ccn, refresh, {_PLACE}, {_field("survey_date")}, {_field("kind")}, {_field("tag")},
        {_field("citation")}, {_field("severity")},
        CASE type WHEN 'dispute' THEN coalesce({_field("process")}, 'IDR') END,
        CASE WHEN {_field("outcome")} = 'deleted'
            OR (type = 'citation_changed' AND {_field("citation")} IS NULL)
        THEN 'removed' ELSE 'listed' END
    FROM {_of_releases("citation_changed", "dispute", "idr_outcome")}
    UNION ALL
    SELECT ccn, refresh, {_PLACE}, {_field("survey_date")}, {_field("kind")}, j.value,
        NULL, NULL, NULL, 'aged_out'
    FROM {_of_releases("aged_out")} a, json_each(body, '$.tags') j
), said AS (
    SELECT *, coalesce(letter, substr(citation, length(tag) + 2, 1)) AS severity,
        CASE WHEN status = 'aged_out' THEN NULL WHEN citation GLOB '* IIDR' THEN 'IIDR'
            WHEN citation GLOB '* IDR' THEN 'IDR' ELSE coalesce(dispute, '') END AS under
    FROM word
), withdrawn AS (
    SELECT ccn, {_field("survey_date")} AS day, 'standard' AS kind, max(refresh) AS since
    FROM {_of_releases("survey_withdrawn")} GROUP BY 1, 2
)
SELECT ccn, day AS survey_date, kind, tag, {_last("severity")} AS severity,
    substr(min(place || severity), 18) AS first_severity,
    {_last("citation")} GLOB '* past_noncompliance*' AS past_noncompliance,
    {_last("citation")} GLOB '* waived*' AS waived,
    {_last("citation")} GLOB '* also_complaint*' AS also_complaint,
    nullif({_last("under")}, '') AS dispute,
    CASE WHEN since >= max(refresh) THEN 'removed' ELSE {_last("status")} END AS status,
    min(refresh) AS first_listed
FROM said LEFT JOIN withdrawn USING (ccn, day, kind)
GROUP BY ccn, day, kind, tag"""

_MEASURES = f"""
SELECT ccn, refresh, {_field("table")} AS source, j.key AS measure, CAST(j.value AS REAL) AS value
FROM {_of_releases("qm_refresh")}, json_each(body, '$.values') j"""

_FIGURES = ",\n    ".join(
    f"CAST({_field(f'{kind}.{staff}')} AS REAL) AS {kind}_{staff}"
    for kind in ("reported", "case_mix", "adjusted")
    for staff in ("rn", "total", "weekend")
)
_HOURS = f"""
SELECT ccn, refresh, {_FIGURES},
    CAST({_field("aide")} AS REAL) AS reported_aide, {_field("one_star")} AS one_star
FROM {_of_releases("staffing_hours")}"""


def _stated(table: str) -> str:
    """`stated` is each month's value of each field, as `store/details.py` has it.

    An undo counts unless a later one that counts has taken it back.
    """
    within = "BETWEEN json_extract(r.value, '$.first') AND json_extract(r.value, '$.last')"
    listed = f"""'["' || replace({_field("homes")}, ' ', '","') || '"]'"""
    return f"""
WITH RECURSIVE undos(seq, ranges) AS (
    SELECT 1 << 62, '[]' UNION ALL
    SELECT u.seq, CASE WHEN EXISTS (SELECT 1 FROM json_each(ranges) r WHERE u.seq {within})
        THEN ranges ELSE json_insert(ranges, '$[#]', json(u.body)) END
    FROM undos JOIN events u
        ON u.seq = (SELECT max(seq) FROM events WHERE type = 'undo' AND seq < undos.seq)
), listing AS (
    SELECT seq, substr(known_on, 1, 7) AS refresh, {_field("fields")} AS fields, {listed} AS homes
    FROM events e WHERE type = 'listed_homes' AND {_field("table")} = '{table}' AND NOT EXISTS (
        SELECT 1 FROM json_each((SELECT ranges FROM undos ORDER BY seq LIMIT 1)) r
        WHERE e.seq {within})
    ORDER BY seq LIMIT -1
), stored AS (
    SELECT ccn, j.key AS field, j.value, seq,
        lead(seq, 1, 1 << 62) OVER (PARTITION BY ccn, j.key ORDER BY seq) AS until
    FROM events, json_each(body, '$.values') j
    WHERE events.type = 'listed_details'
        AND j.key IN (SELECT f.value FROM listing, json_each(fields) f)
), stated AS (
    SELECT ccn, refresh, field, stored.value, max(listing.seq)
    FROM listing CROSS JOIN json_each(homes) home CROSS JOIN stored
    WHERE stored.ccn = home.value AND listing.seq BETWEEN stored.seq AND stored.until
        AND instr(fields, '"' || field || '"')
    GROUP BY 1, 2, 3
)"""


def _rows(table: str, *names: str) -> str:
    cells = ", ".join(f"json_extract(j.value, '$[{n}]') AS {name}" for n, name in enumerate(names))
    return f"""{_stated(table)}, fact AS (
    SELECT ccn, {cells}, first, last FROM (
        SELECT ccn, value AS list, min(refresh) AS first, max(refresh) AS last
        FROM stated GROUP BY 1, 2
    ), json_each(list) j
)"""


# A fine can be cut later, so a day's penalties are those of the last release to list that day.
_PENALTIES = f"""{_rows("penalties", "date", "kind", "amount", "denial_start", "denial_days")}
SELECT ccn, date, kind, amount, denial_start, denial_days, first_listed, last_listed FROM (
    SELECT *, min(first) OVER day AS first_listed, max(last) OVER day AS last_listed
    FROM fact WINDOW day AS (PARTITION BY ccn, date)
) WHERE last = last_listed"""

_OWNERS = f"""{_rows("owners", "owner", "role", "kind", "share", "since")}
SELECT ccn, owner, role, kind, share, since, min(first) AS first_listed, max(last) AS last_listed
FROM fact GROUP BY 1, 2, 3, 4, 5, 6"""

_DETAILS = f"""{_stated("provider")}
SELECT ccn, refresh, field, value FROM (
    SELECT *, lag(value) OVER (PARTITION BY ccn, field ORDER BY refresh) AS before FROM stated
) WHERE value IS NOT before"""

VIEWS = {
    "citations": _CITATIONS,
    "measures": _MEASURES,
    "hours": _HOURS,
    "penalties": _PENALTIES,
    "owners": _OWNERS,
    "details": _DETAILS,
}


def create_views(db: sqlite3.Connection) -> None:
    for name, query in VIEWS.items():
        db.execute(f"DROP VIEW IF EXISTS {name}")
        db.execute(f"CREATE VIEW {name} AS {query}")
