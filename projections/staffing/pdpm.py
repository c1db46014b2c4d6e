"""A resident's PDPM nursing group, from the items of one MDS assessment.

The method is second-hand: a summary of CMS's grouper of 2019, with the items that took the place
of its own in October 2023.
"""

from collections.abc import Callable
from fractions import Fraction
from math import floor
from typing import TypeAlias

Answers: TypeAlias = Callable[[str], int | None]  # an item's answer, if it has one

# The function score is the sum of four means: eating, toileting, bed mobility, and transfers.
FUNCTION = (("GG0130A",), ("GG0130C",), ("GG0170B", "GG0170C"), ("GG0170D", "GG0170E", "GG0170F"))
FUNCTION_POINTS = {6: 4, 5: 4, 4: 3, 3: 2, 2: 1}
DEPENDENT = (1, 9, 88)
ADMISSION, INTERIM = "1", "5"  # section GG's columns
FIVE_DAY = 1  # A0310B
NOT_COMPLETED = 99  # an interview

# Each counts once, whichever of its items has it.
SKIN_TREATMENTS = ("M1200A M1200B", "M1200C", "M1200D", "M1200E", "M1200G", "M1200H")
RESTORATIVE = (
    *("O0500A O0500B", "O0500C", "O0500D O0500F", "O0500E"),
    *("O0500G", "O0500H", "O0500I", "O0500J"),
)
# An item as it is now, and as it was until September 2023.
FORMERLY = {
    "D0160": "D0300",
    **{"K0520A2": "K0510A1", "K0520A3": "K0510A2", "K0520B2": "K0510B1", "K0520B3": "K0510B2"},
    **{f"O0110{letter}1B": f"O0100{letter}2" for letter in "ABCEFHIJM"},
}
_OTHERS = (
    "B0100 B0700 C0500 C0700 C1000 D0600 E0100A E0100B E0200A E0200B E0200C E0800 E0900 H0200C "
    "H0500 I2000 I2100 I2900 I4400 I4900 I5100 I5200 I5300 I6200 I6300 J1100C J1550A J1550B "
    "K0300 K0710A3 K0710B3 M0300B1 M0300C1 M0300D1 M0300F1 M1030 M1040A M1040B M1040C M1040D "
    "M1040E M1040F M1200F M1200I N0350A N0350B O0400D2"
)
CLINICAL_ITEMS = (*FORMERLY, *" ".join([_OTHERS, *SKIN_TREATMENTS, *RESTORATIVE]).split())
_TASKS = [task for tasks in FUNCTION for task in tasks]
ITEMS = (
    *CLINICAL_ITEMS,
    *FORMERLY.values(),
    *(task + column for task in _TASKS for column in (ADMISSION, INTERIM)),
)


def group_from_items(answers: Answers) -> str | None:
    """None if the assessment has no function items. The first category that fits decides."""
    columns = (ADMISSION, INTERIM) if answers("A0310B") == FIVE_DAY else (INTERIM, ADMISSION)
    column = next((c for c in columns if any(answers(task + c) for task in _TASKS)), None)
    if column is None:
        return None
    resident = _Resident(answers, column)
    score, mood = resident.function_score, "2" if resident.is_depressed() else "1"
    level = "DE" if score <= 5 else "BC" if score <= 14 else "A"
    extensive = resident.extensive_services()
    special = "H" if resident.is_special_high() else "L" if resident.is_special_low() else ""
    if extensive and level != "A":
        return extensive
    if special and level != "A":
        return special + level + mood
    if extensive or special or resident.is_clinically_complex():
        return "C" + level + mood
    nursing = "2" if resident.restorative_count() >= 2 else "1"
    if score >= 11 and (resident.is_cognitively_impaired() or resident.has_symptoms()):
        return "BAB" + nursing
    return "P" + level + nursing


