"""Check Algorithm 1, alone and joined with the rest.

The student's loop is handed a master, an oracle and a maker of cuts. In some cases these belong to
a real instance. In others they follow a *script*, which lays the run down in advance, so that we
can bring about just the situation in which a slip shows.

Words from other files:

- `Work` is a student's file, loaded. `work.call` runs one of its functions.
- A `Draw` is a seeded stream of random choices.
- A `Piece` is a function that we hand to the student, with a description for a failure to show.
- `Parts` holds the six pieces that the exercise `all-together` joins.
- `Covering` is the oracle of the number of items covered.
- `quarters` makes a matrix from its entries in quarters, and `RICH` is a fixed one with no
  symmetry.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from cvarsub.course import definitions, given
from cvarsub.course.checks.cases import HALF, QUARTER, RICH, quarters
from cvarsub.course.checks.runs import as_run, compare_runs
from cvarsub.course.comparing import as_cut, as_number, as_selection, same
from cvarsub.course.draws import Draw, Matrix
from cvarsub.course.given import MOST_PASSES, Covering, Parts, Piece
from cvarsub.course.verdict import Failure, written
from cvarsub.course.work import Inputs, Work
from cvarsub.paper.cuts import Cut
from cvarsub.paper.dcg import Iteration
from cvarsub.paper.problem import Selection

Pick: TypeAlias = tuple[Selection, Any]
"""What the master returns: x̄ and ψ̄."""

_NEVER_SURE = (0, 1, 2, 3)
"""The quarters from which the random covers are drawn."""


def _master(choose: Callable[[list[Cut]], Pick], description: str) -> Piece:
    """Make a master that reads the student's cuts, and that ends a loop which never would."""

    def solve(cuts: Iterable[Cut]) -> Pick:
        if piece.calls > MOST_PASSES + 1:
            raise Failure("The loop does not stop. Do the new cuts reach the master?")
        return choose([as_cut(cut) for cut in cuts])

    piece = Piece(solve, description=description)
    return piece


@dataclass(frozen=True)
class _RealRun:
    """A run on a small cover, with the expectation cut (7)."""

    oracle: Covering
    k: int
    epsilon: Any = 0
    error: float = 0
    """The master puts ψ̄ too high by this much, as a solver's rounding may."""

    def inputs(self) -> Inputs:
        """Make fresh arguments for one call of the loop."""
        oracle = self.oracle

        def choose(cuts: list[Cut]) -> Pick:
            cap = oracle.cvar(oracle.ground_set, HALF)
            x, psi = definitions.solve_master(oracle.n, self.k, cuts, cap)
            return x, psi + self.error

        description = f"chooses at most {self.k} of {oracle.n}"
        if self.error:
            description += f", and puts ψ̄ too high by {self.error}"
        return {
            "master": _master(choose, description),
            "cvar": Piece(lambda x: oracle.cvar(x, HALF), description=f"at α = {HALF}, {oracle}"),
            "cuts_at": Piece(
                lambda x: [definitions.expectation_cut(oracle, x, HALF)],
                description="the expectation cut",
            ),
            "epsilon": self.epsilon,
        }


@dataclass(frozen=True)
class _Script:
    """A run that is laid down in advance, with two cuts at each pick."""

    epsilon: str
    passes: list[tuple[int, int | str, int | str]]
    """Each has the site picked, ψ̄ and the pick's CVaR. The last pass is one too many."""

    def inputs(self) -> Inputs:
        """Make fresh arguments for one call of the loop."""
        picks = [(frozenset({j}), Fraction(psi)) for j, psi, _ in self.passes]
        values = {frozenset({j}): Fraction(value) for j, _, value in self.passes}
        elements = {j for j, _, _ in self.passes}

        def cuts_at(x: Selection) -> list[Cut]:
            # These allowances are far above any ψ̄ in a script, so the cuts contradict none.
            others = sorted(elements - x)
            return [Cut("given", values[x], dict.fromkeys(others, gain)) for gain in (200, 300)]

        def choose(cuts: list[Cut]) -> Pick:
            passes_done = len(cuts) // 2
            return picks[min(passes_done, len(picks) - 1)]

        return {
            "master": _master(choose, f"returns, after 0, 2, 4, … cuts: {written(picks)}"),
            "cvar": Piece(lambda x: values[as_selection(x)], description=written(values)),
            "cuts_at": Piece(lambda x: cuts_at(as_selection(x)), description="two cuts"),
            "epsilon": Fraction(self.epsilon),
        }


_SCRIPTS = [
    # The gap closes on the best selection, and not on the latest.
    _Script(epsilon="0", passes=[(0, 9, 5), (1, 5, 2), (2, 5, 1)]),
    # It falls strictly below ε.
    _Script(epsilon="1", passes=[(0, 9, 5), (1, "11/2", 2), (2, 5, 1)]),
    # It closes by this very pass's CVaR.
    _Script(epsilon="1", passes=[(0, 9, 1), (1, 6, "11/2"), (2, 6, 1)]),
    # ε is not relative.
    _Script(epsilon="1/4", passes=[(0, 101, 100), (1, "401/4", 99), (2, 100, 1)]),
    # No gap is too small to count.
    _Script(epsilon="0", passes=[(0, 1, "4095/4096"), (1, 1, 1), (2, 1, 0)]),
    # Every value is negative.
    _Script(epsilon="0", passes=[(0, -1, -5), (1, -2, -7), (2, -3, -3), (3, -3, -4)]),
    # An old pick comes again.
    _Script(epsilon="0", passes=[(0, 9, 5), (1, 8, 2), (2, 7, 3), (0, "5.000001", 5), (3, 5, 1)]),
    # Rounding puts ψ̄ below LB.
    _Script(epsilon="0", passes=[(0, 9, 5), (1, "4.999999", 2), (2, 4, 1)]),
]

