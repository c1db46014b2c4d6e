"""Invented submissions. A shift is (worker, day, job code, hours)."""

import csv
import json
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby
from pathlib import Path

CCN = "535001"
COLUMNS = ["RNDON", "RNadmin", "RN", "LPNadmin", "LPN", "CNA", "NAtrn", "MedAide"]  # jobs 5 to 12


def span(first, last):
    first, last = date.fromisoformat(first), date.fromisoformat(last)
    return [first + timedelta(n) for n in range((last - first).days + 1)]


def days(quarter):
    year, number = quarter.split("Q")
    first, last = ["01-01 03-31", "04-01 06-30", "07-01 09-30", "10-01 12-31"][
        int(number) - 1
    ].split()
    return span(f"{year}-{first}", f"{year}-{last}")


def works(worker, job, when, hours=8):
    return [(worker, day, job, hours) for day in when]


def crew(when):
    """Every day: an administrator, 8 RN hours, 8 LPN hours and 24 aide hours."""
    jobs = {"boss": 1, "rn": 7, "lpn": 9, "aide1": 10, "aide2": 10, "aide3": 12}
    return [shift for worker, job in jobs.items() for shift in works(worker, job, when)]


def write(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)
    return name


def table(name, rows):
    with Path(name).open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return name


def events(*listed, name="events.jsonl"):
    homed = (e if e["type"] == "averages" else {"ccn": CCN, **e} for e in listed)
    return write(name, "\n".join(map(json.dumps, homed)))


def daily_rows(quarter, shifts=None, census=lambda day: 10, ccn=CCN):
    hours = Counter()
    for _, day, job, worked in crew(days(quarter)) if shifts is None else shifts:
        hours[day, job] += Decimal(str(worked))
    return [
        {"PROVNUM": ccn, "PROVNAME": "Example Manor", "WorkDate": f"{day:%Y%m%d}"}
        | {"MDScensus": census(day)}
        | {f"Hrs_{title}": hours[day, job] for job, title in enumerate(COLUMNS, 5)}
        for day in days(quarter)
    ]


def daily(quarter, *args, name=None, **kwargs):
    return table(name or f"daily{quarter}.csv", daily_rows(quarter, *args, **kwargs))


def detail_rows(shifts, ccn=CCN):
    titles = ["WorkDate", "SYS_EMPLEE_ID", "EMPLEE_JOB_CD_ID", "WORK_HRS_NUM"]
    return [
        {"PROVNUM": ccn, "EMP_CTR": 1} | dict(zip(titles, (day, worker, job, hours), strict=True))
        for worker, day, job, hours in shifts
    ]


def detail(shifts, name="detail.csv"):
    return table(name, detail_rows(shifts))


def sheet(*quarters, census=lambda day: 10, name="census.csv"):
    return table(name, [{"Date": day, "Census": census(day)} for q in quarters for day in days(q)])


def upload_text(quarter, shifts, process="replace", facility="WY0042", state="WY"):
    year, number = map(int, quarter.split("Q"))
    year, number = (year + 1, 1) if number == 4 else (year, number + 1)
    lines = [
        '<?xml version="1.0" encoding="ASCII"?>',
        '<nursingHomeData><header fileSpecVersion="4.10.0">',
        f"<facilityId>{facility}</facilityId><stateCode>{state}</stateCode>",
        f"<reportQuarter>{number}</reportQuarter><federalFiscalYear>{year}</federalFiscalYear>",
        "</header><employees><employee><employeeId>boss</employeeId></employee></employees>",
        f'<staffingHours processType="{process}">',
    ]
    for worker, own in groupby(sorted(shifts), lambda shift: shift[0]):
        lines.append(f"<staffHours><employeeId>{worker}</employeeId><workDays>")
        for day, entries in groupby(own, lambda shift: shift[1]):
            listed = "".join(
                f"<hourEntry><hours>{hours}</hours><jobTitleCode>{job}</jobTitleCode>"
                "<payTypeCode>2</payTypeCode></hourEntry>"
                for _, _, job, hours in entries
            )
            lines.append(
                f"<workDay><date>{day}</date><hourEntries>{listed}</hourEntries></workDay>"
            )
        lines.append("</workDays></staffHours>")
    return "\n".join([*lines, "</staffingHours></nursingHomeData>"])


def upload(quarter, shifts=None, *args, name=None, **kwargs):
    shifts = crew(days(quarter)) if shifts is None else shifts
    return write(name or f"pbj{quarter}.xml", upload_text(quarter, shifts, *args, **kwargs))


def record(number, kind, day, **items):
    """An MDS record of an invented resident. Numbers from 900 are never issued as SSNs."""
    code, item = {
        "entry": ("01", "A1600"),
        "assessment": ("99", "A2300"),
        "discharge": ("10", "A2000"),
        "death": ("12", "A2000"),
    }[kind]
    return {
        **{"A0050": "1", "A0100B": CCN, "A0310A": "02" if kind == "assessment" else "99"},
        **{"A0500A": f"Firstname{number}", "A0500C": f"Lastname{number}", "A0900": "19310417"},
        **{"A0600A": f"9004517{number:02}", "A0310F": code, item: str(day).replace("-", "")},
        **items,
    }


def record_xml(items):
    return "<ASSESSMENT>" + "".join(f"<{k}>{v}</{k}>" for k, v in items.items()) + "</ASSESSMENT>"


def long_stay(number, first, last, **items):
    """Enters on the first day, and is assessed on it, every 80 days and on the last."""
    when = span(first, last)
    assessed = [record(number, "assessment", d, **items) for d in sorted({*when[::80], when[-1]})]
    return [record(number, "entry", first), *assessed]


def nation(day, **more):
    case_mix = {"rn": 0.4, "total": 3.2, "weekend": 2.8}
    return {"type": "averages", "date": day, "state": "NATION", "case_mix": case_mix, **more}


def provider(month, **changes):
    """ProviderInfo, with `crew`'s hours for ten residents."""
    each = "Staffing Hours per Resident per Day"
    row = {
        **{"CCN": CCN, "Provider Name": "Example Manor", "State": "WY", "Staffing Rating": 4},
        f"Reported RN {each}": changes.get("rn", "0.80000"),
        f"Reported Total Nurse {each}": "4.00000",
        "Total number of nurse staff hours per resident per day on the weekend": "4.00000",
        f"Case-Mix RN {each}": "0.50000",
        f"Case-Mix Total Nurse {each}": "3.20000",
        f"Adjusted RN {each}": "0.64000",
        f"Adjusted Total Nurse {each}": "4.00000",
        f"Adjusted Weekend Total Nurse {each}": "4.00000",
        **{"Total nursing staff turnover": 45, "Registered Nurse turnover": 50},
        "Number of administrators who have left the nursing home": 0,
        "Staffing Rating Footnote": changes.get("footnote", ""),
        "Processing Date": f"{month}-01",
    }
    return table(f"provider{month}.csv", [row])
