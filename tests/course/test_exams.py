import html
import re
from fractions import Fraction

import pytest

from cvarsub.course import all_exercises, catalog, materials
from cvarsub.course.classroom.roster import Person
from cvarsub.course.exams import dealing, typesetting, wording
from cvarsub.course.sheets import sheet

BY_HAND = [exercise for exercise in all_exercises() if exercise.kind == "by hand"]
PROOFS = [exercise for exercise in all_exercises() if exercise.kind == "proof"]
ODD_NAME = "<b>x_1</b> 1/2 & *Núñez*"


def text_of(markup):
    """What a reader sees, with a fraction on one line."""
    markup = re.sub(r"(?s)<head>.*</head>", "", markup).replace("</mn><mn>", "/")
    markup = re.sub(r"</(td|th|div|p|h\d|header)>", " ", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup)).replace("−", "-").split())


@pytest.fixture
def papers(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "class.csv").write_text(f"student,seed\nAda,5001\n{ODD_NAME},5002\n", "utf-8")
    return lambda *more, file="p.html": cli(
        "exercise", "papers", file, "--roster", "class.csv", *more
    )


def test_a_paper_has_each_name_as_text_and_no_python_or_answer(papers, tmp_path):
    assert papers("--exam", "final").status == 0
    markup = (tmp_path / "p.html").read_text("utf-8")
    text = text_of(markup)
    assert text.count(ODD_NAME) == text.count("Ada") == len(BY_HAND + PROOFS)
    text = text.replace(ODD_NAME, "")
    assert not re.findall(r"(?i)python|cvarsub|(?-i:None)|[_`*\\]|rubric|500[12]", text)
    assert not re.findall(
        r"(?i)chapter|library|you will find|\bhint|\bfile\b|by machine|<!--", text
    )
    blanks = {q.name for exercise in BY_HAND for q in sheet(exercise.name, "0").questions}
    assert not blanks & set(re.findall(r"\w+", text))

    key = text_of((tmp_path / "p-key.html").read_text("utf-8"))
    for exercise in PROOFS:
        for paragraph in wording.model_answer(exercise).split("\n\n"):
            words = text_of(typesetting.prose(paragraph))
            assert words in key
            assert words not in text


def test_the_key_answers_the_numbers_that_are_printed(papers, tmp_path):
    papers("--exam", "final", "--only", "mean-and-risk")
    sheets = (tmp_path / "p.html").read_text("utf-8").split("<article")[1:]
    keys = (tmp_path / "p-key.html").read_text("utf-8").split('class="answers"')[1:]
    assert len(sheets) == 2
    for paper, key in zip(sheets, keys, strict=True):
        table = text_of(re.search(r'<table class="numbers">.*?</table>', paper)[0])
        a, b = ([Fraction(p) for p in row.split()[1:]] for row in table.split("siren")[1:])
        nobody = [(1 - s[0]) * (1 - s[1]) * (1 - s[2]) for s in (a, b)]
        both = sum(p + q - p * q for p, q in zip(a, b, strict=True))
        answers = re.findall(r'<td class="answer">(.*?)</td>', key)
        assert [Fraction(text_of(each)) for each in answers] == [sum(a), sum(b), *nobody, both]


@pytest.mark.parametrize("exercise", BY_HAND, ids=lambda exercise: exercise.name)
def test_a_question_has_the_students_own_numbers(exercise):
    own = sheet(exercise.name, "5001")
    assert own.numbers in wording.by_hand(exercise, own).setting


@pytest.mark.parametrize("exercise", PROOFS, ids=lambda exercise: exercise.name)
def test_the_parts_of_a_proof_share_all_the_points_of_its_rubric(exercise):
    question = wording.proof(exercise)
    rubric = re.findall(r"(?m)^\| (\d+) ", materials.solution(exercise))
    assert question.points == sum(map(int, rubric))
    assert min(part.points for part in question.parts) > 0


def numbers(seeds, exam, name="count-cuts"):
    exercise = catalog.find(name)
    roster = [Person(f"student {row}", seed=str(seed)) for row, seed in enumerate(seeds)]
    return [paper.sheets[exercise].numbers for paper in dealing.deal(roster, [exercise], exam)]


def test_an_exam_repeats_no_numbers_while_there_are_others():
    homework = [sheet("count-cuts", str(seed)).numbers for seed in range(40)]
    assert numbers(range(40), None) == homework
    assert len(set(homework)) < 40
    exam = numbers(range(40), "final")
    assert len(set(exam)) == 40
    assert all(one != other for one, other in zip(exam, homework, strict=True))
    assert sheet("count-cuts", "0").numbers not in exam
    assert numbers(range(45), "final")[:40] == exam != numbers(range(40), "resit")
    assert len(set(numbers(["same"] * 40, "final"))) == 40


def test_a_class_too_large_is_told_who_shares(papers, tmp_path):
    names = [f"student {number}" for number in range(50)]
    (tmp_path / "class.csv").write_text("\n".join(["student", *names]))
    groups = papers("--exam", "final", "--only", "count-cuts", "--json").json["same_numbers"]
    # Of 16 × 3 sizes, two have n − k = k + 1 and are never drawn, and one is the book's.
    assert [len(group["students"]) for group in groups] == [2] * (50 - 45)
    assert "; ".join(groups[0]["students"]) in text_of((tmp_path / "p-key.html").read_text("utf-8"))
    assert "10 students share" in papers("--exam", "final", "--only", "count-cuts", "--force").out


def test_code_is_left_out_and_said_to_be(papers):
    done = papers("--only", "2-4", "--json").json
    assert (done["exercises"], done["left_out"]) == (["cvar-by-hand", "pooling-proof"], ["cvar"])


@pytest.mark.parametrize(
    ("file", "more", "cause"),
    [
        ("p.pdf", [], "end the name in .html"),
        ("old.html", [], "old-key.html exists"),
        ("absent/p.html", [], "folder does not exist"),
        ("p.html", ["--only", "cvar"], "by hand and proofs"),
        ("p.html", ["--exam", " "], "--exam takes a name"),
    ],
)
def test_bad_input_writes_nothing(papers, tmp_path, file, more, cause):
    (tmp_path / "old-key.html").write_text("mine")
    run = papers(*more, file=file)
    assert run.status == 2
    assert cause in " ".join(run.err.split())
    assert {path.name for path in tmp_path.iterdir()} == {"class.csv", "old-key.html"}
    assert (tmp_path / "old-key.html").read_text() == "mine"


@pytest.mark.parametrize(
    ("plain", "typeset"),
    [
        ("x_{j_t}", "<var>x</var><sub><var>j</var><sub><var>t</var></sub></sub>"),
        ("3 xB", "3 <var>x</var><sub>B</sub>"),
        ("v[j][i]", "<var>v</var><sub><var>j</var><var>i</var></sub>"),
        ("(b) A town's a set", "(b) A town's a set"),
        ("-3/4", "−<math><mfrac><mn>3</mn><mn>4</mn></mfrac></math>"),
        ("0<1", "0&lt;1"),
    ],
)
def test_notation(plain, typeset):
    assert typesetting.inline(plain, names="ABCD") == typeset


@pytest.mark.parametrize("size", ["A4", "Letter"])
def test_each_question_prints_on_one_page(papers, tmp_path, browser, size):
    papers("--exam", "final")
    page = browser.new_page()
    page.goto((tmp_path / "p.html").as_uri())
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format=size))) == 2 * len(BY_HAND + PROOFS)