_LOOP_ADVICE = {
    "number": "Number the passes from 1.",
    "selection": "Give the master every cut so far, not only the latest.",
    "psi": "Give the master every cut so far, and record the ψ̄ that it returns.",
    "lower_bound": "LB is the best CVaR so far, not the latest. It starts at −∞, not at 0.",
    "best": "Keep the best so far, not the latest.",
    "upper_bound": "UB is the latest ψ̄.",
    "cuts": "Record the cuts made in this pass, and only those.",
}


def check_algorithm_1(work: Work, draw: Draw) -> None:
    """Check every record that the student's loop yields."""
    cases: list[_RealRun | _Script] = [
        _RealRun(Covering(quarters((3,))), k=1),
        _RealRun(Covering(quarters((2,), (3,))), k=1),
        _RealRun(Covering(quarters((3,), (2,)), cost=2), k=1),
        _RealRun(Covering(quarters((2,), (3,))), k=1, epsilon=QUARTER),
        _RealRun(Covering(quarters((3,), (2,))), k=1, error=2.0**-40),
        _RealRun(Covering(quarters((3, 1), (2, 3), (4, 1))), k=1),
        *_SCRIPTS,
    ]
    for n in (3, 3, 4, 4, 5, 5):
        oracle = Covering(draw.matrix(n, 2, quarters=_NEVER_SURE), cost=draw.choice([0, 3]))
        cases.append(_RealRun(oracle, k=2, epsilon=draw.choice([0, 0, Fraction(1, 8)])))
    for case in cases:
        inputs = case.inputs()
        got = work.call("algorithm_1", inputs, as_run)
        expected = list(given.algorithm_1(**case.inputs()))
        compare_runs(work, inputs, got, expected, epsilon=inputs["epsilon"], advice=_LOOP_ADVICE)


_EPSILON = 1e-6
"""The ε that the task of `all-together` asks for."""

_JOINING_ADVICE = {
    "psi": "The cap is CVaR_α(V), and the master gets k and every cut.",
    "cuts": "Add the expectation cut (7), and the lifted cut (12) in the greedy order. Your oracle "
    "must answer at the level that it is asked for, which for the expectation cut is 1.",
}


def _loop_at_epsilon(master: Any, cvar: Any, cuts_at: Any, epsilon: Any) -> Iterator[Iteration]:
    """Run the loop, but look at ε first: the cases are too small for their runs to show it."""
    if not same(as_number(epsilon) / _EPSILON, 1):
        raise Failure(f"Give parts.algorithm_1 the epsilon 1e-6, not {written(epsilon)}.")
    return given.algorithm_1(master, cvar, cuts_at, epsilon)


def _joined(a: Matrix, k: int, alpha: Any) -> list[Iteration]:
    """Return the run that the pieces give when they are joined rightly."""
    oracle = Covering(a)
    cap = oracle.cvar(oracle.ground_set, alpha)

    def master(cuts: list[Cut]) -> Pick:
        return definitions.solve_master(oracle.n, k, cuts, cap)

    def cvar(x: Selection) -> Any:
        return oracle.cvar(x, alpha)

    def cuts_at(x: Selection) -> list[Cut]:
        order = definitions.greedy_order(oracle, x, alpha)
        return [
            definitions.expectation_cut(oracle, x, alpha),
            definitions.lifted_cut(oracle, x, alpha, order),
        ]

    return list(given.algorithm_1(master, cvar, cuts_at, _EPSILON))


def check_all_together(work: Work, draw: Draw) -> None:
    """Check the joining on the course's own pieces, so that no other fault is counted twice."""
    cases = [
        (quarters((2,), (3,)), 1, HALF),
        (quarters((3, 2), (1, 0), (2, 2), (0, 3)), 1, HALF),
        (RICH, 2, Fraction(1, 8)),
    ]
    for n in (3, 4, 5):
        cases.append((draw.matrix(n, 2, quarters=_NEVER_SURE), 2, draw.alpha()))
    for a, k, alpha in cases:
        parts = Parts(
            coverage_cvar=Piece(definitions.coverage_cvar),
            expectation_cut=Piece(definitions.expectation_cut),
            greedy_order=Piece(definitions.greedy_order),
            lifted_cut=Piece(definitions.lifted_cut),
            solve_master=Piece(definitions.solve_master),
            algorithm_1=Piece(_loop_at_epsilon),
        )
        inputs = {"parts": parts, "a": a, "k": k, "alpha": alpha}
        got = work.call("solve", inputs, as_run)
        expected = _joined(a, k, alpha)
        compare_runs(work, inputs, got, expected, epsilon=_EPSILON, advice=_JOINING_ADVICE)
        idle = [name for name, piece in vars(parts).items() if piece.calls == 0]
        if idle and len(expected) > 1:  # A run of one pass makes no cuts.
            raise Failure(f"solve never calls parts.{idle[0]}, so yours would not be traced.")
