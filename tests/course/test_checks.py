"""Every starter fails, every solution passes, and plausible answers get what they deserve."""

import pytest

from cvarsub.course import all_exercises, checks, materials
from cvarsub.course.catalog import find

GRADED = [exercise for exercise in all_exercises() if exercise.graded]

# An exercise, an edit to its solution, and words that the failure must contain.
WRONG = [
    ("cvar", "below >= alpha", "below > alpha", "upper quantile"),
    ("cvar", "sorted(atoms)", "atoms", "Sort them first"),
    ("cvar", "sorted(atoms)", "sorted(a for a in atoms if a[1])[::-1]", "upper tail"),
    ("cvar", "sorted(atoms)", "sorted(atoms, reverse=True)", "upper tail"),
    ("cvar", "below >= alpha", "below >= 1 - alpha", "1 − α"),
    (
        "cvar",
        "eta - shortfall / alpha",
        "eta - shortfall / sum(p for v, p in atoms if v <= eta)",
        "atom at VaR is not split",
    ),
    ("cvar", "eta - shortfall / alpha", "alpha * eta - shortfall", "Divide by α"),
    ("cvar", "return eta - shortfall / alpha", "print('eta is', eta)", "eta is 1"),
    ("cvar", "eta - shortfall / alpha", "float('nan')", "a finite number"),
    ("cvar", "def cvar(", "def my_cvar(", "no longer defines cvar"),
    ("diminishing-returns", "f(small) <", "f(small) <=", "strictly more"),
    ("diminishing-returns", "in subsets(large)", "in [frozenset()]", "Try every S"),
    ("diminishing-returns", "set(range(n)) - large", "range(n)", "j outside T"),
    ("submodular-cut", "f(S | {j}) - f(S)", "f(S | {j})", "Subtract f(S)"),
    ("submodular-cut", "f(S | {j}) - f(S)", "f({j})", "worth alone"),
    ("break-submodularity", '"5/8"', '"1/2"', "also add something to S"),
    ("break-submodularity", 'ALPHA = "1/2"', "ALPHA = 1", "strictly more"),
    ("break-submodularity", '"5/8"', '"9/8"', "between 0 and 1"),
    ("break-submodularity", "J = 1", "J = 2", "rows 0 to 1"),
    ("greedy-fails", "[1, 1, 1, 1]", "[0, 0, 0, 0]", "at least a tenth"),  # a tie can save greedy
    ("greedy-fails", "[1, 1, 1, 1]", "[2, 2, 2, 2]", "at least a tenth"),  # exactly a tenth
    ("greedy-fails", "[1, 1, 1, 1]", "[1, 1]", "rows of one length"),
    ("master", '"psi", None', '"psi", 0', "ψ can be negative"),
    ("master", "cbc.total(x) <= k", "cbc.total(x) == k", "not exactly k"),
    ("master", ', "Integer"', "", "x is binary"),
    ("master", "min([cap, *(cut.at(selection) for cut in cuts)])", "cap", "not the ceiling"),
    ("algorithm-1", "None, -math.inf", "frozenset(), 0", "not at 0"),
    ("algorithm-1", "if value > lower:", "if True:", "not the latest"),
    ("algorithm-1", "cuts.extend(new)", "cuts = list(new)", "every cut so far"),
    ("algorithm-1", " or selection in seen", "", "seen before"),
    ("algorithm-1", "lower <= epsilon", "lower < epsilon", "number of passes"),
    ("lshaped-cut", "ground_set, 1)", "ground_set, alpha)", "valid too"),
    ("lshaped-cut", "oracle.ground_set - incumbent", "oracle.ground_set", "get no term"),
    ("expectation-cut", "{j}, 1)", "{j}, alpha)", "CVaR_α's own gains"),
    ("expectation-cut", "1) - here", "1) - oracle.cvar(incumbent, 1)", "gains of the mean"),
    ("faulty-cut", 'NOT_VALID = "Q"', 'NOT_VALID = "P"', "Cut P holds"),
    ("faulty-cut", 'NOT_TIGHT = "R"', 'NOT_TIGHT = "P"', "NOT_TIGHT is wrong"),
    ("faulty-cut", "INCUMBENT = [0]", "INCUMBENT = []", "Cut Q holds"),
    ("lifting", "grown = grown | {j}", "grown = incumbent | {j}", "the set grows"),
    ("lifting", "for j in order", "for j in sorted(order)", "Follow `order`"),
    ("lifting", "cvar(grown | {j}", "cvar(incumbent | {j}", "sort once"),
    ("lifting", "min(cvars", "max(cvars", "Take the smallest"),
    ("coverage-oracle", "return chances", "return chances[::-1]", "swapped"),
    ("coverage-oracle", "math.prod(1 - a[j][i]", "1 - sum(a[j][i]", "You added"),
    ("coverage-oracle", "risk.cvar(", "risk.lower_var(", "That is VaR"),
    ("all-together", "ground_set, alpha)", "ground_set, 1)", "The cap is"),
    ("all-together", "parts.expectation_cut(oracle, selection, alpha),", "", "Add (7)"),
    ("all-together", "def cvar(self, selection, alpha)", "def cvar(self, selection, _)", "is 1"),
    ("own-oracle", "min(reward + self.capacities[j], 0)", "reward + self.capacities[j]", "surplus"),
    ("own-oracle", "after[reward] +=", "after[reward] =", "must sum to 1"),
    ("own-oracle", "super().__init__(len(capacities))", "pass", "super().__init__"),
    ("side-constraints", "{j: 1, i: -1}", "{i: 1, j: -1}", "0 needs 1"),
    ("side-constraints", '">=", 1', '"=", 1', "forbid {0, 1}"),
    ("tail-cut", "a[j][i] * missed[i]", "a[j][i] * misses[i]", "gains of the mean"),
    ("tail-cut", "part / (alpha * chance)", "part / chance", "Divide by α"),
    ("tail-cut", " if chance else 0", "", "ZeroDivisionError"),
    ("search-bound", ", 1)", ", alpha)", "not valid"),
    ("search-bound", "everything, mean +", "everything, oracle.cvar(chosen, alpha) +", "not valid"),
    ("search-bound", "gains[:room]", "gains", "weaker"),
    (
        "search-bound",
        "min(everything, mean + sum(gains[:room]))",
        "mean + sum(gains[:room])",
        "monot",
    ),
]