class _Resident:
    def __init__(self, answers: Answers, column: str) -> None:
        self.answers = answers
        self.tasks = {task: answers(task + column) or 0 for task in _TASKS}
        means = (
            Fraction(sum(FUNCTION_POINTS.get(self.tasks[task], 0) for task in tasks), len(tasks))
            for tasks in FUNCTION
        )
        self.function_score = floor(sum(means) + Fraction(1, 2))

    def __getitem__(self, item: str) -> int:
        """0 if it has no answer."""
        return self.answers(item) or (item in FORMERLY and self.answers(FORMERLY[item])) or 0

    def has(self, items: str) -> bool:
        """Whether any of these boxes is ticked."""
        return any(self[item] == 1 for item in items.split())

    def is_depressed(self) -> bool:
        return 10 <= self["D0160"] != NOT_COMPLETED or self["D0600"] >= 10

    def is_tube_fed(self) -> bool:
        calories, fluid = self["K0710A3"], self["K0710B3"]
        return self.has("K0520B2 K0520B3") and (calories == 3 or calories == fluid == 2)

    def restorative_count(self) -> int:
        daily = (any(self[item] >= 6 for item in items.split()) for items in RESTORATIVE)
        return self.has("H0200C H0500") + sum(daily)

    def extensive_services(self) -> str:
        tracheostomy, ventilator = self.has("O0110E1B"), self.has("O0110F1B")
        if tracheostomy or ventilator:
            return "ES3" if tracheostomy and ventilator else "ES2"
        return "ES1" if self.has("O0110M1B") else ""  # isolation

    def is_special_high(self) -> bool:
        comatose = self.has("B0100") and all(code in DEPENDENT for code in self.tasks.values())
        diabetes = self.has("I2900") and self["N0350A"] == 7 and self["N0350B"] >= 2
        quadriplegia = self.has("I5100") and self.function_score <= 11
        lung_disease = self.has("I6200") and self.has("J1100C")
        fever = self.has("J1550A") and (
            self.has("I2000 J1550B") or self["K0300"] in (1, 2) or self.is_tube_fed()
        )
        septicemia, intravenous_feeding = self.has("I2100"), self.has("K0520A2 K0520A3")
        respiratory_therapy = self["O0400D2"] == 7
        return (
            comatose
            or septicemia
            or diabetes
            or quadriplegia
            or lung_disease
            or fever
            or intravenous_feeding
            or respiratory_therapy
        )

    def is_special_low(self) -> bool:
        neurological = self.has("I4400 I5200 I5300") and self.function_score <= 11
        respiratory_failure = self.has("I6300") and self.has("O0110C1B")
        stage_2_or_vascular = self["M0300B1"] + self["M1030"]
        ulcers = stage_2_or_vascular >= 2 or any(self[f"M0300{stage}1"] for stage in "CDF")
        treated_ulcers = ulcers and sum(map(self.has, SKIN_TREATMENTS)) >= 2
        dressed_foot = self.has("M1040A M1040B M1040C") and self.has("M1200I")
        radiation_or_dialysis = self.has("O0110B1B O0110J1B")
        return (
            neurological
            or respiratory_failure
            or self.is_tube_fed()
            or treated_ulcers
            or dressed_foot
            or radiation_or_dialysis
        )

    def is_clinically_complex(self) -> bool:
        pneumonia_or_burns = self.has("I2000 M1040F")
        hemiplegia = self.has("I4900") and self.function_score <= 11
        treated_wound = self.has("M1040D M1040E") and self.has("M1200F M1200G M1200H")
        # Chemotherapy, oxygen, intravenous medication or transfusions.
        treatments = self.has("O0110A1B O0110C1B O0110H1B O0110I1B")
        return pneumonia_or_burns or hemiplegia or treated_wound or treatments

    def is_cognitively_impaired(self) -> bool:
        interview = self.answers("C0500")
        if interview is not None and interview != NOT_COMPLETED:
            return interview <= 9
        speech, decisions = self["B0700"], self["C1000"]
        signs = (speech > 0) + self.has("C0700") + (decisions > 0)
        return self.has("B0100") or decisions == 3 or (signs >= 2 and max(speech, decisions) >= 2)

    def has_symptoms(self) -> bool:
        """Psychosis, or a behaviour on four days or more."""
        behaviours = ("E0200A", "E0200B", "E0200C", "E0800", "E0900")
        return self.has("E0100A E0100B") or any(self[item] in (2, 3) for item in behaviours)
