"""The most days from entry to each kind of assessment: Table 4-1 of the quality measures manual."""

FIVE_DAY_DUE = 7
ADMISSION_DUE = 13
OTHER_DUE = 106
