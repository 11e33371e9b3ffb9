"""Odd lines, unused columns, units and second tables. The values were worked out on paper."""

import openpyxl
import pytest

import cvarsub
from cvarsub.inputs.advice import ReadingError

SITES = "site,a,b,c,d/P1,1.5,2.5,3.5,8.5/P2,9.5,8.5,3.5,2.5/P3,7.5,7.5,4.5,4.5/P4,6.5,6.5,5.5,9.5"
TIMES = "site,Ash,Elm,Oak/Mill,1,9,5/Quay,8,2,8"
PLACES = "name,lat,lon,{}/A,50,1,{}/B,51,1,{}/C,52,1,{}/D,53,1,{}"


@pytest.fixture
def losses(read):
    return lambda text, **options: read(text.replace("/", "\n"), minimize=True, **options)


def best(instance):
    result = cvarsub.solve(instance, 1, 1)
    return *result.selection, pytest.approx(result.cvar)


def options_of(instance):
    return [assumption.option for assumption in instance.assumed]


@pytest.mark.parametrize(
    ("text", "name", "oddity"),
    [
        (f"{SITES}/P5,3,2,4,1", "P5", "whole numbers"),
        (f"{SITES}/P5,2.5,2.5,2.5,2.5", "P5", "same number"),
        (f"{SITES}/Orders,3.5,2.5,4.5,1.5", "Orders", "not named like"),
        (f"{SITES}/n,3.5,2.5,4.5,1.5".replace("P2", "Quay"), "n", "small letter"),
    ],
)
def test_a_set_unlike_the_rest_is_pointed_out(losses, text, name, oddity):
    (assumption,) = losses(text).assumed
    assert oddity in assumption.what
    assert best(losses(text, **assumption.keywords))[1] == 4
    assert losses(text, keep=name).assumed == ()


def test_a_set_like_the_rest_is_not(losses):
    assert losses(f"{SITES}/P5,3.5,2,4,1").assumed == ()


def test_a_few_doubtful_sets_are_all_shown(losses):
    titles = ",".join("ABCDEFGHIJKL")
    instance = losses(f"town,{titles}/Ash{',1' * 12}/Elm{',2' * 12}", transpose=True)
    assert "…" not in str(instance.question)


def test_a_number_for_each_item_is_offered_as_weights(losses):
    text = "from,to,distance,pallets/M,a,1,1/M,b,5,9/Q,a,6,1/Q,b,2,9"
    options = {"columns": {"set": "from", "item": "to"}}
    (assumption,) = losses(text, **options).assumed
    assert best(losses(text, **assumption.added_to(options))) == ("Q", 2.4)


def test_a_flag_among_points_is_named(losses):
    assert options_of(losses(PLACES.format("candidate", 1, 0, 0, 1))) == ["--sites FILE"]
    assert options_of(losses(PLACES.format("type", *"uvvu"))) == ["--sites FILE"]
    assert options_of(losses(PLACES.format("type", *"uvwu"))) == []


def test_a_flag_in_a_network_is_named(losses):
    text = "u,v,length,oneway/A,B,1,True/B,C,2,True"
    (assumption,) = losses(text, format="network").assumed
    assert "'oneway'" in assumption.what
    assert not assumption.is_complete
    assert losses(text, format="network", ignore="oneway").assumed == ()
    assert losses(text.replace("True", "False"), format="network").assumed == ()


def test_distances_beside_coordinates_are_not_offered_as_weights(losses):
    text = "site,Ash,Elm,lat,lon/M,3,9,51.1,4.1/Q,8,2,51.2,4.3"
    assert options_of(losses(text)) == ["--ignore lat,lon"]


def test_x_and_y_may_be_degrees(losses):
    text = "name,X,Y/A,4.2355,51.3249/B,4.3198,51.8062"
    assert options_of(losses(text, format="points")) == ["--columns longitude=X,latitude=Y"]
    assert losses("name,x,y/A,0.2355,9.3249/B,7.3198,1.8062", format="points").assumed == ()


def test_a_choice_among_columns_of_weights_is_said(losses, tmp_path):
    path = tmp_path / "w.csv"
    path.write_text("town,weight_kg,orders\nAsh,8,1\nElm,1,8\nOak,1,1\n")
    (assumption,) = losses(TIMES, weights=path).assumed
    other = losses(TIMES, weights=path, **assumption.keywords)
    assert (best(other), other.assumed) == (("Quay", 3.2), ())


@pytest.mark.parametrize("text", ["Ash,Elm,Oak\n1,8,1\n", "town,Oak,Elm,Ash\npupils,1,8,1\n"])
def test_weights_may_run_across(losses, tmp_path, text):
    path = tmp_path / "w.csv"
    path.write_text(text)
    assert best(losses(TIMES, weights=path)) == ("Quay", 3.2)


def test_a_footnote_and_a_second_sheet_lead_to_the_answer(tmp_path):
    book = openpyxl.Workbook()
    for row in [*TIMES.split("/"), "Source: a survey"]:
        book.active.append(row.split(","))
    demand = book.create_sheet("Demand")
    for row in [("Ash", 1), ("Elm", 8), ("Oak", 1)]:
        demand.append(row)
    path = tmp_path / "book.xlsx"
    book.save(path)
    options = {"minimize": True, "sheet": "Sheet", "weights": path}
    for _ in range(2):
        with pytest.raises(ReadingError) as caught:
            cvarsub.load(path, **options)
        options = caught.value.advice[0].added_to(options)
    assert best(cvarsub.load(path, **options)) == ("Quay", 3.2)


def test_a_duration_in_two_parts_is_an_assumption_unless_it_is_said(losses):
    text = "site,a,b/M,1:30,2:30/Q,4:00,5:00"
    assert (best(losses(text)), options_of(losses(text))) == (("M", 120), ["--durations mm:ss"])
    for said in (losses(text, durations="mm:ss"), losses(text.replace("site", "site (mm:ss)"))):
        assert (best(said), said.assumed) == (("M", 2), ())


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("site,a,b/M,1 min,3 min/Q,4 min,5 min", {}),
        ("M,1 min,3 min/Q,4 min,5 min", {}),
        ("1km,3km/4km,5km", {}),
        ("site,item,time/M,a,1 min/M,b,3 min/Q,a,4 min/Q,b,5 min", {}),
        ("M,a,1 min/M,b,3 min/Q,a,4 min/Q,b,5 min", {"format": "list"}),
        ("A,B,2 km/B,C,4 km", {"format": "network"}),
    ],
)
def test_one_unit_throughout_is_read(losses, text, options):
    assert best(losses(text, **options))[1] == 2


@pytest.mark.parametrize("cell", ["2 h", "2", "1:30"])
def test_another_unit_is_refused(losses, cell):
    with pytest.raises(ReadingError, match="same unit"):
        losses(f"site,a,b,c/M,1 min,3 min,3 min/Q,4 min,5 min,{cell}")


def test_plain_files_in_the_books_words_are_read(losses):
    assert best(losses("site,item,distance/M,a,1/M,b,3/Q,a,4/Q,b,5")) == ("M", 2)
    assert best(losses("scenario,Mill,Depot,Quay/wet,4,1,6/dry,5,3,2")) == ("Depot", 2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("WKT,name,pop/POINT (4.2 51.3),A,12/POINT (4.3 51.8),B,34", "no known shape has both"),
        ("site,customer,cost/M,a,1/M,b,3/Q,a,4/Q,b,5", "the table looks like a list"),
    ],
)
def test_a_stop_opens_with_its_cause(losses, text, cause):
    with pytest.raises(ReadingError, match=rf"data\.csv: {cause}"):
        losses(text)
