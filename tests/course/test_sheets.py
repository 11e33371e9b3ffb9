"""The answer keys, worked again from the numbers that the student sees."""

import hashlib
import itertools
import re
from dataclasses import replace
from fractions import Fraction

import pytest

import cvarsub
import witness
from cvarsub.course import all_exercises, checks, materials
from cvarsub.course.catalog import find
from cvarsub.course.checks.beyond import true_tail_cut
from cvarsub.course.folder import Job
from cvarsub.course.sheets import MAKERS, answers, sheet
from cvarsub.course.sheets.cuts import lshaped_counts
from cvarsub.course.verdict import Failure
from cvarsub.course.work import Work
from cvarsub.paper import risk
from cvarsub.paper.cuts import lshaped_cut
from cvarsub.paper.dcg import delayed_constraint_generation
from cvarsub.paper.master import ListedMaster
from cvarsub.paper.rasc import rasc

SEEDS = ["0", "ada", "Zoë 17", "4"]


def shown(name, seed):
    """The numbers in each line, and the key."""
    one = sheet(name, seed)
    rows = [list(map(Fraction, re.findall(r"(?<!\w)-?\d+(?:/\d+)?", line))) for line in one.lines]
    return rows, {question.name: question.answer for question in one.questions}


@pytest.mark.parametrize("seed", SEEDS)
def test_keys_on_distributions(seed):
    (_, *a), key = shown("mean-and-risk", seed)
    first, second, both = (witness.coverage_by_arcs(a, x) for x in ([0], [1], [0, 1]))
    means = [witness.tail_mean(z, 1) for z in (first, second, both)]
    assert list(key.values()) == [*means[:2], first[0], second[0], means[2]]
    assert means[0] > means[1]
    assert first[0] > second[0]

    (values, chances, _, (alpha, beta)), key = shown("cvar-by-hand", seed)
    atoms = dict(zip(values, chances, strict=True))
    z = risk.Distribution(atoms)
    assert list(key.values()) == [
        *(risk.lower_var(z, alpha), witness.tail_mean(atoms, alpha)),
        *(risk.lower_var(z, beta), risk.upper_var(z, beta), witness.tail_mean(atoms, beta)),
    ]

    (_, *a, _, (alpha,)), key = shown("oracle-by-hand", seed)
    atoms = witness.coverage_by_arcs(a, [0, 1])
    assert list(key.values()) == [
        *(atoms.get(c, 0) for c in range(4)),
        witness.tail_mean(atoms, alpha),
    ]


@pytest.mark.parametrize("seed", SEEDS)
def test_keys_on_cuts(seed):
    _, key = shown("master-by-hand", seed)
    cuts = [
        line.removeprefix("ψ ≤ ").replace(" x", " * ")
        for line in sheet("master-by-hand", seed).lines
    ]
    ceilings = {
        frozenset(x): min(eval(cut, {name: name in x for name in "ABCD"}) for cut in cuts)
        for size in range(3)
        for x in itertools.combinations("ABCD", size)
    }
    assert [x for x in ceilings if ceilings[x] >= key["PSI"]] == [key["PICK"]]
    assert (key["CEILING_AB"], key["PSI"]) == (ceilings[frozenset("AB")], max(ceilings.values()))

    (_, (here, _), *rows), key = shown("cuts-by-hand", seed)
    terms = [mean - here for _, mean in rows]
    assert list(key.values()) == [here, *terms, here + terms[0] + terms[1]]

    rows, key = shown("lifting-by-hand", seed)
    names = [frozenset(re.findall("[A-D]", line)) for line in sheet("lifting-by-hand", seed).lines]
    table = {x: row[0] for x, row in zip(names[1:], rows[1:], strict=True)}

    def chain(order):
        return [table[frozenset(("A", *order[: t + 1]))] - rows[1][0] for t in range(3)]

    assert key["ORDER"] == min(itertools.permutations("BCD"), key=chain)
    assert [key[f"COEFFICIENT_{j}"] for j in key["ORDER"]] == chain(key["ORDER"])

    (_, here, *others, _, (alpha,)), key = shown("tail-cut-by-hand", seed)
    # Splitting a tie evenly is averaging over the ways to break it.
    orders = [p for p in itertools.permutations(range(5)) if [here[s] for s in p] == sorted(here)]

    def weighed(row):
        parts = [max(0, min(Fraction(1, 5), alpha - Fraction(t, 5))) for t in range(5)]
        total = sum(row[s] * part for p in orders for s, part in zip(p, parts, strict=True))
        return total / alpha / len(orders)

    units = [[s == orders[0][t] for s in range(5)] for t in (0, 1)]
    gains = [weighed(row) - weighed(here) for row in others]
    assert list(key.values()) == [*map(weighed, units), weighed(here), *gains]


