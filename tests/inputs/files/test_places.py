"""Points, networks, second files and half-filled tables, against distances found another way."""

import datetime
import io
import itertools
import math
import random
from fractions import Fraction as F

import numpy as np
import openpyxl
import pytest
import scipy.sparse.csgraph

import cvarsub
from cvarsub.inputs import distances
from cvarsub.inputs.files import limits

LOSS = {"minimize": True}
NETWORK = {"minimize": True, "format": "network"}


def mean(instance, *names, exact=False):
    found = cvarsub.evaluate(instance, names, 1, exact=exact).cvar
    return found if exact else pytest.approx(found)


@pytest.fixture
def second(tmp_path):
    def save(text):
        path = tmp_path / "second.csv"
        path.write_text(text.replace("/", "\n"))
        return path

    return save


@pytest.mark.parametrize("seed", range(10))
def test_shortest_paths_agree_with_scipy(seed):
    draw = random.Random(seed)
    n = draw.randint(2, 30)
    pairs = draw.sample(
        list(itertools.combinations(range(n), 2)), min(n - 1 + seed, n * (n - 1) // 2)
    )
    edges = {pair: draw.randint(1, 99) / 10 for pair in pairs}
    graph = np.zeros((n, n))
    for pair, length in edges.items():
        graph[pair] = length
    expected = scipy.sparse.csgraph.shortest_path(graph, directed=False)
    assert distances.shortest_paths(n, edges, exact=False) == pytest.approx(expected)
    in_fractions = {pair: F(str(length)) for pair, length in edges.items()}
    assert distances.shortest_paths(n, in_fractions, True).astype(float) == pytest.approx(expected)


def test_great_circles_agree_with_the_angle_between_vectors():
    places = np.random.default_rng(0).uniform([-180, -90], [180, 90], (20, 2))
    east, north = np.radians(places).T
    vectors = np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    angles = np.arccos(np.clip(vectors.T @ vectors, -1, 1))
    assert distances.great_circle(places, places) == pytest.approx(6371.0088 * angles, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("A,B,1\nB,C,2\nA,C,9", {}),
        ("from,to,weight\nA,B,1\nB,C,2\nA,C,9", {}),
        ("length,u,v\n1,A,B\n2,B,C", {}),
        ("u;v;km\nA;B;1,0\nB;C;2", {}),
        ("# a comment\n# Nodes: 3\nA B 1\nC B 2\nB C 5", {}),
        ("edge_id,u,v,lanes,km\n1,A,B,4,1\n2,B,C,4,2", {}),
        ("w,u,v\n1,A,B\n2,B,C", {"columns": "set=u,item=v,distance=w"}),
        ("u,v,time\nA,B,0:01:00\nB,C,0:02:00\nA,C,NA", {}),
        ("u,v,km\nA,B,1\nB,C,2\nC,D,1", {"ignore": "D"}),
    ],
)
def test_many_forms_of_one_network(read, text, options):
    found = read(text, exact=True, **NETWORK, **options)
    assert found.names == ("A", "B", "C")
    assert mean(found, "A", exact=True) == F(4, 3)


@pytest.mark.parametrize("text", ["A,B\nB,C", "source,target\nA,B\nB,C"])
def test_an_edge_with_no_length_has_length_1(read, text):
    assert mean(read(text, **NETWORK), "A") == 1


def test_in_a_p_median_file_the_last_length_counts(read):
    assert mean(read("3 3 1\n1 2 1\n2 3 1\n2 1 4", **LOSS), "1") == 3


def test_lengths_add_up_without_noise(read):
    assert mean(read("A,B,0.1\nB,C,0.2", format="network", radius=0.3), "A") == 3


CUT_OFF = "20 30 2\n" + "\n".join(f"{j} {j + 1} 5" for j in range(1, 15))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("A,B,1\nC,D,1", NETWORK, "--baseline"),
        ("A,B,1\nB,C,-2", NETWORK, "row 2, column 3: a length cannot be negative"),
        ("u,v,a,b\nA,B,1,2", NETWORK, "--columns distance=a"),
        (CUT_OFF, NETWORK, "promises 30 edges, but 14 follow"),
        ("9000 1 1\n1 2 3", LOSS, "too large"),
        ("name,lat,lon\nA,50,1\nA,51,1", LOSS, "duplicate name"),
        ("name,lat,lon\nA,50,1\nB,,1", LOSS, "row 3, column 2 ('lat'): the cell is empty"),
        ("name,a,b\nA,50,1", LOSS | {"format": "points"}, "--columns latitude=TITLE"),
        ("name,lat,lon\nA,50,1", LOSS | {"columns": "weight=pop"}, "nothing is headed 'pop'"),
        ("set,A,B\nA,0,5\nB,7,0", LOSS | {"symmetric": True}, "5 one way, and 7 the other"),
        ("set,x\nA,0.5", {"symmetric": True}, "--symmetric is for a table of distances"),
        ("set,x,y\nA,5,1", LOSS | {"symmetric": True}, "the same places"),
    ],
)
def test_a_fault_is_named(refusal, text, options, cause):
    assert cause in refusal(text, **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("name,x,y\nA,0,0\nB,3,4\nC,-5,12", {"format": "points"}),
        ("A 0 0\nB 3 4\nC -5 12", {"format": "points"}),
        ("Towns\nid;N;E;town\n7;0;0;A\n8;4,0;3;B\n9;12;-5;C", {"columns": "x=E,y=N"}),
    ],
)
def test_many_forms_of_the_same_points(read, text, options):
    assert mean(read(text, **LOSS, **options), "A") == 6
    assert mean(read(text, radius=5, exact=True, **options), "A", exact=True) == 2


