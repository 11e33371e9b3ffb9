"""Marks go back into the platform's own sheet. These sheets follow the exporters' layouts."""

import csv
import io
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

from course.answers import solved, zipped
from cvarsub.course import runner
from cvarsub.course.classroom import roster, upload
from cvarsub.course.classroom.upload.sheet import CANVAS, GradeSheet
from cvarsub.course.verdict import Verdict

EXPORT = """\
Student,ID,SIS User ID,SIS Login ID,Section,Notes,Quiz (76),Week 1 (77),\
Current Score (2026),Final Score
,,,,,,,Manual Posting,,
    Points Possible,,,,,(read only),5.00,10.00,(read only),(read only)
"Lovelace, Ada",101,0071,ada,A,=1+1,4.50,,90.00,45.00
"Lee, Ann",102,0072,ann1,A,,,7.00,,0.00
"Lee, Ann",103,0073,ann2,B,"two
lines",EX,,,0.00
"Núñez, José",104,0074,jose,A,,,EX,,0.00
"Lind, Bo",105,0075,bo,A,,,N/A,,0.00
"Okafor, Cy",106,0076,cy,A,,,,,0.00
"Student, Test",999,,5f3a,A,,,,,0.00
"""
WEEK_1 = 7

WORKSHEET = """\
Identifier,"Full name","Email address",Status,Grade,"Maximum grade","Grade can be changed",\
"Last modified (submission)","Last modified (grade)","Feedback comments"
"Participant 71","Ada Lovelace",ada@x.example,Submitted,,100.00,Yes,"Monday, 2 March 2026",-,
"Participant 72","Ann Lee",ann1@x.example,Submitted,,100.00,Yes,-,"2 March 2026, 9:00 AM",Good
"Participant 73","Ann Lee",ann2@x.example,"No submission",,100.00,Yes,-,-,
"Participant 74","Bo O'Lind",bo@x.example,Submitted,5.00,100.00,No,-,-,
"""

GROUPS = """\
ID,"Vollständiger Name",Status,Gruppe,Bewerter/in,Bewertung,Bestwertung,Workflow,"Änderbar",Geändert
Teilnehmer/in71,"Ada Lovelace",Abgegeben,"Team_A",,,"20,00",Offen,Ja,-
Teilnehmer/in72,"Bo Lind",Abgegeben,"Team_A",,,"20,00",Offen,Ja,-
Teilnehmer/in73,"Cy Okafor",Abgegeben,"Team B",,,"20,00",Offen,Ja,-
Teilnehmer/in74,"Di Roy",Abgegeben,Standardgruppe,,,"20,00",Offen,Ja,-
Teilnehmer/in75,"Ed Wu",Abgegeben,"Team B",,,"20,00",Offen,Nein,-
Teilnehmer/in76,"Flo Xu",Keine,"Team C",,,"20,00",Offen,Ja,-
"""


def cells(text, delimiter=","):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))


def work(right):
    """A zip in which this many of three exercises are right."""
    names = ["03_cvar.py", "06_submodular_cut.py", "11_master.py"]
    return zipped({name: "right" if i < right else "wrong" for i, name in enumerate(names)})


def moodle(name):
    return f"{name}_assignsubmission_file/cvarsub-work.zip"


@pytest.fixture
def grade(cli, tmp_path, monkeypatch):
    """Grade some files. These tests are about who gets a mark, so no code is run."""

    def run_jobs(jobs, conditions):
        for job in jobs:
            is_right = Path(job.path).read_text("utf-8") in ("right", solved(job.name, job.seed))
            yield Verdict(job.name, "passed" if is_right else "failed")

    def run(files, sheet, *more, listed=None, only="3,6,11"):
        Path("class.zip").write_bytes(zipped(files))
        for flag, text in {"--fill": sheet, "--roster": listed}.items():
            if text is not None:
                Path(f"{flag[2:]}.csv").write_bytes(text.encode())
                more = (*more, flag, f"{flag[2:]}.csv")
        return cli("exercise", "grade", "class.zip", "--only", only, "--force", *more)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(runner, "run_jobs", run_jobs)
    return run


def assert_only_these_changed(sheet, column, marks, delimiter=","):
    expected = cells(sheet, delimiter)
    for row, mark in marks.items():
        expected[row][column] = mark
    assert cells(Path("grades/upload.csv").read_bytes().decode(), delimiter) == expected


def reasons(run):
    return {item["id"] or item["student"]: item["reason"] for item in run.json["to_do"]}


