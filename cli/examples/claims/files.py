"""The invented residents written out as CCW's files, with code tables for the codes they use."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from ....projections.claims.rules import load_rules

PRINCIPALS = {"A419": 2, "J189": 122, "N390": 159, "S72001A": 226}  # with CCS categories
CONDITIONS = {  # Charlson's name: a code, and its CCS category
    "Congestive heart failure": ("I509", 108),
    "Dementia": ("F0390", 653),
    "Chronic pulmonary disease": ("J449", 127),
    "Renal disease": ("N189", 158),
}

_ARTHRITIS, _KNEE_REPLACEMENT = "M1711", "0SRC0J9"  # a planned admission
_HOSPITAL, _HOSPICE = "530001", "531501"
# An item's answer without the finding and with it, where these are not 0 and 1.
_ANSWERS = {
    **{"B0700": (0, 3), "B0800": (0, 3), "C0100": (1, 0), "C0500": (14, 8), "E0800": (0, 2)},
    **{"G0110C1": (3, 1), "G0110D1": (3, 1), "G0110H1": (1, 4), "J0850": (0, 3)},
    **{f"G0110{activity}2": (2, 3) for activity in "ABCDEFGHIJ"},
    **{"A1700": (1, 2), "A1800": (3, 4)},
}
_OTHER_FORMS = ("A1805", "C1600", "N0400E", "N0400F", "N0400G")
_REVENUE = {"emergency": "0450", "observation": "0762", "clinic": "0510", "hospice": "0651"}

KIND = pl.col("kind")


def mds_items() -> list[str]:
    return [item for item in load_rules().mds_items if item not in ("A0310A", *_OTHER_FORMS)]


def write_all(
    folder: Path,
    people: pl.DataFrame,
    stays: pl.DataFrame,
    visits: pl.DataFrame,
    assessed: pl.DataFrame,
    effects: Mapping[str, Mapping[str, float]],
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    titles = {"entry": "entry_date", "discharge": "discharge_date"}
    stays.sort("ccn", "entry", "bene_id").rename(titles).write_csv(folder / "stays.csv")
    _assessments(assessed, people).write_csv(folder / "assessments.csv")
    rif = {f"beneficiary_{year}": _enrolment(people, year) for year in (2017, 2018, 2019)}
    for name, frame in (rif | _claims(visits, people)).items():
        frame.write_csv(folder / f"{name}.csv", separator="|", date_format="%d-%b-%Y")
    for name, frame in _reference(effects).items():
        path = folder / "reference" / f"{name}.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        frame.write_csv(path)


def _either(finding: str | pl.Expr, no: object, yes: object) -> pl.Expr:
    return pl.when(finding).then(pl.lit(yes)).otherwise(pl.lit(no))


def _assessments(assessed: pl.DataFrame, people: pl.DataFrame) -> pl.DataFrame:
    answers = {item: _either(item, *_ANSWERS.get(item, (0, 1))) for item in mds_items()}
    for item in ("C0100", "C0600"):  # skipped for some residents
        answers[item] = _either(pl.col("bene_id") % 29 == 0, None, "-").fill_null(answers[item])
    changed = (pl.col("reason") == 1) & (pl.col("bene_id") % 17 == 0)
    return assessed.join(people, on="bene_id", maintain_order="left").select(
        "ccn",
        "bene_id",
        A2300="day",
        A0310A=_either(changed, None, 4).fill_null(pl.col("reason")),
        **answers,
    )


def _enrolment(people: pl.DataFrame, year: int) -> pl.DataFrame:
    months = [f"{month:02}" for month in range(1, 13)]
    return people.select(
        BENE_ID="bene_id",
        BENE_ENROLLMT_REF_YR=year,
        BENE_BIRTH_DT=pl.date(2018 - pl.col("age"), 1 + pl.col("bene_id") % 12, 15),
        BENE_DEATH_DT=None,
        SEX_IDENT_CD=_either("male", 2, 1),
        BENE_RACE_CD="race",
        ENTLMT_RSN_ORIG=_either("disabled", 0, 1),
        ESRD_IND=_either("esrd", "0", "Y"),
        **{f"MDCR_ENTLMT_BUYIN_IND_{month}": pl.lit("3") for month in months},
        **{f"HMO_IND_{month}": _either("managed_care", "0", "C") for month in months},
    )


def _claims(visits: pl.DataFrame, people: pl.DataFrame) -> dict[str, pl.DataFrame]:
    conditions = [f"charlson:{name}" for name in CONDITIONS]
    about = people.select("bene_id", "principal", "intensive_care", *conditions)
    earlier, planned = KIND == "earlier", KIND == "planned"
    principal = pl.when(planned).then(pl.lit(_ARTHRITIS)).otherwise("principal")
    ward = _either(earlier & pl.col("intensive_care"), "0120", "0200")
    claims = (
        visits.sort("bene_id", "day", "kind")
        .join(about, on="bene_id", maintain_order="left")
        .select(
            "kind",
            BENE_ID="bene_id",
            CLM_ID=pl.int_range(pl.len()) + 500_000_001,
            CLM_FROM_DT="day",
            CLM_THRU_DT="last",
            CLM_ADMSN_DT="day",
            NCH_BENE_DSCHRG_DT="last",
            PRVDR_NUM=_either(KIND == "hospice", _HOSPITAL, _HOSPICE),
            PRNCPAL_DGNS_CD=principal,
            ICD_DGNS_CD1=principal,
            **{
                f"ICD_DGNS_CD{field}": _either(earlier & pl.col(f"charlson:{name}"), None, code)
                for field, (name, (code, _)) in enumerate(CONDITIONS.items(), 2)
            },
            ICD_PRCDR_CD1=_either(planned, None, _KNEE_REPLACEMENT),
            REV_CNTR=KIND.replace_strict(_REVENUE, default=ward),
        )
    )
    totals = claims.with_columns(REV_CNTR=pl.lit("0001"))  # every claim has this second line
    lines = pl.concat([claims, totals]).sort("CLM_ID", "REV_CNTR")
    others = lines.drop("CLM_ADMSN_DT", "NCH_BENE_DSCHRG_DT", "^ICD_.*$")
    return {
        "inpatient": lines.filter(~KIND.is_in(list(_REVENUE))).drop("kind"),
        "outpatient": others.filter(KIND.is_in(list(_REVENUE)), KIND != "hospice").drop("kind"),
        "hospice": others.filter(KIND == "hospice").drop("kind"),
    }


def _reference(effects: Mapping[str, Mapping[str, float]]) -> dict[str, pl.DataFrame]:
    diagnoses = PRINCIPALS | dict(CONDITIONS.values()) | {_ARTHRITIS: 203}
    lists: dict[str, tuple[str, list[object]]] = {
        "always_planned_ccs_diagnosis_category": ("ccs_diagnosis_category", [45]),
        "always_planned_ccs_procedure_category": ("ccs_procedure_category", [105]),
        "potentially_planned_ccs_procedure_category": ("ccs_procedure_category", [152]),
        "potentially_planned_icd_10_pcs": ("icd_10_pcs", [_KNEE_REPLACEMENT]),
        "acute_diagnosis_ccs": ("ccs_diagnosis_category", [2, 122, 159]),
        "acute_diagnosis_icd_10_cm": ("icd_10_cm", ["S72001A"]),
    }
    return {
        "ccs/ccs_dx": pl.DataFrame(
            {"ICD-10-CM CODE": list(diagnoses), "CCS CATEGORY": list(diagnoses.values())}
        ),
        "ccs/ccs_pr": pl.DataFrame({"ICD-10-PCS CODE": [_KNEE_REPLACEMENT], "CCS CATEGORY": [152]}),
        "charlson/charlson": pl.DataFrame(
            {"category": list(CONDITIONS), "icd10_codes": [code for code, _ in CONDITIONS.values()]}
        ),
        **{
            f"planned_readmission/{name}": pl.DataFrame(
                {title: values, "description": "for the invented claims only"}
            )
            for name, (title, values) in lists.items()
        },
        "effects": pl.DataFrame(
            [(code, *term) for code, terms in effects.items() for term in terms.items()],
            schema=["measure", "term", "true_coefficient"],
            orient="row",
        ),
    }
