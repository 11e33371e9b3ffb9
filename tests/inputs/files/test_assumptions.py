"""What is assumed is said, what is plain is not, and each option that we offer does its job."""

import io
import json
import shlex

import openpyxl
import pytest

import cvarsub
from cvarsub.cli import build_parser, options as cli_options
from cvarsub.inputs.advice import ReadingError
from cvarsub.inputs.preview import preview

LOSS = {"minimize": True}
TOWNS = "Site,Ash,Birch,Cedar/North,400,500,2600/South,900,700,800/East,700,900,1100"


def lines(text):
    return text.replace("/", "\n")


def best(instance):
    result = cvarsub.solve(instance, 1, 1)
    return *result.selection, pytest.approx(result.cvar)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("0.5,0.1/0.2,0.9", {}),
        (",Ash,Birch/A,0.5,0.1/B,0.2,0.9", {}),
        ("set,cost,Ash,Birch/weight,,700,200/Church,30,0.25,/Mill,45,0.75,100%", {}),
        ("set,item,probability/A,x,0.5/B,y,1", {}),
        ("set,item,distance/A,x,5/B,x,1/A,y,3/B,y,4", LOSS),
        ("scenario,probability,set,value/wet,0.2,(none),-100/wet,0.2,A,-10/dry,0.8,B,5", {}),
        ("scenario,A,B,C/dry,1,2,3/wet,2,1,3/flood,900,700,800", LOSS),
        ("2 3/4 5 6/2 1 3/1 2", {}),
        (TOWNS, LOSS),
        (TOWNS, {"radius": 800}),
        ("Town,A,B,C/A,0,5,9/B,5,0,4/C,9,4,0", LOSS),
        ("name,latitude,longitude,weight/A,50,1,3/B,51,1,4", LOSS),
        ("from,to,length/A,B,3/B,C,4", LOSS | {"format": "network"}),
    ],
)
def test_a_documented_shape_assumes_nothing(read, text, options):
    assert read(lines(text), **options).assumed == ()


@pytest.mark.parametrize(
    ("text", "options", "option", "right"),
    [
        ("shop,A,B/x,0.9,0.1/y,0.8,0.3", {}, "--transpose", ("A", 1.7)),
        (",Site 1,Site 2/Ash,0.9,0.1/Elm,0.8,0.3", {}, "--transpose", ("Site 1", 1.7)),
        ("Name,A,B/Ash,1,5/Elm,3,4/Oak,2,9", LOSS, "--transpose", ("A", 2)),
        (f"{TOWNS}/Pupils,30,20,45", LOSS, "--ignore Pupils", ("South", 800)),
        (f'{TOWNS}/"Pupils, all",30,20,45', LOSS, "--ignore '\"Pupils, all\"'", ("South", 800)),
        ("set,a,b/A,0.1,0.6/B,0.2,0.1/Total,0.5,0.4", {}, "--ignore Total", ("A", 0.7)),
        ("set,A,B,C/A,0,0,0/B,5,0,0/C,9,4,0", LOSS, "--missing 0 --symmetric", ("B", 3)),
        ("set,a,b/A,-999.0,9/B,3,4", LOSS | {"baseline": 20}, "--missing=-999", ("B", 3.5)),
        ("set,a,b/A,9999,1/B,8,9", LOSS | {"baseline": 10}, "--missing 9999", ("A", 5.5)),
        (
            "set,item,km/A,B,5/B,A,6/B,C,4/C,B,4",
            {"radius": 5},
            "--format network",
            ("B", 3),
        ),
        ("set;a;b/A;1,200;3/B;7;8", LOSS, "--decimal point", ("B", 7.5)),
        ("set,x,y/A,0,0/B,3,4/C,6,8", LOSS, "--format points", ("B", 10 / 3)),
        ("1 5 2/1 3 2/2 5 3", LOSS, "--format network", ("1", 9 / 4)),
        ("Mortality/set,a,b/A,1,9/B,2,3", {"format": "scenarios"},
         "--minimize", ("B", 2.5)),
        (
            "a,b,c/1,1,5/1,2,9/2,1,4/2,2,1/3,1,6/3,2,2",
            LOSS,
            "--columns set=b,item=a,distance=c",
            ("2", 4),
        ),
        (
            "s,t,km,demand/A,x,1,1/A,y,8,9/B,x,9,1/B,y,2,9",
            LOSS | {"columns": "site=s,item=t"},
            "--columns weight=demand",
            ("B", 2.7),
        ),
        ("site,lat,lon,P,Q/A,50,1,7,9/B,51,1,3,4", LOSS, "--ignore lat,lon", ("B", 3.5)),
    ],
)  # fmt: skip
def test_an_assumption_has_the_option_for_the_other_reading(read, text, options, option, right):
    assumption = read(lines(text), **options).assumed[0]
    assert shlex.split(assumption.option) == shlex.split(option)
    other = read(lines(text), **assumption.added_to(options))
    assert best(other) == right
    assert assumption not in other.assumed


