"""The likely slips in each exercise. None may pass by luck, and no solution may fail by it.

These tests try two seeds, or 50 if you set CVARSUB_ALL_SEEDS=1.
"""

import os

import pytest

from course.answers import edited, solved
from cvarsub.course import all_exercises
from cvarsub.course.work import Work

SEEDS = range(50 if os.environ.get("CVARSUB_ALL_SEEDS") == "1" else 2)
CHECKED = [e.name for e in all_exercises() if e.kind in ("code", "counterexample")]

# An exercise, an edit to its solution, and words that the failure must contain.
SLIPS = [
    ("cvar", "below >= alpha", "below > alpha", "upper quantile"),
    ("cvar", "sorted(atoms)", "atoms", "any order: sort them"),
    ("cvar", "sorted(atoms)", "sorted(dict(atoms).items())", "dict(atoms)"),
    ("cvar", "probability in atoms)", "probability in dict(atoms).items())", "dict(atoms)"),
    ("cvar", "return value", "pass", "var failed. Expected a finite number"),
    ("cvar", "shortfall / alpha", "shortfall / 0", "cvar failed. Your code raised"),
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
    ("cvar", "eta - shortfall / alpha", "max(eta - shortfall / alpha, 0)", "cvar gives a wrong"),
    ("cvar", "sorted(atoms)", "sorted(atoms, key=lambda a: abs(a[0]))", "var gives a wrong"),
    ("cvar", "sorted(atoms)", "sorted(atoms, key=lambda a: a[1])", "var gives a wrong"),
    ("cvar", "eta - shortfall / alpha",
     "(sum(v * p for v, p in atoms if v < eta) + eta * min(alpha, dict(atoms)[eta], alpha - "
     "sum(p for v, p in atoms if v < eta))) / alpha", "Merge equal values"),
    ("diminishing-returns", "f(small) <", "f(small) <=", "strictly more"),
    ("diminishing-returns", "in subsets(large)", "in [frozenset()]", "Try every S"),
    ("diminishing-returns", "set(range(n)) - large", "range(n)", "j outside T"),
    ("diminishing-returns", "in subsets(large)", "in subsets(large)[1:]", "Try every S"),
    ("diminishing-returns", "in subsets(range(n))", "in subsets(range(n))[: n + 1]", "Try every S"),
    ("diminishing-returns", "in subsets(large)", "in subsets(range(n))", "inside T"),
    ("diminishing-returns", "combinations(elements, size)", "[sorted(elements)[:size]]", "every S"),
    ("diminishing-returns", "set(range(n)) - large", "set(range(1, n - 1)) - large", "Try every S"),
    ("diminishing-returns", "< f(large | {j}) - f(large)", "< abs(f(large | {j}) - f(large))",
     "strictly more"),
    ("submodular-cut", "f(S | {j}) - f(S)", "f(S | {j})", "Subtract f(S)"),
    ("submodular-cut", "f(S | {j}) - f(S)", "f({j})", "worth alone"),
    ("submodular-cut", "f(S | {j}) - f(S)", "f({j}) - f(set())", "adds to the empty set"),
    ("submodular-cut", '"submodular", f(S)', '"submodular", f(S) - f(set())', "wrong answer"),
    ("submodular-cut", "range(n)", "range(1, n)", "wrong answer"),
    ("break-submodularity", '"5/8"', '"1/2"', "also add something to S"),
    ("break-submodularity", 'ALPHA = "1/2"', "ALPHA = 1", "strictly more"),
    ("break-submodularity", '"5/8"', '"9/8"', "between 0 and 1"),
    ("break-submodularity", "J = 1", "J = 2", "rows 0 to 1"),
    ("greedy-fails", "[1, 1, 1, 1]", "[0, 0, 0, 0]", "at least a tenth"),  # a tie can save greedy
    ("greedy-fails", "[1, 1, 1, 1]", "[2, 2, 2, 2]", "at least a tenth"),  # exactly a tenth
    ("greedy-fails", "[1, 1, 1, 1]", "[1, 1]", "rows of one length"),
    ("master", '"psi", None', '"psi", 0', "ψ can be negative"),
    ("master", "cbc.total(x) <= k", "cbc.total(x) == k", "not exactly k"),
    ("master", "cbc.total(x) <= k", "cbc.total(x) >= n + 1", "direction of each"),
    ("master", ', "Integer"', "", "x is binary"),
    ("master", "min([cap, *(cut.at(selection) for cut in cuts)])", "cap", "not the ceiling"),
    ("master", ('"psi", None', "cbc.solve(model)"), ('"psi", 0', "model.solve()"),
     "no lower bound"),
    ("master", '"psi", None', '"psi", -1000', "ψ can be negative"),
    ("master", 'cbc.maximization("master")', "__import__('pulp').LpProblem('m')", "LpMaximize"),
    ("master", ('cbc.maximization("master")', '"psi", None', "cbc.solve(model)"),
     ("__import__('pulp').LpProblem('m')", '"psi", 0', "model.solve()"), "LpMaximize"),
    ("master", "    model += psi\n", "", "no objective"),
    ("master", "None, float(cap))", "None, float(cap), 'Integer')", "ψ is continuous"),
    ("master", "None, float(cap))", "None, None)", "cap"),
    ("master", "0, 1, ", "0, None, ", "Each x is 0 or 1"),
    ("master", "    model += cbc.total(x) <= k\n", "", "at most 1 of"),
    ("master", "for cut in cuts:", "for cut in cuts[-1:]:", "every cut counts"),
    ("master", "for cut in cuts:", "for cut in cuts[:1]:", "Every cut counts"),
    ("master", "float(cut.constant) + terms", "terms", "solve_master's"),
    ("master", "cut.coefficients.items()", "enumerate(cut.coefficients.values())",
     "solve_master's"),
    ("algorithm-1", "None, -math.inf", "frozenset(), 0", "not at 0"),
    ("algorithm-1", "if value > lower:", "if True:", "not the latest"),
    ("algorithm-1", "value, best, lower", "value, selection, lower", "Keep the best so far, not"),
    ("algorithm-1", "cuts.extend(new)", "cuts = list(new)", "every cut so far"),
    ("algorithm-1", " or selection in seen", "", "seen before"),
    ("algorithm-1", "lower <= epsilon", "lower < epsilon", "number of passes"),
    ("algorithm-1", "psi - lower <=", "psi - value <=", "latest CVaR. Use LB"),
    ("algorithm-1", "cuts.extend(new)", "cuts.append(new)", "cuts.extend(new)"),
    ("algorithm-1", "tuple(cuts_at(selection))", "(cuts_at(selection),)", "cuts.extend(new)"),
    ("algorithm-1", "cuts.extend(new)", "cuts.append(new[0])", "every cut so far"),
    ("algorithm-1", "cuts_at(selection)", "cuts_at(best)", "`cuts` is wrong"),
    ("algorithm-1", "lower <= epsilon", "lower == epsilon", "number of passes"),
    ("algorithm-1", "lower <= epsilon", "lower <= 0", "number of passes"),
    ("algorithm-1", "lower <= epsilon", "lower <= epsilon * max(1, abs(psi))", "`cuts` is wrong"),
    ("algorithm-1", "psi - lower <=", "abs(psi - lower) <=", "number of passes"),
    ("algorithm-1", "seen.add(selection)", "seen = {*range(len(seen)), selection}", "seen before"),
    ("algorithm-1", "len(seen) + 1", "len(seen)", "from 1"),
    ("algorithm-1", "        yield Iteration", "        if not done: yield Iteration", "last pass"),
    ("algorithm-1", "psi, new)", "psi, (*cuts, *new))", "and only those"),
    ("lshaped-cut", "ground_set, 1)", "ground_set, alpha)", "valid too"),
    ("lshaped-cut", "oracle.ground_set - incumbent", "oracle.ground_set", "get no term"),
    ("lshaped-cut", "1) - here", "1) - oracle.cvar(incumbent, 1)", "the mean of X̄"),
    ("lshaped-cut", "1) - here", "1)", "Subtract"),
    ("lshaped-cut", "cvar(incumbent, alpha)", "cvar(incumbent, 0.5)", "wrong answer"),
    ("expectation-cut", "{j}, 1)", "{j}, alpha)", "CVaR_α's own gains"),
    ("expectation-cut", "1) - here", "1) - oracle.cvar(incumbent, 1)", "gains of the mean"),
    ("expectation-cut", "1) - here", "1)", "Subtract"),
    ("expectation-cut", "ground_set - incumbent", "ground_set", "get no term"),
    ("expectation-cut", "incumbent | {j}", "{j}", "wrong answer"),
    ("faulty-cut", 'NOT_VALID = "Q"', 'NOT_VALID = "P"', "Cut P holds"),
    ("faulty-cut", 'NOT_TIGHT = "R"', 'NOT_TIGHT = "P"', "NOT_TIGHT is wrong"),
    ("faulty-cut", "INCUMBENT = [0]", "INCUMBENT = []", "Cut Q holds"),
    ("lifting", "grown = grown | {j}", "grown = incumbent | {j}", "the selection grows"),
    ("lifting", "for j in order", "for j in sorted(order)", "Follow `order`"),
    ("lifting", "cvar(grown | {j}", "cvar(incumbent | {j}", "sort once"),
    ("lifting", "min(cvars", "max(cvars", "Take the smallest"),
    ("lifting", "(grown | {j}, alpha)", "(grown | {j}, 1)", "greedy_order goes wrong"),
    ("lifting", "cvar(grown, alpha) - here", "cvar(grown, 1) - here", "wrong answer"),
    ("lifting", "alpha) - here", "alpha) - oracle.cvar(grown - {j}, alpha)", "step before"),
    ("lifting", "grown, order = incumbent", "grown, order = frozenset()", "outside the incumbent"),
    ("coverage-oracle", "return chances", "return chances[::-1]", "swapped"),
    ("coverage-oracle", "math.prod(1 - a[j][i]", "1 - sum(a[j][i]", "You added"),
    ("coverage-oracle", "risk.cvar(", "risk.lower_var(", "That is VaR"),
    ("coverage-oracle", "for j in selection", "for j in range(len(a))", "only the chosen"),
    ("coverage-oracle", "longer[count] +=", "longer[count] =", "wrong answer"),
    ("coverage-oracle", "range(len(a[0]))", "range(len(a))", "count_distribution"),
    ("coverage-oracle", "chances = longer",
     "chances = [c * p for c in chances for p in (miss, 1 - miss)]",
     "left unmerged"),
    ("coverage-oracle", "(a, selection)))", "(a, selection), 1))", "wrong answer"),
    ("all-together", "ground_set, alpha)", "ground_set, 1)", "The cap is"),
    ("all-together", "parts.expectation_cut(oracle, selection, alpha),", "", "Add the expect"),
    ("all-together", "def cvar(self, selection, alpha)", "def cvar(self, selection, _)", "is 1"),
    ("all-together", "1e-6", "0.01", "1e-6, not 0.01"),
    ("all-together", "1e-6", "epsilon=0.05", "1e-6, not 0.05"),
    ("all-together", "1e-6", "0", "1e-6, not 0."),
    ("all-together", "greedy_order(oracle, selection, alpha)", "greedy_order(oracle, selection, 1)",
     "in the greedy order"),
    ("all-together", "parts.greedy_order(oracle, selection, alpha)",
     "sorted(oracle.ground_set - selection)", "greedy"),
    ("all-together", "return oracle.cvar(selection, alpha)", "return oracle.cvar(selection, 1)",
     "`cvar` is wrong"),
    ("all-together", "len(a), k, cuts", "len(a), 1, cuts", "is wrong"),
    ("own-oracle", "min(reward + self.capacities[j], 0)", "reward + self.capacities[j]", "surplus"),
    ("own-oracle", "after[reward] +=", "after[reward] =", "merge them"),
    ("own-oracle", "super().__init__(len(capacities))", "pass", "super().__init__"),
    ("own-oracle", ("min(reward + self.capacities[j], 0)", "Distribution(chances)"),
     ("reward + self.capacities[j]", "Distribution({min(r, 0): p for r, p in chances.items()})"),
     "merge them"),
    ("own-oracle", "for j in selection", "for j in range(self.n)", "wrong answer"),
    ("own-oracle", "Distribution(chances)", "Distribution({-r: p for r, p in chances.items()})",
     "the shortfall itself"),
    ("side-constraints", "{j: 1, i: -1}", "{i: 1, j: -1}", "0 needs 1"),
    ("side-constraints", '">=", 1', '"=", 1', "forbid {0, 1}"),
    ("side-constraints", "dict(enumerate(costs))", "dict.fromkeys(range(len(costs)), 1)", "budget"),
    ("side-constraints", '"<=", budget', '"<=", budget - 1', "keeps every rule"),
    ("side-constraints", 'j: 1}, "<=", 1', 'j: 1}, "=", 1', "keeps every rule"),
    ("side-constraints", '-1}, "<=", 0', '-1}, "=", 0', "keeps every rule"),
    ("side-constraints", "in needs", "in dict(needs).items()", "0 needs 1"),
    ("tail-cut", "a[j][i] * r[i]", "a[j][i] * misses[i]", "gains of the mean"),
    ("tail-cut", "misses[:i] + misses[i + 1 :]", "misses", "the count of the other items"),
    ("tail-cut", "misses[i] / alpha", "misses[i]", "are α times the right ones"),
    ("tail-cut", "part / chance", "part / (alpha * chance)", "are 1/α times the right ones"),
    ("tail-cut", " if chance else 0", "", "ZeroDivisionError"),
    ("tail-cut", "part / chance if chance else 0", "1 if part else 0", "wrong answer"),
    ("tail-cut", "for j in incumbent", "for j in list(incumbent)[:1]", "wrong answer"),
    ("search-bound", "[: room - 1]", "[:room]", "only room − 1 others"),
    ("search-bound", "max(g, 0)", "g", "others' negative allowances"),
    ("search-bound", "b + gain", "b + max(gain, 0)", "even if it is negative"),
    ("search-bound", "b + gain", "gain", "Add the constant"),
    ("search-bound", "best(gains[t + 1 :]", "best(gains[:t] + gains[t + 1 :]", "a site's ceiling"),
    ("search-bound", "gains[:t] + ", "", "a child's ceiling (S2)"),
    ("search-bound", "gains[:t] + gains[t + 1 :]", "gains", "cannot join itself"),
    ("search-bound", "best(gains[t + 1 :]", "best(gains[t:]", "cannot join itself"),
    ("search-bound", "bound > lower", "bound >= lower", "Drop it too"),
    ("search-bound", "for t in kept", "for t in free", "if its ceiling (S2) exceeds"),
    ("search-bound", "for j in free", "for j in kept", "whose ceiling exceeds"),
    ("search-bound", "for j in free", "for j in range(len(gains))", "whose ceiling exceeds"),
    ("threshold", "shortfall / alpha", "shortfall", "Divide the expected"),
    ("threshold", "max(eta - value, 0)", "(eta - value)", "falls short by 0"),
    ("threshold", "max(eta - value, 0)", "max(value - eta, 0)", "the excess"),
    ("threshold", "(1 / alpha - 1)", "(1 / alpha)", "not 1/α"),
    ("threshold", "(1 / alpha - 1)", "(1 - 1 / alpha)", "can climb too"),
    ("threshold", "eta - point if eta >= point else (point - eta) *",
     "point - eta if eta <= point else (eta - point) *", "slopes are swapped"),
    ("threshold", "in known:", "in sorted(known, key=lambda p: abs(p[0] - eta))[:1]:",
     "wrong answer"),
    ("threshold", "min(lowest, height + climb)", "height + climb", "wrong answer"),
    ("threshold", "<= best", "< best", "ruled out"),
    ("threshold", "ceiling(known, alpha, eta) <= best", "False", "ruled out"),
    ("threshold", "max(best, height)", "max(best, g(eta))", "asked for it before"),
    ("threshold", "[], -math.inf", "[], 0", "can be negative"),
    ("threshold", "max(best, height)", "height", "search"),
    ("threshold", "            continue", "            break", "several peaks"),
]  # fmt: skip


