"""Which attempt counts, what the teacher is told of the others, and the pages of feedback."""

import json
import zipfile
from html.parser import HTMLParser
from pathlib import Path

import pytest

from course.answers import hand_in, solved, zipped
from cvarsub.course import all_exercises, materials
from cvarsub.course.catalog import find
from cvarsub.course.classroom import submissions
from cvarsub.course.sheets import sheet

RELEASED_ZIP = Path(__file__).parents[1] / "release" / "7d91ee7" / "cvarsub-work.zip"


def on(day, text, name="02_cvar_by_hand.py"):
    return zipped({zipfile.ZipInfo(name, (2026, 3, day, 12, 0, 0)): text})


def pick(tmp_path, files):
    (tmp_path / "class.zip").write_bytes(zipped(files))
    (student,), _ = submissions.collect(
        tmp_path / "class.zip", tmp_path / "out", all_exercises(), None, None
    )
    return student.work


TWO_ZIPS = [
    ("ada_1_9001_cvarsub-work.zip", "ada_1_9002_cvarsub-work-1.zip"),
    ("A_7_assignsubmission_file/cvarsub-work.zip", "A_7_assignsubmission_file/work (1).zip"),
]


@pytest.mark.parametrize(("first", "second"), TWO_ZIPS)
@pytest.mark.parametrize("seed", ["0", "5003", None])
def test_a_blank_never_displaces_an_attempt(tmp_path, first, second, seed):
    blank = "\n" if seed is None else materials.starter(find("2"), seed).replace("\n", "\r\n")
    work = pick(tmp_path, {first: on(1, "mine"), second: on(2, blank)})
    assert (work.contents("02_cvar_by_hand.py"), work.notes) == (b"mine", [])


@pytest.mark.parametrize(("first", "second"), TWO_ZIPS)
@pytest.mark.parametrize(("day", "expected"), [(1, b"second"), (2, b"second"), (3, b"first")])
def test_the_time_in_a_students_zip_outranks_the_order_of_upload(
    tmp_path, first, second, day, expected
):
    work = pick(tmp_path, {first: on(day, "first"), second: on(2, "second")})
    assert work.contents("02_cvar_by_hand.py") == expected


def test_a_released_zip_survives_a_later_download_of_starters(tmp_path):
    blank = {find(name).filename: materials.starter(find(name)) for name in ("2", "3", "4")}
    later = zipped({zipfile.ZipInfo(name, (2099, 1, 1, 0, 0, 0)): blank[name] for name in blank})
    work = pick(tmp_path, {"a_1_9001_w.zip": RELEASED_ZIP.read_bytes(), "a_1_9002_w.zip": later})
    with zipfile.ZipFile(RELEASED_ZIP) as released:
        assert work.contents("02_cvar_by_hand.py") == released.read("02_cvar_by_hand.py")


def test_the_gradebook_explains_a_failure(cli, tmp_path, monkeypatch):
    def answers(stamped, right_for):
        return materials.starter(find("2"), stamped) + sheet("cvar-by-hand", right_for).worked()

    monkeypatch.chdir(tmp_path)
    files = {
        "ada_1_9001_w.zip": on(1, answers("a", "a")),
        "ada_1_9002_w.zip": on(2, answers("a", "a") + "CVAR_BETA = 99"),
        "bo_2_9003_w.zip": on(1, answers("b", "0")),
        "cy_3_9004_w.zip": on(1, answers("c", "secret")),
        "di_4_9005_w.zip": on(1, answers("secret", "nobody")),
    }
    Path("class.zip").write_bytes(zipped(files))
    Path("r.csv").write_text("student,seed\nada,a\nbo,b\ncy,c\ndi,secret")
    run = cli("exercise", "grade", "class.zip", "--only", "2", "--roster", "r.csv", "--json")
    assert [(one["score"], one["note"]) for one in run.json["students"]] == [
        (0, "the latest cvar-by-hand fails, but ada_1_9001_w.zip/02_cvar_by_hand.py passes"),
        (0, "cvar-by-hand is right for seed '0'"),
        (0, "cvar-by-hand is right for seed 'secret'"),
        (0, ""),
    ]
    page = Path("grades/students/cy/feedback.html").read_text("utf-8")
    assert ("another seed" in page, "secret" in page) == (True, False)


