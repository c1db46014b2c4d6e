"""About how many homes each state has, which tells a whole state from part of one."""

# The homes in CMS's release of June 2026.
HOMES = {
    "AK": 20, "AL": 224, "AR": 221, "AZ": 140, "CA": 1164, "CO": 210, "CT": 191, "DC": 17,
    "DE": 44, "FL": 694, "GA": 356, "GU": 1, "HI": 42, "IA": 389, "ID": 80, "IL": 667,
    "IN": 507, "KS": 296, "KY": 268, "LA": 266, "MA": 341, "MD": 221, "ME": 78, "MI": 423,
    "MN": 338, "MO": 487, "MS": 202, "MT": 61, "NC": 420, "ND": 72, "NE": 179, "NH": 73,
    "NJ": 348, "NM": 68, "NV": 66, "NY": 596, "OH": 921, "OK": 283, "OR": 128, "PA": 656,
    "PR": 9, "RI": 72, "SC": 187, "SD": 96, "TN": 303, "TX": 1176, "UT": 97, "VA": 289,
    "VT": 33, "WA": 193, "WI": 323, "WV": 123, "WY": 36,
}  # fmt: skip
IN_THE_NATION = sum(HOMES.values())


def is_part(count: int, of: int) -> bool:
    """Homes open and close, so a whole may lack a tenth and two more."""
    return 10 * (count + 2) < 9 * of
