"""From a teacher's link to the platform's grade sheet, for students who install nothing."""

import csv
import zipfile
from fractions import Fraction

from cvarsub.course import catalog, materials

HAND = "cvar-by-hand"
ROSTER = "student,id,seed\nAda Lovelace,101,5003\nAlan Turing,102,5004\n"
SHEET = (
    "Student,ID,SIS Login ID,Section,Week 1 (77)\n"
    "    Points Possible,,,,10.00\n"
    '"Lovelace, Ada",101,ada,A,\n'
    '"Turing, Alan",102,alan,A,\n'
)


def answers_from_the_page(reader):
    """Work the exercise from the table in its typeset task, by the definitions."""
    lines = reader.numbers(HAND).locator("pre").text_content().splitlines()
    values, chances = ([Fraction(word) for word in line.split()[1:]] for line in lines[:2])
    alpha, beta = (Fraction(word) for word in lines[3].split()[2::3])
    atoms = list(zip(values, chances, strict=True))

    def lower(level):
        return min(v for v in values if sum(p for z, p in atoms if z <= v) >= level)

    def cvar(level):
        return max(v - sum(p * max(v - z, 0) for z, p in atoms) / level for v in values)

    upper = max(v for v in values if sum(p for z, p in atoms if z >= v) >= 1 - beta)
    return [lower(alpha), cvar(alpha), lower(beta), upper, cvar(beta)]


def check(reader, name, text):
    reader.type(reader.bench(name), text)
    return reader.finish(reader.bench(name), "Check").inner_text()


def test_no_work_or_mark_is_lost_between_the_link_and_the_sheet(reader, cli, tmp_path):
    # Ada follows her link, and works from the numbers that the page shows her.
    reader.open(f"exercises.html?seed=5003#{HAND}")
    answers = answers_from_the_page(reader)
    reader.press(reader.bench(HAND), "Open the editor")
    text = reader.text(reader.bench(HAND))
    for answer in answers:
        text = text.replace("= None", f'= "{answer}"', 1)
    # The page must not pass what the teacher will fail.
    assert "seed '0'" in check(reader, HAND, materials.solution(catalog.find(HAND), "0"))
    assert check(reader, HAND, text).startswith("passed")
    first, receipt = reader.download("first.zip")
    assert f"Seed 5003 Passed (1) 2 {HAND} Still blank (28)" in receipt

    # At a second computer, she loads that and does one more exercise.
    library = reader.elsewhere()
    library.open("exercises.html")
    library.load(first)
    library.type(library.bench("cvar"), materials.solution(catalog.find("cvar")))
    second, _ = library.download("second.zip")
    checked = cli("exercise", "check", "--dir", second, "--seed", "5003", "--json").json
    assert {e["name"]: e["passed"] for e in checked["exercises"]} == {HAND: True, "cvar": True}

    # Back at the first, she merely opens that exercise, and hands this zip in too.
    reader.press(reader.bench("cvar"), "Open the editor")
    reader.text(reader.bench("cvar"))
    third, _ = reader.download("third.zip")

    # Alan hands in a copy of her work, which has the wrong numbers for him.
    with zipfile.ZipFile(tmp_path / "class.zip", "w") as download:
        download.write(second, "lovelaceada_101_9001_cvarsub-work.zip")
        download.write(third, "lovelaceada_101_9002_cvarsub-work-1.zip")
        download.write(second, "turingalan_102_9003_cvarsub-work.zip")
    (tmp_path / "roster.csv").write_text(ROSTER)
    (tmp_path / "sheet.csv").write_text(SHEET)
    files = ["--roster", tmp_path / "roster.csv", "--fill", tmp_path / "sheet.csv"]
    out = tmp_path / "grades"
    graded = cli("exercise", "grade", tmp_path / "class.zip", *files, "--only", "2,3", "--out", out)
    assert graded.status == 0
    rows = list(csv.reader((out / "upload.csv").read_text("utf-8-sig").splitlines()))
    assert [row[:-1] for row in rows] == [row[:-1] for row in csv.reader(SHEET.splitlines())]
    assert [float(row[-1]) for row in rows[2:]] == [10, 5]