def test_the_counts_of_cuts_are_those_of_real_runs():
    class LargestFirst(ListedMaster):
        def solve(self):
            return max(reversed(self.ceilings), key=self.ceilings.get)

    problem = rasc([[Fraction(j + 3, 11), Fraction(1, 2)] for j in range(6)], 3, Fraction(1, 2))
    runs = [
        delayed_constraint_generation(problem, [lshaped_cut], 0, master)
        for master in (LargestFirst, ListedMaster)
    ]
    assert tuple(sum(len(step.cuts) for step in run) for run in runs) == lshaped_counts(6, 3)
    ((n, k),), key = shown("count-cuts", "ada")
    fewest, larger = (lshaped_counts(int(n), int(size))[0] for size in (k, k + 1))
    assert (key["FEWEST"], key["GROWTH"]) == (fewest, Fraction(larger, fewest))


def test_a_seed_keeps_its_numbers_in_every_release():
    sheets = [sheet(name, seed) for name in sorted(MAKERS) for seed in ("0", "ada")]
    text = repr([(one.lines, [(q.name, q.typed) for q in one.questions]) for one in sheets])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "7293bdf98888ade4"


@pytest.mark.parametrize("name", MAKERS)
def test_the_files_follow_the_sheets(name, tmp_path):
    exercise, path = find(name), tmp_path / "work.py"
    on_shelf = (materials.shelf("solutions") / exercise.filename).read_text(encoding="utf-8")
    assert on_shelf == materials.solution(exercise)
    own = materials.starter(exercise, "ada")
    assert sheet(name, "ada").numbers in own
    assert sheet(name, "0").numbers not in own
    path.write_text(own + sheet(name, "ada").worked(), encoding="utf-8")
    assert materials.seed_in(path) == "ada"
    assert checks.check(Job(name, str(path), "ada"), 0).passed
    assert checks.check(Job(name, str(path), "0"), 0).status == "failed"


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("Fraction({top}, {bottom})", None),
        ("{top} / {bottom}", None),
        ('" {top} / {bottom} "', None),
        ("round({top} / {bottom}, 3)", "not a rounded one"),
        ("{top} / {bottom} * 13 / 20", "Divide by the size of the tail"),
        ('"about 2"', 'such as "7/12"'),
        ("[1]", "a finite number"),
    ],
)
def test_an_answer_in_any_form_and_no_failure_gives_it_away(tmp_path, typed, words):
    one, path = sheet("cvar-by-hand", "0"), tmp_path / "work.py"
    question = one.questions[4]
    top, bottom = question.answer.as_integer_ratio()
    answer = typed.format(top=top, bottom=bottom)
    text = f"from fractions import Fraction\n{one.worked()}\n{question.name} = {answer}"
    path.write_text(text, encoding="utf-8")
    verdict = checks.check(Job("cvar-by-hand", str(path), "0"), 0)
    assert verdict.passed == (words is None)
    assert (words or "") in verdict.text()
    assert question.typed not in verdict.text()


