"""Tables as other programs export them. Each test follows the first option that is offered."""

from itertools import product

import openpyxl
import pytest

import cvarsub
from cvarsub.inputs.advice import ReadingError

LOSS = {"minimize": True}
ROADS = "A,B,1/B,C,2/C,D,4/D,E,8"
TIMES = "site,Ash,Birch,Cedar/Mill,1,2,9/Depot,6,7,2"
PLACES = "Ash,50.125,0.001,1/Birch,50.375,0.001,2/Cedar,51.125,0.001,9"


@pytest.fixture
def load(tmp_path):
    def loaded(text, **options):
        path = tmp_path / "data.csv"
        path.write_text(text.replace("/", "\n"))
        return cvarsub.load(path, **LOSS | options)

    return loaded


def stop(load, text, **options):
    with pytest.raises(ReadingError) as caught:
        load(text, **options)
    return caught.value


def best(instance):
    result = cvarsub.solve(instance, 1, 1)
    return *result.selection, pytest.approx(result.cvar)


def test_a_sparse_list_among_the_same_places_is_first_a_network(load):
    middle = ("C", (3 + 2 + 0 + 4 + 12) / 5)
    for text in (f"from,to,km/{ROADS}", f"set,item,distance/{ROADS}"):
        assert best(load(text, **stop(load, text).advice[0].keywords)) == middle
    options = {"symmetric": True, "baseline": 999}
    (assumption,) = load(text, **options).assumed
    assert best(load(text, **assumption.added_to(options))) == middle


def test_a_grid_of_pairs_is_a_list_whatever_else_is_there(load):
    pairs = enumerate(product((1, 2), (1, 2, 3)))
    rows = [f"{at},trip {a} to {b},{a},{b},{10 * a + b}" for at, (a, b) in pairs]
    text = "/".join(["ObjectID,Name,OriginID,DestinationID,Total_Time", *rows])
    error = stop(load, text)
    assert "as a matrix" not in str(error)
    assert best(load(text, **error.advice[0].keywords)) == ("1", 12)


def test_degrees_are_known_by_their_numbers(load):
    quiet = f"NAME,U,V,P1/{PLACES}"
    assumed = load(quiet).assumed
    assert best(load(quiet, **assumed[0].keywords))[0] == "Birch"
    loud = f"Ort,Breite,Laenge,Einwohner/{PLACES}"
    assert best(load(loud, **stop(load, loud).advice[0].keywords))[0] == "Birch"


def test_a_matrix_of_fine_distances_has_no_degrees(load):
    text = "site,a,b,c/M,50.125,33.001,47.113/N,50.375,34.001,48.113/O,51.125,35.001,49.113"
    assert load(text).assumed == ()


def test_a_site_is_hardly_in_two_places(load):
    assert load(TIMES.replace("1,2", "0,2")).assumed == ()
    text = TIMES.replace("1,2", "0,0")
    (assumption,) = load(text).assumed
    assert best(load(text, baseline=99, **assumption.keywords)) == ("Depot", 5)


def test_another_sheet_is_offered_as_the_weights(tmp_path):
    book = openpyxl.Workbook()
    sheets = {"Times": TIMES, "Demand": "town,pop/Ash,1/Birch,1/Cedar,8", "Rents": "site,r/Mill,3"}
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in text.split("/"):
            sheet.append(row.split(","))
    path = tmp_path / "book.xlsx"
    book.save(path)
    options = LOSS | {"sheet": "Times"}
    (assumption,) = cvarsub.load(path, **options).assumed
    assert best(cvarsub.load(path, **assumption.added_to(options))) == ("Depot", 2.9)


def test_a_second_measure_is_offered(load):
    text = "set,item,distance,duration/M,a,1,9/M,b,1,7/N,a,5,2/N,b,5,4"
    (assumption,) = load(text).assumed
    followed = load(text, **assumption.keywords)
    assert best(followed) == ("N", 3)
    assert followed.assumed == ()


def test_a_third_key_is_blamed(load):
    rows = [f"{a},{b},{mode},5" for a, b, mode in product("MNO", "abcd", ("car", "walk"))]
    assert "just one 'mode'" in str(stop(load, "/".join(["site,town,mode,minutes", *rows])))


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ("M,PT1M,PT2M,PT3M,PT4M/N,PT5M,PT6M,PT7M,PT8M", "PT1M"),
        ("M,5 mins,1 hour 6 mins,7 mins,8 mins/N,9 mins,2 mins,1 hour 2 mins,3 mins", "1 hour 6"),
    ],
)
def test_amounts_in_words_are_blamed(load, rows, cell):
    error = stop(load, f",a,b,c,d/{rows}")
    assert f"amounts such as '{cell}" in str(error)
    assert error.advice == ()


def test_years_may_head_the_weights(load, tmp_path):
    weights = tmp_path / "weights.csv"
    weights.write_text("town,2010,2020\nAsh,8,1\nBirch,1,1\nCedar,1,8")
    advice = stop(load, TIMES, weights=weights).advice[1]
    assert advice.option == "--columns weight=2020"
    assert best(load(TIMES, weights=weights, **advice.keywords)) == ("Depot", 2.9)


def test_the_stop_for_a_gap_says_which_baseline_is_safe(load):
    text = TIMES.replace("9", "NA")
    assert "far above the largest value, 7," in str(stop(load, text))
    assert best(load(text, baseline=700)) == ("Depot", 5)
