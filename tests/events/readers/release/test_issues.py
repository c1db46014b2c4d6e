"""Two issues of one month in one ingest."""

import pytest

from fivestar.events.readers.release.issues import withdrawn
from support.releases import CCN
from support.snapshots import (
    MONTANA,
    A,
    B,
    C,
    D,
    citations,
    cited,
    claims,
    cut_points,
    fact,
    facts,
    listed,
    origin,
    pack,
    page,
    read,
    refusal,
    shared_events,
    surveyed,
    told,
    values,
    write,
)

OLD, NEW = "2025-10-02", "2025-10-30"


def twice(table, later, earlier):
    return (
        f"{table} is given twice for one month: {later} counts as the later issue, and wins over "
        f"{earlier}."
    )


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (f"z_{OLD}.csv", f"a_{NEW}.csv"),
        ("z_2025-10-30/a.csv", "a_2025-11-02/a.csv"),
        ("z_12_2025/a.csv", "a_01_2026/a.csv"),
        ("z_10_2025/a.csv", "a_11_2025/a.csv"),
        ("z_10_2025/a.csv", "a_2025-11-02/a.csv"),
        (f"{OLD}/a_2025-12-01.csv", f"{NEW}/a_2025-11-01.csv"),  # the folder's before the file's
        (f"{OLD}/z_{OLD}.csv", f"{OLD}/a_{NEW}.csv"),
        (f"2026-01-01/2025-12-01/{OLD}/a.csv", f"2025-01-01/2025-11-01/{NEW}/a.csv"),  # the nearest
    ],
)
def test_the_later_date_in_the_path_wins_in_either_order(earlier, later):
    paths = write(earlier, cited(letter="J")), write(later, cited(letter="D"))
    for snapshot in (read(*paths), read(*paths[::-1])):
        assert citations(snapshot) == {A: ["F689 D"]}
        assert told(snapshot) == [twice("HealthCitations", later, earlier)]


@pytest.mark.parametrize(
    "names", [("c.csv", "a.csv", "b.csv"), (f"{NEW}.csv", f"{OLD}.csv", "undated.csv")]
)
def test_unless_all_have_dates_the_one_named_last_wins(names):
    first, second, last = (write(name, claims(value=n)) for n, name in enumerate(names))
    snapshot = read(first, second, last)
    assert values(snapshot, "claims") == {A: {"521": 2}}
    assert snapshot.homes[A].where == {"claims": origin(last, 2)}
    pairs = ((last, second), (last, first), (second, first))
    assert told(snapshot) == [twice("QualityMsr_Claims", *pair) for pair in pairs]


def test_a_folder_is_one_issue_whatever_its_files_are_called():
    write("b/1.csv", cited(A, 600)), write("b/2.csv", cited(A, 601))
    write("a/1.csv", cited(B))
    assert citations(read("b", "a")) == {A: ["F600 G", "F601 G"], B: ["F689 G"]}


def test_the_pages_of_a_dataset_are_one_issue_and_take_their_turn():
    first, second = (page(f"{at}.json", [cited(A, 600, "DJ"[at])], at, 2) for at in (0, 1))
    file = write("a.csv", cited(A, 600, "G"))
    assert citations(read(file, first, second)) == {A: ["F600 J"]}
    assert citations(read(first, file, second)) == {A: ["F600 G"]}


def test_the_same_file_twice_is_not_worth_a_word():
    snapshot = read(write("a.csv", cited()), write("b.csv", cited()))
    assert (citations(snapshot), told(snapshot)) == ({A: ["F689 G"]}, [])


@pytest.mark.parametrize("other", [cited(tag=880), cited(day="2025-03-04")], ids=["tag", "date"])
@pytest.mark.parametrize(
    "names", [("a", "b"), (f"a_{OLD}", f"b_{OLD}"), (f"a_{OLD}", "b"), ("a", f"b_{OLD}")]
)
def test_files_that_share_no_row_are_pieces_of_one_issue(names, other):
    snapshot = read(write(f"{names[0]}.csv", cited()), write(f"{names[1]}.csv", other))
    assert (len(citations(snapshot)[A]), told(snapshot)) == (2, [])


def test_a_homes_measures_may_lie_in_two_pieces():
    snapshot = read(write("a.csv", claims(code=521)), write("b.csv", claims(code=522)))
    assert (values(snapshot, "claims"), told(snapshot)) == ({A: {"521": 20, "522": 20}}, [])


def test_a_row_of_one_home_is_not_another_homes():
    first = write("a.csv", cited(A, 600), cited(B, 601))
    second = write("b.csv", cited(A, 601), cited(B, 600))
    assert [len(found) for found in citations(read(first, second)).values()] == [2, 2]


