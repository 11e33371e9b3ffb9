"""Check instances that a student makes up. Any that has the property is accepted.

Words from other files:

- `Work` is a student's file, loaded. `work.value` fetches what it defines under a name.
- Every check is given a `Draw`, a stream of random choices. These checks have no use for it.
- A *site* is one thing that can be chosen.
- A selection is a frozenset, for which `<=` means "is a subset of" and `|` is the union.
- `exact`, `letters` and each `as_…` function put an answer in a standard form, or fail.
- A `Failure` is raised to tell the student what is wrong. Its details are pairs of label and text.
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import product
from typing import Any

from cvarsub.course.comparing import as_element, as_list, as_selection
from cvarsub.course.definitions import coverage_cvar
from cvarsub.course.draws import Draw, Matrix
from cvarsub.course.sheets.answers import exact, letters
from cvarsub.course.verdict import Failure, Unanswered, written
from cvarsub.course.work import Work
from cvarsub.definitions import cvar, subsets
from cvarsub.paper.problem import Selection

LARGEST = 12
"""The most rows and columns in an instance. It is ample, and keeps the check quick."""

_GREEDY_ALPHA = Fraction(3, 4)
"""The level that the task of `greedy-fails` gives."""


def _answers(work: Work, *names: str) -> dict[str, Any]:
    """Return the values that the file gives to these names, once all are filled in."""
    answers = {name: work.value(name) for name in names}
    blank = [name for name in names if answers[name] is None]
    if blank:
        raise Unanswered(f"No answer yet for {', '.join(blank)}.")
    return answers


def _as_matrix(value: Any, name: str) -> Matrix:
    """Read a small matrix of exact numbers. `name` is what the file calls it."""
    wanted = f"a list of rows for {name}, each a list of numbers"
    rows = []
    for row in as_list(value, wanted):
        rows.append([exact(entry) for entry in as_list(row, wanted)])
    lengths = {len(row) for row in rows}
    if len(lengths) != 1 or len(rows) > LARGEST or not 1 <= len(rows[0]) <= LARGEST:
        raise Failure(f"{name} needs 1 to {LARGEST} rows of one length, 1 to {LARGEST} entries.")
    return rows


def _as_probabilities(value: Any) -> Matrix:
    a = _as_matrix(value, "A")
    if any(min(row) < 0 or max(row) > 1 for row in a):
        raise Failure("The entries of A are probabilities, so they lie between 0 and 1.")
    return a


def _as_level(value: Any) -> Fraction:
    alpha = exact(value)
    if not 0 < alpha <= 1:
        raise Failure(f"ALPHA must lie in (0, 1], not {alpha}.")
    return alpha


def _as_rows_of(a: Matrix, value: Any, name: str) -> Selection:
    """Read a selection among the rows of `a`. `name` is what the file calls it."""
    selection = as_selection(value)
    if not selection <= frozenset(range(len(a))):
        raise Failure(f"{name} is out of range: A has the rows 0 to {len(a) - 1}.")
    return selection


def check_increasing_returns(work: Work, _: Draw) -> None:
    """Check that J adds something to the CVaR of S, and still more to that of T."""
    answers = _answers(work, "A", "ALPHA", "S", "T", "J")
    a = _as_probabilities(answers["A"])
    alpha = _as_level(answers["ALPHA"])
    small = _as_rows_of(a, answers["S"], name="S")
    large = _as_rows_of(a, answers["T"], name="T")
    added = _as_rows_of(a, [as_element(answers["J"])], name="J")
    if not small <= large or added <= large:
        raise Failure("S must lie inside T, and J outside T.")
    gains = {}
    details = []
    for name, x in (("S", small), ("T", large)):
        before = coverage_cvar(a, x, alpha)
        after = coverage_cvar(a, x | added, alpha)
        gains[name] = after - before
        change = f"from {written(before)} to {written(after)}, a gain of {written(gains[name])}"
        details.append((f"at {name}", f"J takes the CVaR {change}"))
    if gains["S"] >= gains["T"]:
        raise Failure("J must add strictly more to T than to S.", *details)
    if gains["S"] == 0:
        raise Failure("That breaks submodularity, but J must also add something to S.", *details)


def check_greedy_fails(work: Work, _: Draw) -> None:
    """Check that greedy's pair gets less than a tenth of the optimum, however it breaks ties."""
    rewards = _as_matrix(_answers(work, "REWARDS")["REWARDS"], "REWARDS")
    if len(rewards) < 2 or any(min(row) < 0 for row in rewards):
        raise Failure("REWARDS needs at least two rows, and no negative entry.")
    sets = range(len(rewards))
    # `zip(*rewards)` gives the columns of the matrix, and each column is a scenario.
    scenarios = list(zip(*rewards, strict=True))

    def value(x: Iterable[int]) -> Any:
        atoms = []
        for scenario in scenarios:
            total = sum(scenario[j] for j in x)
            atoms.append((total, Fraction(1, len(scenarios))))
        return cvar(atoms, _GREEDY_ALPHA)

    best_alone = max(value({j}) for j in sets)
    starts = [j for j in sets if value({j}) == best_alone]
    reachable = [frozenset({j, i}) for j, i in product(starts, sets) if i != j]
    greedy = max(reachable, key=value)
    best = max(subsets(sets, 2), key=value)
    if 10 * value(greedy) >= value(best):
        raise Failure(
            "Greedy gets at least a tenth of the optimum here.",
            ("greedy", f"can reach {written(greedy)}, with CVaR {written(value(greedy))}"),
            ("optimum", f"{written(best)}, with CVaR {written(value(best))}"),
        )


def check_faulty_cut(work: Work, _: Draw) -> None:
    """Check the two letters, and that the accused cut lies below the CVaR of the student's X."""
    answers = _answers(work, "NOT_TIGHT", "NOT_VALID", "A", "ALPHA", "INCUMBENT", "X")
    if letters(answers["NOT_TIGHT"]) != ("R",):
        raise Failure("NOT_TIGHT is wrong. What is each right side at X = X̄?")
    a = _as_probabilities(answers["A"])
    alpha = _as_level(answers["ALPHA"])
    incumbent = _as_rows_of(a, answers["INCUMBENT"], name="INCUMBENT")
    x = _as_rows_of(a, answers["X"], name="X")
    sides = _right_sides(a, alpha, incumbent, x)
    accused = "".join(letters(answers["NOT_VALID"]))
    if accused not in sides:
        raise Failure('NOT_VALID must be "P", "Q" or "R".')
    truth = coverage_cvar(a, x, alpha)
    if sides[accused] >= truth:
        raise Failure(
            f"Cut {accused} holds at your X, so this instance does not show it to be invalid.",
            ("cut", f"allows ψ ≤ {written(sides[accused])} at X"),
            ("CVaR", f"of X is {written(truth)}"),
        )


def _right_sides(a: Matrix, alpha: Any, incumbent: Selection, x: Selection) -> dict[str, Any]:
    """Return what each of the task's three cuts, made at the incumbent, allows at x."""
    here = coverage_cvar(a, incumbent, alpha)
    mean = coverage_cvar(a, incumbent, 1)
    everything = frozenset(range(len(a)))
    jump = coverage_cvar(a, everything, alpha) - here
    gains = sum(coverage_cvar(a, incumbent | {j}, 1) - mean for j in x - incumbent)
    return {"P": here + jump * len(x - incumbent), "Q": here + gains, "R": mean + gains}