@pytest.mark.parametrize("name", ["Week 1", "week 1 (77)", "77"])
def test_canvas(grade, name):
    files = {
        "lovelaceada_101_9001_work.zip": work(3),
        "leeann_LATE_102_9002_work.zip": work(2),
        "nunezjose_104_9003_work.zip": work(1),
        "lindbo_105_9004_work.zip": work(1),
        "okaforcy_106_9005_work.pdf": "",
    }
    run = grade(files, "\ufeff" + EXPORT, "--assignment", name, "--json")
    assert_only_these_changed("\ufeff" + EXPORT, WEEK_1, {3: "10.00", 4: "6.67"})
    assert reasons(run) == {
        "102": "replaces the sheet's 7.00",
        "103": "handed in nothing",
        "104": "excused",
        "105": "the assignment is not theirs, or is still anonymous",
        "106": "handed in none of these exercises, or in a form that cannot be read",
    }
    assert len(cells(Path("grades/to-do.csv").read_text("utf-8"))) == 6


def test_canvas_with_decimal_commas_and_the_name_in_two_columns(grade):
    sheet = (
        "LastName;FirstName;ID;SIS Login ID;Section;A, B, C, D, E, F, G, H, I (7);Current Score\r\n"
        "    Points Possible;;;;;1.000,50;(schreibgeschützt)\r\n"
        "Lovelace;Ada;101;ada;A;;12,50\r\n"
    )
    grade({"lovelaceada_101_9001_work.zip": work(1)}, sheet)
    expected = sheet.replace(";;12,50", ";333,50;12,50")
    assert Path("grades/upload.csv").read_bytes() == expected.encode()


def test_a_name_that_fits_two_rows_and_a_row_with_two_submissions_get_no_mark(grade):
    files = {"Ann Lee/w.zip": work(3), "Ada Lovelace/w.zip": work(3), "Cy Okafor/w.zip": work(0)}
    files["lovelaceada_101_9001_w.zip"] = work(1)
    run = grade(files, EXPORT, "--assignment", "77", "--json")
    assert_only_these_changed(EXPORT, WEEK_1, {8: "0.00"})
    assert "2 submissions" in reasons(run)["101"]
    assert "unless" in reasons(run)["102"]
    assert "ids 102 and 103" in reasons(run)["Ann Lee"]


def test_a_mark_that_may_not_be_for_the_latest_work_is_pointed_out(grade):
    files = {"lovelaceada_101_9001_w.zip": work(1), "lovelaceada_101_9002_w.zip": "damaged"}
    files["okaforcy_106_9003_w.zip"] = zipped({"a/03_cvar.py": "right", "b/03_cvar.py": "wrong"})
    run = grade(files, EXPORT, "--assignment", "77", "--json")
    assert "9002_w.zip was not read" in reasons(run)["101"]
    assert "cannot tell which cvar is latest" in reasons(run)["106"]


def test_work_on_an_unknown_seed_gets_no_mark(grade):
    files = {"lovelaceada_101_9001_02_cvar_by_hand.py": solved("cvar-by-hand", "a")}
    run = grade(files, EXPORT, "--assignment", "77", "--json", listed="student\nBo", only="2")
    assert_only_these_changed(EXPORT, WEEK_1, {})
    assert "seed is not known" in reasons(run)["101"]


def test_exercises_that_nobody_handed_in_are_pointed_out(grade):
    run = grade({moodle("Ada Lovelace_71"): work(3)}, WORKSHEET, only="3,5,6,11")
    assert "Nobody has done exercise 5," in " ".join(run.out.split())
    assert "earlier run" in grade({moodle("Ada Lovelace_71"): work(3)}, None).out


def test_canvass_export_as_the_roster(tmp_path):
    (tmp_path / "r.csv").write_text(EXPORT, "utf-16")
    assert [row.id for row in roster.read(tmp_path / "r.csv")] == list(map(str, range(101, 107)))


def test_the_platforms_ids_and_the_rosters_stay_apart(grade):
    listed = "student,id\nAda Lovelace,5001\nBo Lind,5002"
    run = grade({"lovelaceada_101_9001_w.zip": work(1)}, None, "--json", listed=listed)
    ids = [(student["id"], student["roster_id"]) for student in run.json["students"]]
    assert ids == [("101", "5001"), ("", "5002")]


def test_moodle(grade):
    files = {moodle("Ada Lovelace_71"): work(1), moodle("Bo OLind_74"): work(3)}
    files["Ann Lee_72_assignsubmission_file_w.zip"] = work(2)
    listed = "student,email,seed\nAnn Lee,ann2@x.example,b\nAnn Lee,ann1@x.example,a"
    run = grade(files, WORKSHEET, "--json", listed=listed)
    assert_only_these_changed(WORKSHEET, 4, {1: "33.33", 2: "66.67"})
    assert reasons(run) == {"73": "handed in nothing", "74": "the grade is locked on Moodle"}
    assert [one["seed"] for one in run.json["students"] if one["id"] == "72"] == ["a"]


