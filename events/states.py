"""States and territories: their names, and the prefixes of their homes' CCNs."""

NATION = "NATION"

_STATES = """
AL Alabama 01; AK Alaska 02; AZ Arizona 03; AR Arkansas 04; CA California 05,55,75;
CO Colorado 06; CT Connecticut 07; DE Delaware 08; DC District of Columbia 09;
FL Florida 10,68,69; GA Georgia 11; HI Hawaii 12; ID Idaho 13; IL Illinois 14,78; IN Indiana 15;
IA Iowa 16,76; KS Kansas 17,70; KY Kentucky 18; LA Louisiana 19,71; ME Maine 20;
MD Maryland 21,80; MA Massachusetts 22; MI Michigan 23; MN Minnesota 24,77; MS Mississippi 25;
MO Missouri 26; MT Montana 27; NE Nebraska 28; NV Nevada 29; NH New Hampshire 30;
NJ New Jersey 31; NM New Mexico 32; NY New York 33; NC North Carolina 34; ND North Dakota 35;
OH Ohio 36,72; OK Oklahoma 37; OR Oregon 38; PA Pennsylvania 39,73; PR Puerto Rico 40;
RI Rhode Island 41; SC South Carolina 42; SD South Dakota 43; TN Tennessee 44; TX Texas 45,67,74;
UT Utah 46; VT Vermont 47; VI Virgin Islands 48; VA Virginia 49; WA Washington 50;
WV West Virginia 51; WI Wisconsin 52; WY Wyoming 53; AS American Samoa 64; GU Guam 65;
MP Northern Mariana Islands 66
"""
_WORDS = [state.split() for state in _STATES.split(";")]

STATE_NAMES = {code: " ".join(name) for code, *name, _ in _WORDS}
_BY_PREFIX = {prefix: code for code, *_, prefixes in _WORDS for prefix in prefixes.split(",")}


def state_of(ccn: str) -> str | None:
    """For the tables that have no state column."""
    return _BY_PREFIX.get(ccn[:2])