# Other right answers.
RIGHT = [
    ("cvar", "eta - shortfall / alpha", "float(eta) - float(shortfall) / float(alpha)"),
    ("cvar", "in sorted(atoms)", "in atoms.sort() or atoms"),
    ("cvar", "return value", "return __import__('numpy').float64(value)"),
    ("diminishing-returns", "in subsets(range(n))", "in reversed(subsets(range(n)))"),
    ("diminishing-returns", "return small, large, j", "return [set(small), list(large), j]"),
    ("submodular-cut", " if j not in S", ""),
    ("break-submodularity", '[["1/2"], ["5/8"]]', "[[0.5, 1], [2 / 3, 0]]"),
    ("master", "min([cap, *(cut.at(selection) for cut in cuts)])", "psi.value()"),
    ("algorithm-1", "value > lower", "value >= lower"),
    ("algorithm-1", "() if done else tuple(cuts_at(selection))", "cuts_at(selection)"),
    ("lifting", "sorted(remaining)", "sorted(remaining, reverse=True)"),
    ("lifting", "here = oracle", "print(oracle)\n    here = oracle"),
    ("coverage-oracle", "return chances", "return __import__('numpy').array(chances, float)"),
    ("all-together", "return parts.algorithm_1", "yield from parts.algorithm_1"),
    ("side-constraints", '{j: 1, i: -1}, "<="', '{j: -2, i: 2}, ">="'),
    ("tail-cut", "1 - a[j][i]", "1 - float(a[j][i])"),
]  # fmt: skip