def record(entries):
    return {".cvarsub-browser.json": json.dumps({"format": 1, "seed": "x", "exercises": entries})}


def test_right_work_that_the_page_put_aside_is_reported(cli, tmp_path, monkeypatch):
    def right(seed):
        return materials.starter(find("2"), seed) + sheet("cvar-by-hand", seed).worked()

    monkeypatch.chdir(tmp_path)
    wrong = right("a") + "CVAR_BETA = 99"
    in_use = {"02_cvar_by_hand.py": wrong}
    zips = {
        "ada": in_use
        | record({"cvar-by-hand@a": {"text": wrong, "others": [{"text": right("a")}]}}),
        "bo": {"03_cvar.py": "x"} | record({"cvar-by-hand@a": {"text": right("a")}}),
        "cy": in_use | record({"cvar-by-hand@b": {"text": right("b")}}),
        "di": in_use | record({"cvar-by-hand@a": {"text": wrong, "others": [{"text": "x = 1"}]}}),
        "ed": {"02_cvar_by_hand.py": right("a")} | record({"cvar-by-hand@a": {"text": 1}}),
    }
    files = {f"{name}_{id}_900{id}_w.zip": zipped(zips[name]) for id, name in enumerate(zips, 1)}
    Path("class.zip").write_bytes(zipped(files))
    run = cli("exercise", "grade", "class.zip", "--only", "2,3", "--seed", "a", "--json")
    aside = "a version of cvar-by-hand that is put aside in the zip"
    assert [(one["score"], one["note"]) for one in run.json["students"]] == [
        (0, f"{aside} passes"),
        (0, f"{aside} passes"),
        (0, f"{aside} is right for another seed"),
        (0, ""),
        (1, ""),
    ]


def test_no_version_of_a_proof_is_hidden_from_the_teacher(cli, tmp_path):
    name = "04_pooling_proof.md"
    starter = materials.starter(find("4"))
    aside = record({"pooling-proof": {"text": starter, "others": [{"text": "Bo's proof"}]}})
    files = {
        "ada_1_9001_w.zip": on(1, starter + "Ada's proof", name),
        "ada_1_9002_w.zip": on(2, starter + "a stray key", name),
        "bo_2_9003_w.zip": zipped({name: starter} | aside),
    }
    (tmp_path / "class.zip").write_bytes(zipped(files))
    cli("exercise", "grade", tmp_path / "class.zip", "--only", "4", "--out", tmp_path / "out")
    text = Page(tmp_path / "out/proofs.html").text
    assert [text.count(words) for words in ("Ada's proof", "a stray key", "Bo's proof")] == [1] * 3


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags = set()
        self.text = ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_a_students_text_stays_text_on_both_pages(cli, tmp_path):
    markup = "</pre><script>a</script><img src=x> if a<b &lt; **c**"
    starter = materials.starter(find("pooling-proof"))
    files = {
        "<img>/04_pooling_proof.md": starter + markup,
        "<img>/03_cvar.py": f"raise ValueError({markup!r})",
        "bo/04_pooling_proof.md": starter.replace("(b) Give", "Within the task. (b) Give"),
        "cy/04_pooling_proof.md": starter,
    }
    (tmp_path / "class.zip").write_bytes(zipped(files))
    cli("exercise", "grade", tmp_path / "class.zip", "--only", "3,4", "--out", tmp_path / "out")
    own = Page(tmp_path / "out/students/_img_/feedback.html")
    proofs = Page(tmp_path / "out/proofs.html")
    assert not {"script", "img"} & (own.tags | proofs.tags)
    assert (own.text.count(markup), proofs.text.count(markup)) == (3, 1)
    assert "Within the task." in proofs.text
    assert "No proofcy" in proofs.text
    assert "an example, with its three CVaRs" not in own.text


def test_every_line_of_every_rubric_is_shown(cli, tmp_path):
    proofs = [exercise.name for exercise in all_exercises() if not exercise.graded]
    hand_in(tmp_path / "ada", proofs[0], "My proof.")
    cli("exercise", "grade", tmp_path / "ada", "--only", ",".join(proofs), "--out", tmp_path / "o")
    text = Page(tmp_path / "o/proofs.html").text
    for name in proofs:
        rows = solved(name).partition("|---|---|\n")[2].splitlines()
        assert rows
        for row in rows:
            assert row.strip("| ").replace(" | ", "", 1) in text
