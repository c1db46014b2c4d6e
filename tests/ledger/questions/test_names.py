import pytest

from fivestar.ledger import Refused
from fivestar.ledger.questions.names import find_among

HOMES = [
    ("015001", "ST. MARY'S HEALTH & REHAB, INC."),
    ("015002", "Cra-Mar Meadows"),
    ("015003", "Oak Hill"),
    ("015004", "Oak Hill East"),
    ("015005", "Oakhill"),
    ("015006", None),
]


@pytest.mark.parametrize(
    ("wanted", "ccn"),
    [
        ("st marys", "015001"),
        ("Mary\N{RIGHT SINGLE QUOTATION MARK}s Health and Rehab Inc", "015001"),
        ("cra mar", "015002"),
        ("oak hill", "015003"),
        ("oakhill", "015005"),
        ("15006", "015006"),
    ],
)
def test_a_name_is_found_despite_punctuation(wanted, ccn):
    assert find_among(HOMES, wanted) == ccn


@pytest.mark.parametrize(("wanted", "cause"), [("oak", "3 homes match"), ("?!", "no home in")])
def test_a_name_must_fit_one_home(wanted, cause):
    with pytest.raises(Refused, match=cause):
        find_among(HOMES, wanted)