def marked(tmp_path, name, seed="0", **typed):
    """The verdict on the key, with these answers typed over it."""
    path, lines = tmp_path / "work.py", [f"{blank} = {text}\n" for blank, text in typed.items()]
    path.write_text("".join([sheet(name, seed).worked(), *lines]), encoding="utf-8")
    return checks.check(Job(name, str(path), seed), 0)


@pytest.mark.parametrize("name", MAKERS)
def test_each_slip_fails_and_gets_its_own_advice(name, tmp_path):
    path = tmp_path / "work.py"
    for seed in range(3 if name in ("cuts-by-hand", "lifting-by-hand") else 20):
        one = sheet(name, str(seed))
        for question in one.questions:
            for advice, slip in question.slips.items():
                typed = replace(question, answer=slip).typed
                path.write_text(f'{one.worked()}{question.name} = "{typed}"', encoding="utf-8")
                with pytest.raises(Failure) as caught:
                    answers.check(Work(path), one)
                assert caught.value.details == (
                    ("wrong", f"{question.name} is not {typed}. {advice}"),
                )


def test_the_means_gain_is_not_taken_for_cvars(tmp_path):
    (_, here, with_b, *_), _ = shown("cuts-by-hand", "0")
    own, mean = (
        marked(tmp_path, "cuts-by-hand", EXPECTATION_B=f'"{after - before}"').text()
        for before, after in zip(here, with_b, strict=True)
    )
    assert "own gain" in own
    assert "Subtract the CVaR of {A}, not its mean." in mean


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"FEWEST": '"8,568"', "MOST": '"12,616"', "GROWTH": '"18,564/8,568"'}, None),
        ({"FEWEST": '"85,68"'}, "Expected a number"),
        ({"FEWEST": "8,568"}, "in quotes"),
        ({"GROWTH": "3"}, "GROWTH is not 3. Divide C(n, k + 1) by C(n, k)."),
        ({"FEWEST": "1", "GROWTH": "3"}, "1 of 3 answers is right."),
        ({"FEWEST": "1"}, "2 of 3 answers are right."),
    ],
)
def test_counts_as_the_book_prints_them(tmp_path, typed, words):
    verdict = marked(tmp_path, "count-cuts", **typed)
    assert verdict.passed == (words is None)
    assert (words or "") in verdict.text()
    assert "FEWEST" not in typed or "C(n, k)" not in verdict.text()  # that would give it away


def test_the_catalog_matches_the_shelves_the_checks_and_the_book():
    exercises = all_exercises()
    for name in ("exercises", "solutions"):
        files = sorted(path.name for path in materials.shelf(name).glob("[!._]*"))
        assert files == [exercise.filename for exercise in exercises]
    assert {e.name for e in exercises if e.kind == "by hand"} == set(MAKERS)
    assert {e.name for e in exercises if e.graded} == {*MAKERS, *checks.CHECKS}
    # An exercise keeps its number for good, so `count-cuts` stands ahead of its chapter's turn.
    chapters = [e.chapter_number for e in exercises if e.name != "count-cuts"]
    assert chapters == sorted(chapters)
    assert {e.chapter_number for e in exercises} == {*range(1, 13), 14}
    for exercise in exercises:
        assert len(set(exercise.hints)) == 3
        assert materials.stamp(exercise, "0") in materials.starter(exercise).splitlines()[0]
        assert exercise.title in materials.starter(exercise)
        assert exercise.graded or "## Rubric" in materials.solution(exercise)


@pytest.mark.parametrize("seed", range(8))
def test_the_checks_tail_cut_is_the_packages(seed):
    a, _, alpha, _ = witness.random_coverage(seed)
    (theirs,) = cvarsub.cut(a, [0], alpha, cuts="tail", exact=True)
    ours = true_tail_cut(a, frozenset({0}), alpha)
    assert (ours.constant, ours.coefficients) == (theirs.constant, theirs.coefficients)