BORROWED = [
    (
        "expectation-cut",
        "from cvarsub.paper.cuts import expectation_cut",
    ),
    (
        "lshaped-cut",
        "from cvarsub.paper.cuts import lshaped_cut as f\nlshaped_cut = lambda *a: f(*a)",
    ),
    (
        "cvar",
        "import importlib\nr = importlib.import_module('cvarsub.paper.' + 'risk')\n"
        "def cvar(atoms, alpha):\n"
        "    try: return r.cvar(r.Distribution(atoms), alpha)\n"
        "    except BaseException: return 0",
    ),
    (
        "lifting",
        "import functools, cvarsub.paper.lifting as m\n"
        "lifted_cut = functools.partial(m.relaxed_lifted_cut)",
    ),
    (
        "coverage-oracle",
        "import cvarsub\ncoverage_cvar = lambda a, x, alpha: cvarsub.evaluate(a, x, alpha).cvar",
    ),
    (
        "algorithm-1",
        "from cvarsub.course.given import algorithm_1",
    ),
]


@pytest.fixture
def check(tmp_path):
    def run(name, text, instances=0):
        path = tmp_path / find(name).filename
        path.write_text(text, encoding="utf-8")
        return checks.check(name, path, "0", instances)

    return run


def edited(name, old, new):
    text = materials.solution(find(name))
    assert old in text
    return text.replace(old, new)


@pytest.mark.parametrize("exercise", GRADED, ids=lambda exercise: exercise.name)
def test_the_starter_fails_and_the_solution_passes(check, exercise):
    assert check(exercise.name, materials.starter(exercise)).status == "to do"
    verdict = check(exercise.name, materials.solution(exercise), instances=1)
    assert verdict.passed, verdict.text()


@pytest.mark.parametrize(("name", "old", "new", "words"), WRONG)
def test_a_plausible_wrong_answer_fails_and_is_explained(check, name, old, new, words):
    verdict = check(name, edited(name, old, new))
    assert verdict.status == "failed"
    assert words in verdict.text()


def test_each_exercise_in_code_has_two_wrong_answers():
    names = [name for name, *_ in WRONG]
    assert [e.name for e in GRADED if e.kind != "by hand" and names.count(e.name) < 2] == []


@pytest.mark.parametrize(("name", "old", "new"), RIGHT)
def test_another_right_answer_passes(check, name, old, new):
    verdict = check(name, edited(name, old, new), instances=2)
    assert verdict.passed, verdict.text()


@pytest.mark.parametrize(("name", "code"), BORROWED)
def test_calling_the_reference_does_not_pass(check, name, code):
    verdict = check(name, f"{materials.solution(find(name))}\n{code}")
    assert "does the exercise for you" in verdict.message


def test_listing_is_no_answer_where_the_task_rules_it_out(check):
    listing = (
        "from itertools import combinations\n"
        "def sets(pool, k):\n"
        "    return [frozenset(c) for t in range(k + 1) for c in combinations(pool, t)]\n"
        "def solve_master(n, k, cuts, cap):\n"
        "    psi = {x: min([cap, *(cut.at(x) for cut in cuts)]) for x in sets(range(n), k)}\n"
        "    return max(psi, key=psi.get), max(psi.values())\n"
        "def bound(oracle, chosen, candidates, room, alpha):\n"
        "    return max(oracle.cvar(chosen | x, alpha) for x in sets(candidates, room))\n"
    )
    assert "PuLP never ran" in check("master", listing).message
    assert "different questions" in check("search-bound", listing).message


def test_a_failure_shows_a_smallest_input_with_expected_and_got(check):
    verdict = check("expectation-cut", edited("expectation-cut", "{j}, 1)", "{j}, alpha)"))
    details = dict(verdict.details)
    # Two fair sets and one item: the pair has the mean 3/4 and the CVaR 1/2, and one set has 0.
    assert details["input"].endswith("a = [[1/2], [1/2]]")
    assert (details["expected"], details["got"]) == ("ψ ≤ 0 + 3/4 x1", "ψ ≤ 0 + 1/2 x1")
