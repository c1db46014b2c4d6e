"""Small folders of stays and claims. A day is a number: 0 is 1 January 2018."""

import csv
from collections import defaultdict
from datetime import date, timedelta

from fivestar.projections.claims.rules import Period

YEAR = Period(date(2018, 1, 1), date(2018, 12, 31))
DATES = ("--from", "2018-01-01", "--to", "2018-12-31")

PNEUMONIA, ARTHRITIS, CHEMOTHERAPY, FRACTURE = "J189", "M1711", "Z5111", "S72001A"
KNEE, KIDNEY_TRANSPLANT, STENT, CESAREAN = "0SRC0J9", "0TY00Z0", "0270046", "10D00Z1"
ACUTE, CRITICAL_ACCESS, LONG_TERM, REHAB, PSYCH = "010879", "011300", "012000", "013025", "014000"

REFERENCE = {
    "ccs/ccs_dx.csv": "'ICD-10-CM CODE','CCS CATEGORY'\n'J189','122'\n'M1711','203'\n"
    "'Z5111','45'\n'S72001A','226'\n'N183','158'\n'I509','108'\n'O80','196'",
    "ccs/ccs_pr.csv": "'ICD-10-PCS CODE','CCS CATEGORY'\n'0SRC0J9','152'\n'0TY00Z0','105'\n"
    "'0270046','49'\n'10D00Z1','134'",
    "charlson/charlson.csv": "category,icd10_codes\nAge,YYYY\nHeart failure,I43|I50|I099|I110|I130"
    "\nRenal disease,N18",
    **{
        f"planned_readmission/{name}.csv": f"{title},description\n{value},x"
        for name, title, value in (
            ("always_planned_ccs_diagnosis_category", "ccs_diagnosis_category", 45),
            ("always_planned_ccs_procedure_category", "ccs_procedure_category", 105),
            ("potentially_planned_ccs_procedure_category", "ccs_procedure_category", 152),
            ("potentially_planned_icd_10_pcs", "icd_10_pcs", STENT),
            ("acute_diagnosis_ccs", "ccs_diagnosis_category", 122),
            ("acute_diagnosis_icd_10_cm", "icd_10_cm", FRACTURE),
        )
    },
}
_CLAIM = ["BENE_ID", "CLM_ID", "CLM_FROM_DT", "CLM_THRU_DT"]
_ALWAYS = {
    "stays": ["ccn", "bene_id", "entry_date", "discharge_date"],
    "inpatient": [*_CLAIM, "PRVDR_NUM", "PRNCPAL_DGNS_CD"],
    "outpatient": [*_CLAIM, "REV_CNTR"],
    "hospice": _CLAIM,
}


def day(number):
    return "" if number is None else YEAR.first + timedelta(number)


def stay(entry, discharge=None, **more):
    return "stays", {"entry_date": day(entry), "discharge_date": day(discharge), **more}


def _dates(start, end):
    return {"CLM_FROM_DT": day(start), "CLM_THRU_DT": day(start if end is None else end)}


def inpatient(start, end=None, diagnosis=PNEUMONIA, procedure="", at=ACUTE, **more):
    codes = {"PRNCPAL_DGNS_CD": diagnosis, "ICD_PRCDR_CD1": "", "ICD_PRCDR_CD25": procedure}
    return "inpatient", {**_dates(start, end), "PRVDR_NUM": at, **codes, **more}


def outpatient(start, end=None, revenue="0450", at=ACUTE, **more):
    return "outpatient", {**_dates(start, end), "REV_CNTR": revenue, "PRVDR_NUM": at, **more}


def observation(start, end=None, **more):
    return outpatient(start, end, "0762", **more)


def hospice(start, end):
    return "hospice", _dates(start, end)


def assessment(on, **items):
    return "assessments", {"A2300": day(on), "A0310A": "01", "B0100": "0", **items}


def enrolled(year=2018, buy_in="3" * 12, plan="0" * 12, **more):
    """A beneficiary's year, a character a month."""
    return "beneficiary", {
        "BENE_ENROLLMT_REF_YR": year,
        **{f"MDCR_ENTLMT_BUYIN_IND_{month:02}": code for month, code in enumerate(buy_in, 1)},
        **{f"HMO_IND_{month:02}": code for month, code in enumerate(plan, 1)},
        **more,
    }


NO_MEDICARE = ("no medicare", {})


def write_rows(path, rows, titles=()):
    titles = list(dict.fromkeys([*titles, *(title for row in rows for title in row)]))
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, titles)
        writer.writeheader()
        writer.writerows(rows)


def write(folder, residents, ccn="015009"):
    """Residents' facts by their ID. Each is enrolled from 2017 to 2019 unless a fact differs."""
    files = defaultdict(list, {name: [] for name in _ALWAYS})
    for bene_id, facts in residents.items():
        given = {row.get("BENE_ENROLLMT_REF_YR") for _, row in facts}
        years = [] if NO_MEDICARE in facts else sorted({2017, 2018, 2019} - given)
        for number, (name, row) in enumerate([*facts, *map(enrolled, years)]):
            if name in ("stays", "assessments"):
                files[name].append({"ccn": ccn, "bene_id": bene_id, **row})
            elif row:
                claim = {} if name == "beneficiary" else {"CLM_ID": f"{bene_id}/{number}"}
                files[name].append({"BENE_ID": bene_id, **claim, **row})
    folder.mkdir(exist_ok=True)
    for name, rows in files.items():
        write_rows(folder / f"{name}.csv", rows, _ALWAYS.get(name, ()))
    for name, text in REFERENCE.items():
        path = folder / "reference" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + "\n")
    return folder


def arguments(folder, *more):
    return "claims", folder, *DATES, "--reference", folder / "reference", *more


def home_z():
    """The guide's Nursing Home Z: 75 residents, 27,375 days, 28 + 7 hospitalizations, 35 ED visits.

    28 residents spend 3 nights in hospital each. A 76th resident makes up those 84 days, so
    that there are still 75 * 365.
    """
    residents = {f"Z{n}": [stay(-200)] for n in range(75)}
    for n in range(28):
        residents[f"Z{n}"] = [stay(-200, 50 + n), inpatient(50 + n, 53 + n), stay(53 + n)]
    residents["Z75"] = [stay(-200, 84)]
    for n in range(28, 35):
        residents[f"Z{n}"].append(observation(100, 101))
    for n in range(35):
        residents[f"Z{n}"].append(outpatient(200))
    # None of these counts.
    residents["Z0"].append(outpatient(50))
    residents["Z28"].append(outpatient(100, at=CRITICAL_ACCESS))
    residents["Z40"].append(inpatient(10, diagnosis=CHEMOTHERAPY))
    residents["Z41"].append(outpatient(10, revenue="0510"))
    return residents