@pytest.mark.parametrize(
    ("text", "options", "right"),
    [
        ("site,village,p/A,x,0.5/A,y,0.2/B,y,0.9", {}, ("B", 0.9)),
        ("village,depot,minutes/x,A,1/y,A,9/x,B,3/y,B,4", {}, ("B", 3.5)),
        ("North,Ash,1/North,Elm,9/South,Ash,3/South,Elm,4", LOSS, ("South", 3.5)),
        ("set,a,b/A,0,60/B,0,0/C,20,0", {}, ("A", 0.6)),
        ("set,a,b/A,12,60/B,20,30", {}, ("B", 25)),
        ("set,a,b/Pupils,30,10/A,0.5,0/B,0,0.9", {}, ("A", 15)),
        ("set,Rent,a,b/A,30,0.5,0/B,40,0,0.9", {}, ("B", 0.9)),
        ("set,a,b/A,NA,0.5/B,0.3,0.4", {}, ("B", 0.7)),
        ("set,a,b/A,-9999,0.5/B,0.3,0.4", {}, ("B", 0.7)),
        ("set,a,b/A,-1,5/B,3,4", {"radius": 5}, ("B", 2)),
        ("Town,A,B,C/A,0/B,5,0/C,9,4,0", LOSS, ("B", 3)),
        (",A,B,C/A,,5,9/B,5,,4/C,9,4,", LOSS, ("B", 3)),
        ("set,Population,A,B/x,9,1,5/y,1,9,2", LOSS, ("A", 1.8)),
        ("set,item,/A,x,1/A,y,9/B,x,3/B,y,4", LOSS, ("B", 3.5)),
        ("set,a,b/A,0.1,0.2/B,0.3,0.1/Total,0.4,0.3", {}, ("B", 0.4)),
        ("source,target,weight/1,2,4/2,3,5/3,1,20", LOSS, ("2", 3)),
        ("Zone,Easting,Northing/A,0,0/B,30,40/C,60,80", {}, ("B", 100 / 3)),
        ("name,lat,lon/A,120,0/B,121,0/C,122,0", LOSS, ("B", 74.130053)),
    ],
)
def test_the_first_advice_can_be_pasted_and_is_right(read, tmp_path, text, options, right):
    with pytest.raises(ReadingError) as stop:
        read(lines(text), **options)
    advice = stop.value.advice[0]
    assert best(read(lines(text), **advice.added_to(options))) == right

    given = [
        f"--{name}" if value is True else f"--{name}={value}" for name, value in options.items()
    ]
    line = ["solve", str(tmp_path / "data.csv"), *given, *shlex.split(advice.option)]
    assert best(cli_options.instance(build_parser().parse_args(line))) == right


def test_advice_never_contradicts_the_options_given(refusal):
    message = refusal("set,item,time\nA,x,8\nB,x,3", maximize=True)
    assert "--radius" in message
    assert "--minimize" not in message


def hiding(rows, hidden_rows=(), hidden_columns=""):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for number in hidden_rows:
        book.active.row_dimensions[number].hidden = True
    for letter in hidden_columns:
        book.active.column_dimensions[letter].hidden = True
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        hiding([["set", "a", "b"], ["A", 0.9, 0], ["B", 0.1, 0.5]], hidden_columns="B"),
        hiding([["set", "item", "prob"], ["A", "a", 0.9], ["B", "b", 0.5]], hidden_rows=[2]),
        hiding([["set", "a"], ["B", 0.5], *([f"A{j}", 0.9] for j in range(12))], range(3, 15)),
    ],
    ids=["a column", "a pair", "a filter"],
)
def test_what_a_worksheet_hides_is_pointed_out(read, content):
    (assumption,) = read(content).assumed
    visible = read(content, **assumption.keywords)
    assert (best(visible), visible.assumed) == (("B", 0.5), ())


def test_a_preview_has_the_roles_even_if_the_reading_stops(tmp_path):
    path = tmp_path / "boats.csv"
    path.write_text(lines("Boats/Site,cost,Ash,Elm/Population,,9,1/North,3,4,20/South,2,9,7"))
    stopped = preview(path, minimize=True)
    assert [row.role for row in stopped.corner.rows] == ["title", "header", "set", "set", "set"]
    assert [each.role for each in stopped.corner.columns] == ["names", "cost", *["scenario"] * 2]
    assert stopped.corner.cells[3] == ("North", "3", "4", "20")
    assert (stopped.instance, stopped.to_dict()["stop"]["row"]) == (None, 3)

    read = preview(path, **stopped.advice[0].added_to(LOSS))
    assert (read.corner.rows[2].role, read.error) == ("weight", None)
    assert best(read.instance) == ("North", 5.6)
    question = json.loads(json.dumps(read.to_dict()))["source"]["question"]
    assert question == "choose from 2 rows: North, South; to serve 2 columns: Ash, Elm"


def test_a_preview_raises_nothing(tmp_path):
    assert "cannot be read" in str(preview(tmp_path / "absent.csv").error)
    path = tmp_path / "pairs.csv"
    path.write_text(lines("set,item/A,x/B,y/C"))
    roles = [row.role for row in preview(path, ignore="B").corner.rows]
    assert roles == ["header", "pair", "ignored", "ragged"]
    assert "not both" in preview(path, minimize=True, maximize=True).to_dict()["stop"]["cause"]
