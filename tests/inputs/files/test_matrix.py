from fractions import Fraction as F

import pytest

import cvarsub
from cvarsub.inputs.files import limits

A = [[0.5, 0.25], [0, 1]]


@pytest.mark.parametrize(
    ("text", "names", "items", "said"),
    [
        ("0.5,0.25\n0,1", "1 2", "", "no header: row 1 taken as data"),
        ("0,5;0,25\n0;1", "1 2", "", "no header"),
        ("5.0e-01 2.5e-01\n0.0e+00 1.0e+00", "1 2", "", "no header"),
        ("Title\n0.5,0.25,\n0,1,", "1 2", "", "1 row above the table skipped ('Title')"),
        ("0.5,0.25\n,\n0,1", "1 2", "", "1 empty row"),
        ("A,0.5,0.25\nB,,1", "A B", "", "1 empty cell read as 0"),
        ("A,0.5,0.25\nset,0,1", "A set", "", "no header"),
        ("x,y\n0.5,0.25\n0,1", "1 2", "x y", "row 1 taken as the header"),
        ("1,2\n0.5,0.25\n0,1", "1 2", "1 2", "row 1 taken as the header"),
        (",0,1\n0,0.5,0.25\n1,0,1", "0 1", "0 1", "taken as the names"),
        ("\t8\t9\n1\t0.5\t0.25\n2\t0\t1", "1 2", "8 9", "taken as the names"),
        ("shop,060.01,060.10\n001,0.5,0.25\n007,0,1", "001 007", "060.01 060.10", "the header"),
        ("x,y,shop\n0.5,0.25,A\n0,1,B", "A B", "x y", "column 3 taken as the names"),
        ("set,0,1\n0.5,0.5,0.25\n1,0,1", "0.5 1", "0 1", "2 sets, 2 items"),
        ("set,x,y\nA,0.5,0.25\na,0,1", "A a", "x y", "'A' and 'a' taken as different sets"),
        ("set,x,y\nA,0.5,0.25\nTotal,0,1", "A Total", "x y", "'Total' taken as one of the sets"),
    ],
)
def test_each_layout_is_read_and_each_guess_is_said(read, text, names, items, said):
    found = read(text)
    assert (list(found.names), list(found.items)) == (names.split(), items.split())
    assert found.oracle.a.tolist() == A
    assert said in found.description


@pytest.mark.parametrize("separator", ",;\t ")
def test_ones_and_zeros_are_data(read, separator):
    found = read("1,1\n1,0\n0,1\n".replace(",", separator))
    assert found.oracle.a.tolist() == [[1, 1], [1, 0], [0, 1]]


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("set,x,y\nA,0.5\n", "row 2, column 3 ('y'): the row has 2 cells, but the header has 3"),
        ("set,x\nA,0,5\n", "row 2, column 3: the row has 3 cells"),
        ("0.5,0.5\n\n0.5\n", "row 3, column 2: the row has 1 cell, but row 1 has 2"),
        ("0.5,0.5\n0.5,0.5,1\n", "row 2, column 3: the row has 3 cells"),
        ("A,0.5\nB,0.5,1\nC,0.5,1\n", "row 2, column 3"),
        ("set,x\nA,1\n A ,0\n", "row 3, column 1 ('set'): duplicate name"),
        ("set,x,x\nA,1,0\n", "row 1, column 3 ('x'): duplicate name"),
        ("set,cost,Cost,x\nA,1,1,1\n", "row 1, column 3 ('Cost'): duplicate name"),
        ("set,x\nA,25\n", "column 2 ('x'): a probability must lie in [0, 1], not 25; for 25 %"),
        ("25,50\n10,20\n", "row 1, column 2: a probability"),
        ("0.5,oops\n0.5,0.5\n", "row 1, column 2: 'oops' is not a number"),
        ("0.5,0.5\noops,0.5\n", "row 2, column 1: 'oops' is not a number"),
        ("set,x\nA,-0.1\n", "not -0.1"),
        ("set,x\nA,1.0000000001\n", "not 1.0000000001"),
        ("set,x\nA,25%5\n", "'25%5' is not a number"),
        ("set,x\nA,0_1\n", "'0_1' is not a number"),
        ("set,x\nA,nan\n", "'nan' is not a number"),
        ("set,x\n,0.5\n", "row 2, column 1 ('set'): the set has no name"),
        ("set,,y\nA,0.5,1\n", "row 2, column 2: there is a value, but the column has no name"),
        ("set,cost,x\nA,,1\n", "row 2, column 2 ('cost'): the cell is empty"),
        ("set,x\nA,1\nB,1\nTotal,2\n", "leave it out with --ignore Total"),
        ("set,x,y\n", "no rows of data"),
        ("set,cost\nA,1\n", "no column of probabilities"),
        ("site,village,p\nA,x,0.5\n", "--format list"),
        ("depot,item,probability\nA,1,0.5\n", "none is headed set"),
    ],
)
def test_a_fault_is_named_with_its_place(refusal, text, cause, exact):
    assert cause in refusal(text, exact=exact)


def test_format_overrides_the_content(read):
    assert read("set,item,value\nA,1,0.5\n", format="matrix").items == ("item", "value")
    with pytest.raises(cvarsub.InputError, match="choose from matrix"):
        read("1", format="csv")


def test_decimals_are_exact_beyond_a_floats_digits(read):
    found = read("set,x\nA,0.1000000000000000000001\n", exact=True)
    assert found.oracle.a[0, 0] == F(10**21 + 1, 10**22)


def test_one_probability_goes_on_a_matrix_of_ones_and_zeros_only(read, refusal):
    assert read("1,0\n1,1", probability="90%").oracle.a.tolist() == [[0.9, 0], [0.9, 0.9]]
    assert "numbers of its own" in refusal("1,0.5", probability=0.9)
    with pytest.raises(cvarsub.InputError, match="write 90%"):
        read("1,0", probability=90)
    with pytest.raises(cvarsub.InputError, match="not a file"):
        cvarsub.load("example", probability=0.9)


@pytest.mark.parametrize(
    ("limit", "most", "text", "options"),
    [
        ("BYTES", 8, "1,1\n1,1\n", {}),
        ("COLUMNS", 3, "1,1,1\n", {}),
        ("SETS", 2, "1\n1\n", {}),
        ("CELLS", 4, "1,1\n1,1\n", {}),
        ("CELLS", 4, "set,x,y\nA,1,1\n\n\n\nB,1,1\n", {}),
        ("CELLS", 4, "set,item\nA,x\nB,y\n", {}),
        ("CELLS", 4, "scenario,set\n1,A\n2,B\n", {}),
        ("EXACT_CELLS", 4, "1,1\n1,1\n", {"exact": True}),
    ],
)
def test_a_file_at_a_limit_is_read_and_one_past_it_is_not(
    read, refusal, monkeypatch, limit, most, text, options
):
    monkeypatch.setattr(limits, limit, most)
    assert read(text, **options).oracle.n >= 1
    monkeypatch.setattr(limits, limit, most - 1)
    assert "too large" in refusal(text, **options)


def test_too_many_rows_are_refused_before_any_number_is_read(refusal, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 4)
    assert "too large" in refusal("set,x,y\nA,1,oops\nB,1,1\nC,1,1\n")