@pytest.fixture
def verdicts(check, monkeypatch):
    """The verdicts on some text under all the seeds.

    A seed acts only through the inputs that the student's code is given. If three seeds have
    given it the very same ones, then it fails before any random input, and more would add nothing.
    """
    calls = []
    real_call = Work.call

    def noted_call(work, name, inputs, *rest):
        calls.append(f"{name} {inputs!r}")
        return real_call(work, name, inputs, *rest)

    monkeypatch.setattr(Work, "call", noted_call)

    def run(name, text):
        found = []
        histories = set()
        for seed in SEEDS:
            calls.clear()
            found.append(check(name, text, seed))
            histories.add(tuple(calls))
            if len(found) == 3 and len(histories) == 1:
                break
        return found

    return run


@pytest.mark.parametrize(("name", "old", "new", "words"), SLIPS)
def test_a_slip_is_named_and_fails_on_an_input_that_no_seed_changes(
    verdicts, name, old, new, words
):
    first, *others = verdicts(name, edited(name, old, new))
    assert set(others) == {first}
    assert first.status == "failed"
    assert words in first.text()


@pytest.mark.parametrize("name", [e.name for e in all_exercises() if e.kind == "code"])
def test_the_solution_passes_under_every_seed(verdicts, name):
    found = verdicts(name, solved(name))
    assert len(found) == len(SEEDS)  # None is skipped, so the noted inputs do show the seed.
    for verdict in found:
        assert verdict.passed, verdict.text()


@pytest.mark.parametrize("name", [e.name for e in all_exercises() if e.kind == "counterexample"])
def test_a_model_counterexample_passes(verdicts, name):
    for verdict in verdicts(name, solved(name)):
        assert verdict.passed, verdict.text()


def test_each_exercise_has_slips():
    names = [name for name, *_ in SLIPS]
    assert [name for name in CHECKED if names.count(name) < 3] == []