def test_anonymous_marking_on_moodle(grade):
    sheet = "Identifier,Status,Grade,Maximum grade,Grade can be changed,Last modified (grade)\n"
    sheet += "Participant 7,Submitted,30,30,Yes,-\nParticipant 17,Submitted,30,30,Yes,-\n"
    grade({moodle("Participant_17"): work(1)}, sheet)
    assert_only_these_changed(sheet, 2, {2: "10.00"})


# Each group's number is that of a participant in another group.
TEAMS = {moodle("Team A_73"): work(3), moodle("Team B_71"): work(1)}


def test_each_member_gets_the_mark_of_their_group(grade):
    files = TEAMS | {moodle("Standardgruppe"): work(2), moodle("Team Z_76"): work(3)}
    run = grade(files, GROUPS, "--json")
    assert_only_these_changed(GROUPS, 5, {1: "20,00", 2: "20,00", 3: "6,67", 4: "13,33"})
    assert set(reasons(run)) == {"75", "76", "Team Z"}
    assert "by hand" in reasons(run)["Team Z"]


def test_an_older_moodle_gives_each_member_a_copy(grade):
    grade({moodle("Team A-Bo Lind_72"): work(3), moodle("Team B-Cy Okafor_73"): work(0)}, GROUPS)
    assert_only_these_changed(GROUPS, 5, {2: "20,00", 3: "0,00"})


def test_a_group_may_use_the_seed_of_any_member_and_of_nobody_else(grade):
    homes = ["Team A_73_assignsubmission_file", "Team B_71_assignsubmission_file"]
    files = {f"{home}/02_cvar_by_hand.py": solved("cvar-by-hand", "b") for home in homes}
    listed = "student,seed\nAda Lovelace,a\nBo Lind,b\nCy Okafor,c"
    run = grade(files, GROUPS, "--json", listed=listed, only="2")
    assert_only_these_changed(GROUPS, 5, {1: "20,00", 2: "20,00", 3: "0,00"})
    assert "right for seed 'b'" in reasons(run)["73"]
    assert len(run.json["students"]) == 4


@pytest.mark.parametrize("default", [{}, {moodle("Default group"): work(2)}])
def test_without_a_sheet_a_groups_number_is_nobodys(grade, default):
    run = grade(TEAMS | default, None, "--json", listed="student,id\nAda Lovelace,71\nCy,73")
    students = {one["student"]: one for one in run.json["students"]}
    for name in ("Ada Lovelace", "Cy"):
        assert (students[name]["score"], students[name]["id"]) == (0, "")
        assert "--fill" in students[name]["note"]
    assert "group" in students["Team A"]["note"]
    if default:
        assert (students["Default group"]["score"], students["Team A"]["id"]) == (2, "")


@pytest.mark.parametrize(
    ("sheet", "more", "words"),
    [
        (EXPORT, [], "'Quiz (76)', 'Week 1 (77)'"),
        (EXPORT, ["--assignment", "2026"], "no assignment is named"),
        (EXPORT.replace("Quiz", "Week 1"), ["--assignment", "Week 1"], "several"),
        (EXPORT, ["--assignment", "77"], "the work is from Moodle"),
        (EXPORT.replace("10.00", "0.00"), ["--assignment", "77"], "give it points"),
        (EXPORT.replace("    Points Possible", ""), [], "Points Possible is gone"),
        (EXPORT.replace('"Lind, Bo"', "Lind, Bo"), ["--assignment", "77"], "no id of Canvas's"),
        (WORKSHEET.replace("t 7", "t 8"), [], "another assignment"),
        (WORKSHEET.replace("t 72", "t 71"), [], "more than one row"),
        (WORKSHEET.replace("100.00", '"Poor\nGood"'), [], "on a scale"),
        (WORKSHEET, ["--assignment", "Week 1"], "'Grade'"),
        ("student,score\nada,1", [], "neither"),
        ("", [], "neither"),
        (None, ["--assignment", "77"], "give --fill"),
    ],
)
def test_a_sheet_that_cannot_be_filled_is_refused_before_anything_is_written(
    grade, sheet, more, words
):
    run = grade({moodle("Ada Lovelace_71"): work(3)}, sheet, *more)
    assert (run.status, Path("grades").exists()) == (2, False)
    assert words in " ".join(run.err.split())


@given(st.integers(1, 10**5), st.integers(1, 30), st.data())
def test_a_mark_is_the_share_of_the_points_to_half_a_hundredth(cents, most, data):
    score = data.draw(st.integers(0, most))
    table = upload.table.Table(Path(), [], [], ",", has_mark=False)
    sheet = GradeSheet(CANVAS, table, 0, f"{cents // 100},{cents % 100:02}", [])
    mark = Fraction(sheet.scaled(score, most).replace(",", "."))
    assert abs(mark - Fraction(cents * score, 100 * most)) <= Fraction(1, 200)
    assert mark <= Fraction(cents, 100)