def test_sites_and_weights_from_other_files(read, second, tmp_path):
    sites = second("lng,lat,depot,cost/0,0,P,4/0,2,Q,5")
    found = read("town,Latitude,Longitude,weight\nA,0,0,1\nB,1,0,3", sites=sites, **LOSS)
    degree = 6371.0088 * math.pi / 180
    assert (found.names, found.costs, found.assumed) == (("P", "Q"), (4, 5), ())
    assert (mean(found, "P"), mean(found, "Q")) == (0.75 * degree, 1.25 * degree)


def test_too_many_places_are_refused_before_any_distance(refusal, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 8)
    monkeypatch.setattr(distances, "great_circle", None)
    assert "too large" in refusal("name,lat,lon\nA,1,1\nB,2,2\nC,3,3", **LOSS)


TIMES = "site,1,2\nP,1,9\nQ,5,4"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("zone,demand/2,1/1,3", {}),
        ("2,1/1,3", {}),
        ("Census/people;area;zone/1;70;2.0/3;20;1.0", {}),
        ("zone,a,b/1,9,3/2,9,1", {"columns": "weight=b"}),
        ("zone,demand/1,3/2,1/Total,4", {"ignore": "Total"}),
    ],
)
def test_weights_are_joined_by_name(read, second, text, options):
    assert mean(read(TIMES, weights=second(text), **LOSS, **options), "P") == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("zone,demand/1,3", "no weight for '2'"),
        ("zone,demand/1,3/2,1/3,5", "'3' has a weight, but"),
        ("zone,demand/1,3/2,1/1,5", "row 4, column 1 ('zone'): duplicate name"),
        ("zone,demand/1,3/2,", "row 3, column 2 ('demand'): the cell is empty"),
        ("zone,a,b/1,9,3/2,8,7", "--columns weight=a"),
        ("zone,demand/P,3/Q,1", "--transpose"),
    ],
)
def test_weights_that_do_not_fit_stop_the_run(read, second, text, cause):
    with pytest.raises(cvarsub.InputError, match=r"second\.csv") as stop:
        read(TIMES, weights=second(text), **LOSS)
    assert cause in str(stop.value)


@pytest.mark.parametrize("word", ["NA", "nan", "NULL", "#N/A"])
def test_a_word_for_no_value_is_out_of_reach(read, word):
    for text in (f"A,{word},1\nB,2,3", f"set,item,km\nA,x,{word}\nA,y,1\nB,x,2\nB,y,3"):
        found = read(text, radius=5)
        assert found.oracle.a.tolist() == [[0, 1], [1, 1]]
        assert f"'{word}' read as out of reach" in found.description


def test_a_workbook_has_its_own_durations_and_errors(read):
    book = openpyxl.Workbook()
    book.active.append(["set", "a", "b", "c"])
    book.active.append(["A", datetime.time(0, 4, 30), datetime.timedelta(hours=25), "#N/A"])
    content = io.BytesIO()
    book.save(content)
    found = read(content.getvalue(), baseline=2000, **LOSS)
    assert cvarsub.evaluate(found, ["A"]).distribution.values == (4.5, 1500, 2000)


def test_the_map_marks_the_chosen_sites(cli, read, tmp_path):
    from cvarsub.display.figures.places import answer_figure

    found = read("name,lat,lon\n$A$,0,179.9\nB,0,-179.9\nC,0,-179.7\nD,9,-179", radius=30)
    (axes,) = answer_figure(cvarsub.solve(found, 1)).axes
    marks = {each.get_label(): each.get_offsets().tolist() for each in axes.collections}
    assert marks["chosen"] == [pytest.approx([180.1, 0])]
    assert marks["out of reach"] == [[181, 9]]
    assert [text.get_text() for text in axes.texts] == ["B"]
    for source in (["example"], [tmp_path / "data.csv", "--minimize", "-k", 4]):
        assert cli("solve", *source, "--plot", tmp_path / "map.svg").status == 0
        assert "<svg" in (tmp_path / "map.svg").read_text("utf-8")
