"""Grading a class in which everything goes wrong."""

import csv
import json
import random
import stat
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

from course.answers import hand_in, solved, zipped
from cvarsub.course import all_exercises, materials
from cvarsub.course.catalog import find
from cvarsub.course.classroom import download, grading, roster, submissions
from cvarsub.course.classroom.roster import Person
from cvarsub.errors import InputError

FORMULA = "=SUM(1,2)"


def test_a_class(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    root = Path("class")
    hand_in(root / "Zoë" / "unzipped" / "work", "cvar-by-hand", seed="z")
    hand_in(root / "Zoë" / "unzipped" / "work", "cvar")
    hand_in(root / "Zoë" / "unzipped" / "work", "pooling-proof")
    hand_in(root / FORMULA, "cvar-by-hand", seed="z")  # a copy of Zoë's
    (root / "empty").mkdir()
    (root / "late.zip").touch()
    Path("roster.csv").write_text(f'Student,Seed\nZoë,z\n"{FORMULA}",f\n../absent,\n', "utf-8-sig")
    command = ("exercise", "grade", root, "--only", "2-4", "--roster", "roster.csv")

    run = cli(*command, "--instances", 7, "--json")
    assert (run.status, run.json["skipped"]) == (0, ["late.zip"])
    with open("grades/gradebook.csv", encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            ["student", "seed", "cvar-by-hand", "cvar", "pooling-proof",
             "score", "max_score", "instances", "note", "id", "late", "roster_id"],
            ["../absent", "../absent", "0", "0", "missing", "0", "2", "7",
             "no submission", "", "", ""],
            [f"'{FORMULA}", "f", "0", "0", "missing", "0", "2", "7",
             "seed 'z', not 'f', in cvar-by-hand; cvar-by-hand is right for seed 'z'", "", "", ""],
            ["empty", "", "0", "0", "missing", "0", "2", "7",
             "not on the roster; no exercise files", "", "", ""],
            ["Zoë", "z", "1", "1", "to be read", "2", "2", "7", "", "", "", ""],
        ]  # fmt: skip
    results = {p.parent.name: json.loads(p.read_text()) for p in Path().rglob("results.json")}
    assert set(results) == {"Zoë", FORMULA, "empty"}
    assert results["Zoë"]["score"] == 2
    assert [(t["score"], t["max_score"]) for t in results["Zoë"]["tests"]] == [
        (1, 1),
        (1, 1),
        (0, 0),
    ]
    assert "seed 'z', not 'f'" in results[FORMULA]["tests"][0]["output"]
    assert "--force" in cli(*command).err


def test_a_wrong_seed_is_on_the_console_line(cli, tmp_path):
    for name in ("cvar-by-hand", "count-cuts", "mean-and-risk"):
        hand_in(tmp_path / "bo", name, seed="ada")
    run = cli(
        "exercise", "grade", tmp_path, "--seed", "bo", "--only", "2,23", "--out", tmp_path / "out"
    )
    assert "0 of 2 bo seed 'ada', not 'bo', in cvar-by-hand, count-cuts" in " ".join(
        run.out.split()
    )


def test_one_submission_as_on_gradescope(cli, tmp_path):
    cli("exercise", "start", tmp_path / "submission", "--only", "count-cuts", "--seed", "ada")
    hand_in(tmp_path / "submission", "count-cuts", seed="ada")
    unstamped = materials.solution(find("cvar-by-hand"), "ada").partition("\n")[2]
    hand_in(tmp_path / "submission", "cvar-by-hand", unstamped)
    run = cli("exercise", "grade", tmp_path / "submission", "--out", tmp_path / "results")
    results = json.loads((tmp_path / "results" / "results.json").read_text())
    assert (run.status, results["score"], results["extra_data"]["seed"]) == (0, 2, "ada")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "column named student"),
        (b"student\nada\nada", "listed twice"),
        (b"student,seed\n,3", "no student"),
        (b"student,id\nada,1\nbo,1", "same id"),
        (b"student\nLovelace, Ada", "quote a name"),
        (b"student\nZo\xeb", "UTF-8"),
        (b'student,seed\n"ada,1\nbo,2', "left open"),
        (b"student,seed\nada,5\xc2\xa0001", "in the row of 'ada'"),
        (b"student,seed,Seed\nada,1,2", "two columns"),
    ],
)
def test_a_bad_roster(tmp_path, content, words):
    (tmp_path / "roster.csv").write_bytes(content)
    with pytest.raises(InputError, match=words):
        roster.read(tmp_path / "roster.csv")


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_download_from_canvas(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    own_zip = {
        "my work/03_cvar.py": "from helper import var, cvar",
        "my work/helper.py": solved("cvar").partition("\n")[2],
        "__MACOSX/my work/._03_cvar.py": b"\0\5",
    }
    files = {
        "lovelaceada_101_9001_03_cvar.py": "wrong",
        "lovelaceada_101_9005_03_cvar-2.py": solved("cvar"),
        "lovelaceada_101_9002_02_cvar_by_hand.py": solved("cvar-by-hand", "a"),
        "nunezjose_LATE_102_9003_work.zip": zipped(own_zip),
        "nunezjose_LATE_102_9004_notes.pdf": "%PDF",
        "copycat_103_9006_02_cvar_by_hand.py": solved("cvar-by-hand", "a"),
        "wrongbo_104_9007_work.zip": zipped({"../x.py": "", "03_cvar.py": solved("cvar")}),
    }
    Path("submissions.zip").write_bytes(zipped(files))
    Path("roster.csv").write_text("student,seed\nAda Lovelace,a\nJosé Núñez,j\nBo Wrong,b", "utf-8")
    run = cli("exercise", "grade", "submissions.zip", "--only", "2,3", "--roster", "roster.csv")
    columns = ("student", "id", "late", "cvar-by-hand", "cvar", "note")
    assert [[row[c] for c in columns] for row in rows("grades/gradebook.csv")] == [
        ["Ada Lovelace", "101", "no", "1", "1", ""],
        ["Bo Wrong", "104", "no", "0", "0", "no exercise files"],
        ["copycat", "103", "no", "unmarked", "0", "not on the roster; work by hand is not marked"],
        ["José Núñez", "102", "yes", "0", "1", ""],
    ]
    reasons = {row["file"]: row["reason"] for row in rows("grades/unused.csv")}
    assert reasons == {
        "lovelaceada_101_9001_03_cvar.py": "lovelaceada_101_9005_03_cvar-2.py counts instead",
        "nunezjose_LATE_102_9003_work.zip/__MACOSX": "made by the system or a tool",
        "nunezjose_LATE_102_9004_notes.pdf": "not a .py or .md file",
        "wrongbo_104_9007_work.zip": "refused, as the path '../x.py' leads outside the archive",
    }
    assert "notes.pdf" in run.out


@pytest.fixture(params=["zip", "folder"])
def collect(request, tmp_path):
    """Collect files, given as a zip and as a folder."""

    def run(files, listed=None):
        source = tmp_path / "download.zip"
        source.write_bytes(zipped(files))
        if request.param == "folder":
            zipfile.ZipFile(source).extractall(source := tmp_path / "download")
        return submissions.collect(source, tmp_path / "out", all_exercises(), listed, None)

    return run


def used(students):
    return {
        (s.person.name, s.person.id): sorted(h.file.data.decode() for h in s.work.used.values())
        for s in students
    }


@pytest.mark.parametrize("wrapper", ["", "MATH_301_2026_hw/", "Downloads/hw 1/"])
@pytest.mark.parametrize(
    ("one", "other", "people"),
    [
        ("ada/", "bo/", [("ada", ""), ("bo", "")]),
        ("ada_1_9001_", "van_bo_late_2_9002_", [("ada", "1"), ("van_bo", "2")]),
        ("anon_x7_9001_", "LATE_anon_y8_9002_", [("anon_x7",) * 2, ("anon_y8",) * 2]),
        (
            "A B_7_assignsubmission_file_/",
            "A B_8_assignsubmission_file/",
            [("A B", "7"), ("A B", "8")],
        ),
        ("A_7_assignsubmission_file_", "by email/", [("A", "7"), ("by email", "")]),
    ],
)
def test_each_layout_with_and_without_a_wrapper(collect, wrapper, one, other, people):
    files = {
        f"{one}03_cvar.py": "1",
        f"{other}w.zip": zipped({"a/b/11_master.py": "2"}),
        "x.csv": "",
    }
    students, strays = collect(
        {wrapper + name: data for name, data in files.items()} | {"__MACOSX/a": ""}
    )
    assert used(students) == {people[0]: ["1"], people[1]: ["2"]}
    assert set(map(str, strays)) == {f"{wrapper}x.csv", "__MACOSX"}


@pytest.mark.parametrize(
    ("older", "newer"),
    [
        ("03_cvar.py", "03_cvar (1).py"),
        ("03_cvar (9).py", "03_cvar (10).py"),
        ("03_cvar-2.py", "work/03_CVaR-3.py.txt"),
        ("cvar.py", "03_cvar.py"),
    ],
)
def test_the_latest_copy_counts(collect, older, newer):
    home = "A B_7_assignsubmission_file_/"
    (student,), _ = collect({home + newer: "new", home + older: "old"})
    assert (used([student]), student.notes) == ({("A B", "7"): ["new"]}, ())
    assert list(map(str, student.work.unused)) == [home + older]


def test_the_time_of_saving_outranks_a_copys_number_and_a_tie_is_reported(tmp_path):
    def at(name, day):
        return zipfile.ZipInfo(name, (2026, 3, day, 12, 0, 0))

    files = {at("03_cvar (1).py", 1): "old", at("03_cvar.py", 2): "new"}
    files |= {at("a/11_master.py", 1): "a", at("b/11_master.py", 1): "b"}
    (tmp_path / "w.zip").write_bytes(zipped(files))
    work = submissions.single(tmp_path / "w.zip", all_exercises())
    assert work.used["03_cvar.py"].file.data == b"new"
    assert work.notes == ["cannot tell which master is latest; took a/11_master.py"]


def test_a_renamed_file_is_known_by_its_first_line(collect):
    files = {"ada/hw_1_11_master.py": solved("master"), "ada/mine.py": solved("cvar")}
    files |= {"ada/03_cvar.py": materials.starter(find("cvar"))}
    assert used(collect(files)[0]) == {("ada", ""): sorted(map(solved, ["cvar", "master"]))}


def test_a_students_own_name_for_a_file_is_not_taken_for_canvass(collect):
    files = {"ada/hw_2026_10_cvar.py": solved("cvar"), "bo/03_cvar.py": "2"}
    assert used(collect(files)[0]) == {("ada", ""): [solved("cvar")], ("bo", ""): ["2"]}


def test_one_student_in_a_wrapper_is_named_by_the_roster(collect):
    files = {"hw/lovelace ada/a/03_cvar.py": "1", "hw/lovelace ada/b/11_master.py": "2"}
    assert used(collect(files, [Person("Ada Lovelace")])[0]) == {("Ada Lovelace", ""): ["1", "2"]}


@pytest.mark.parametrize("seed", range(10))
def test_every_file_is_used_or_listed_once(collect, seed):
    rng = random.Random(seed)
    homes = ["a_1_9001_", "a_1_9002_", "B_2_assignsubmission_file_/", "c/", "c/old/", ""]
    names = ["03_cvar.py", "03_cvar (1).py", "11_master.py", "notes.pdf", "x.py", "x.zip"]
    files = {rng.choice(homes) + rng.choice(names): "import x" for _ in range(15)}
    students, strays = collect(files | {"d_3_9003_03_cvar.py": ""})
    seen = [*strays, *(file for s in students for file in s.work.unused)]
    seen += [handed.file for s in students for handed in s.work.used.values()]
    assert sorted(map(str, seen)) == sorted([*files, "d_3_9003_03_cvar.py"])


@given(
    st.lists(st.text("abcéñøŁß李", min_size=1, max_size=5), min_size=1, max_size=4), st.randoms()
)
def test_a_name_matches_across_case_accents_and_order(words, rng):
    bare = [
        w.translate(str.maketrans("éñøŁ", "enol")).upper() for w in rng.sample(words, len(words))
    ]
    for given_as in ("".join(bare), ", ".join(bare)):
        assert roster.same_name(given_as, " ".join(words))
        assert not roster.same_name(f"{given_as}a", " ".join(words))


@pytest.mark.parametrize(
    ("people", "listed", "expected"),
    [
        (["leeann"], ["Ann Lee", "Lee Ann"], ["ambiguous: could be Ann Lee or Lee Ann"]),
        (["Ann Lee"], ["Ann Lee", "Lee Ann"], [0]),
        (["Ann Leek", "Nan Lee"], ["Ann Lee"], ["not on the roster"] * 2),
        (
            ["Ann Lee/1", "Ann Lee/2"],
            ["Ann Lee"],
            ["ambiguous: Ann Lee (2)", "ambiguous: Ann Lee (1)"],
        ),
        (["leeann/1", "leeann/2"], ["Ann Lee/2", "Ann Lee/1"], [1, 0]),
        (["leeann/1", "bo/2"], ["Ann Lee/1", "Bo/3"], [0, "not on the roster"]),
        (["leeann/1", "bo/2"], ["Ann Lee/5001", "Bo/5002"], [0, 1]),  # student numbers
        (["leeannie/1"], ["Ann Lee/1"], [0]),
        (["leeann/2"], ["Ann Lee/1", "Bo/2"], ["ambiguous"]),
    ],
)
def test_the_roster_never_guesses(people, listed, expected):
    people, listed = ([Person(*text.split("/")) for text in side] for side in (people, listed))
    for (row, note), wanted in zip(roster.match(people, listed), expected, strict=True):
        assert row == (listed[wanted] if isinstance(wanted, int) else None)
        assert row or note.startswith(wanted)


@pytest.mark.parametrize("name", ["../x.py", "a/../../x.py", "/x.py", "C:/x.py", "a\\..\\..\\x.py"])
def test_an_archive_that_leads_outside_is_refused_at_once(cli, tmp_path, name):
    (tmp_path / "s.zip").write_bytes(zipped({"ada/03_cvar.py": "", name: ""}))
    run = cli("exercise", "grade", tmp_path / "s.zip", "--out", tmp_path / "out")
    assert (run.status, run.out, [p.name for p in tmp_path.iterdir()]) == (2, "", ["s.zip"])
    assert "leads outside" in run.err


def test_the_limits_on_size(tmp_path, monkeypatch):
    def read(files):
        (tmp_path / "s.zip").write_bytes(zipped(files))
        return [file.fault for file in download.read(tmp_path / "s.zip")]

    monkeypatch.setattr(download, "LARGEST_ARCHIVE", 5000)
    with pytest.raises(InputError, match="refused, as it unpacks to"):
        read({"ada/film.mov": bytes(5001)})
    with pytest.raises(InputError, match="with the zips inside it"):
        read({name: zipped({"x.py": bytes(3000)}) for name in ("a.zip", "b.zip")})
    assert "refused" in read({"ada.zip": zipped({"film.mov": bytes(5001)})})[0]
    assert "deep" in read({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped({})})})})[0]
    link = zipfile.ZipInfo("ada/03_cvar.py")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    assert "a link" in read({link: "../bo/03_cvar.py"})[0]