def test_a_row_is_the_same_however_it_is_spelt():
    first = write("a.csv", cited("015009", "0689", "J", "2025-03-13"), cited("015009", 880))
    second = write("b.csv", cited("15009", "F689", "D", "13/03/2025"))
    assert citations(read(first, second)) == {"015009": ["F689 D"]}


def test_files_of_different_dates_are_two_issues_though_they_share_no_row():
    snapshot = read(write(f"{OLD}.csv", cited(tag=600)), write(f"{NEW}.csv", cited(tag=601)))
    assert citations(snapshot) == {A: ["F601 G"]}


def test_another_states_file_takes_nothing_and_hides_no_issue():
    snapshot = read(
        write("2025-10-01.csv", cited(letter="J")),
        write("2025-10-02.csv", cited(letter="D")),
        write("2025-10-03.csv", cited(MONTANA)),
    )
    assert citations(snapshot) == {A: ["F689 D"], MONTANA: ["F689 G"]}
    assert told(snapshot) == [twice("HealthCitations", "2025-10-02.csv", "2025-10-01.csv")]


def test_each_later_piece_takes_its_own_homes():
    whole = write("all.csv", claims(A, value=1), claims(MONTANA, value=1))
    pieces = write("wy.csv", claims(A, value=2)), write("mt.csv", claims(MONTANA, value=3))
    assert values(read(whole, *pieces), "claims") == {A: {"521": 2}, MONTANA: {"521": 3}}


def test_a_later_zip_that_lists_a_home_without_citations_takes_them_away():
    """It cites one home of three, which alone would be too few to withdraw the others."""
    old = pack(f"{OLD}.zip", write("cited.csv", *map(cited, (A, B, C))))
    new = pack(f"{NEW}.zip", write("cited.csv", cited(A)), write("p.csv", *map(listed, (B, C))))
    assert citations(read(old, new)) == {A: ["F689 G"]}


def test_a_table_in_the_same_folder_belongs_to_neither_issue():
    old, new = write("old.csv", *map(cited, (A, B, C))), write("new.csv", cited(A, letter="D"))
    found = citations(read(old, new, write("p.csv", *map(listed, (A, B, C)))))
    assert found == {A: ["F689 D"], B: ["F689 G"], C: ["F689 G"]}


def test_provider_info_keeps_the_columns_that_the_later_issue_lacks():
    old = write("old.csv", *(listed(ccn, 1) | {"QM Rating": 2} for ccn in (A, B)))
    snapshot = read(old, write("new.csv", listed(A, 5)))
    rest = {"quality_unvalidated": False, "provider": True, "roster": True}
    assert facts(snapshot) == {A: {"overall": 5, "quality": 2, **rest}}
    assert told(snapshot) == [twice("ProviderInfo", "new.csv", "old.csv")]


@pytest.mark.parametrize(("later", "left"), [([A], [A, B, C, D]), ([A, B], [A, B])])
def test_an_issue_with_half_of_a_states_homes_withdraws_the_rest(later, left):
    old = write("old.csv", *map(surveyed, (A, B, C, D, MONTANA)))
    snapshot = read(old, write("new.csv", *map(surveyed, later)))
    assert fact(snapshot, "standard_dates").keys() == {*left, MONTANA}


def test_a_state_is_the_first_two_characters_of_a_ccn():
    earlier = {"535001", "53A002", "525001", "525002", "525003", "015001"}
    assert withdrawn(earlier, {"535001", "525001", "015002"}) == {"53A002"}


def test_the_later_issue_of_a_states_figures_comes_last():
    old = write(f"{OLD}.csv", cut_points("WY", 30), cut_points("MT", 31))
    write(f"{NEW}/1.csv", cut_points("WY", 40)), write(f"{NEW}/2.csv", cut_points("WY", 41))
    events = shared_events(read(NEW, old, month="2025-10"))
    assert [(event.state, event.limits[-1]) for event in events] == [
        *(("WY", 30), ("MT", 31), ("WY", 40), ("WY", 41))
    ]


@pytest.mark.parametrize("spoilt", [0, 1], ids=["earlier", "later"])
@pytest.mark.parametrize(
    ("title", "cause"),
    [
        (CCN, "is not a CCN (six characters, such as 015009)"),
        ("Deficiency Tag Number", "is not a deficiency tag (such as F689)"),
    ],
)
def test_a_fault_in_either_issue_is_refused(spoilt, title, cause):
    paths = [
        write(f"{n}.csv", cited(), cited() | ({title: "?"} if n == spoilt else {})) for n in (0, 1)
    ]
    assert refusal(read, *paths) == f"{spoilt}.csv, line 3: {title}: '?' {cause}"