@pytest.mark.parametrize("seed", range(5))
def test_a_damaged_zip_gives_no_traceback_and_no_wrong_bytes(tmp_path, seed):
    rng, files = random.Random(seed), {"a/03_cvar.py": solved("cvar")}
    for _ in range(60):
        data = bytearray(zipped(files))
        data[rng.choice([rng.randrange(50), rng.randrange(-90, 0), 99])] = rng.randrange(256)
        (tmp_path / "ada.zip").write_bytes(data)
        for file in download.read(tmp_path):
            assert file.fault or file.data.decode() == solved("cvar")


@pytest.fixture
def two_students(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for student in ("A B_1_assignsubmission_file_", "A B_2_assignsubmission_file_"):
        hand_in(Path("class", student), "pooling-proof")
    return lambda *more: cli("exercise", "grade", "class", "--only", "pooling-proof", *more)


def test_a_gradebook_that_is_open_in_excel_loses_nothing(two_students, monkeypatch):
    two_students("--instances", 1)
    replace = Path.replace

    def locked(draft, target):
        if target.name == "gradebook.csv":
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", locked)
    run = two_students("--instances", 2, "--force", "--json")
    assert (run.status, Path(run.json["gradebook"]).name) == (0, "gradebook-2.csv")
    assert "Excel" in run.err
    assert [row["instances"] for row in rows("grades/gradebook.csv")] == ["1", "1"]
    assert [row["instances"] for row in rows("grades/gradebook-2.csv")] == ["2", "2"]
    assert {path.parent.name for path in Path().rglob("results.json")} == {"A B", "A B 2"}


def test_ctrl_c_keeps_the_grades_so_far(two_students, monkeypatch):
    grade = grading.grade

    def interrupted(submission, *more):
        if submission.person.id == "2":
            raise KeyboardInterrupt
        return grade(submission, *more)

    monkeypatch.setattr(grading, "grade", interrupted)
    assert two_students().status == 130
    assert [row["id"] for row in rows("grades/unfinished.csv")] == ["1"]
