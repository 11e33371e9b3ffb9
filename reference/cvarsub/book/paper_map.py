"""List every numbered thing in the paper, with its function, its checks and its chapter.

The book's index is made from this list, and a page may cite only the equations that are in it.
"""

from typing import NamedTuple


class Entry(NamedTuple):
    """One line of the book's index."""

    label: str
    what: str
    function: str
    """The code that carries it out, named from `cvarsub.paper` down."""
    claims: str
    """The ids by which `cvarsub verify` checks it, with spaces between them."""
    chapter: str


ENTRIES = [
    Entry("(1)", "VaR", "risk.upper_var", "var", "02-risk"),
    Entry("(2)", "CVaR", "risk.cvar", "cvar", "02-risk"),
    Entry("(3)", "the problem, RASM", "problem.Problem", "monotone", "03-submodularity"),
    Entry(
        "Observation 1",
        "the mean lies above CVaR",
        "submodular.mean_function",
        "obs1-i obs1-ii",
        "03-submodularity",
    ),
    Entry(
        "(4)",
        "the submodular inequality",
        "submodular.submodular_inequality",
        "eq4",
        "03-submodularity",
    ),
    Entry(
        "(5)", "CVaR as a linear program", "scenarios.cvar_by_linear_program", "cvar eq5", "02-risk"
    ),
    Entry("(6)", "the master problem", "master.solve_master", "full-master", "05-master"),
    Entry(
        "Algorithm 1",
        "delayed constraint generation",
        "dcg.delayed_constraint_generation",
        "bounds",
        "05-master",
    ),
    Entry("(7)", "the expectation cut", "cuts.expectation_cut", "prop1", "06-cuts"),
    Entry("Proposition 1", "(7) is valid", "cuts.expectation_cut", "prop1", "06-cuts"),
    Entry("(8)", "the steps of its proof", "cuts.expectation_cut", "prop1", "06-cuts"),
    Entry("(9)", "the exactly lifted cut", "lifting.exact_lifted_cut", "eq9", "07-lifting"),
    Entry("(10)", "the lifting problem", "lifting.exact_lifted_cut", "eq9", "07-lifting"),
    Entry("(11)", "its relaxation", "lifting.relaxed_lifted_cut", "eq11", "07-lifting"),
    Entry("(12)", "the lifted cut", "lifting.relaxed_lifted_cut", "prop2", "07-lifting"),
    Entry("Proposition 2", "(12) is valid", "lifting.relaxed_lifted_cut", "prop2", "07-lifting"),
    Entry(
        "(13)",
        "the steps of its printed proof",
        "lifting.relaxed_lifted_cut",
        "prop2-proof",
        "07-lifting",
    ),
    Entry(
        "Algorithm 2",
        "greedy lifting",
        "lifting.greedy_choices",
        "algorithm2 lifting-order",
        "07-lifting",
    ),
    Entry(
        "Proposition 3",
        "Algorithm 1 ends at an optimum",
        "dcg.delayed_constraint_generation",
        "prop3",
        "05-master",
    ),
    Entry("(14)", "set covering, RASC", "rasc.rasc", "coverage-submodular", "08-rasc"),
    Entry("Proposition 4", "the oracle for RASC", "rasc.CoverageOracle", "prop4", "08-rasc"),
    Entry("(15)", "the L-shaped cut", "cuts.lshaped_cut", "eq15 eq7-dominates-eq15", "06-cuts"),
]

_PARTS = {"8": "abcdef", "10": "abcd", "13": "ab"}
"""The equations that have lettered parts, such as (8a) to (8f)."""


def _equation_numbers() -> set[str]:
    """Return the number of every equation of the paper, and of every part of one."""
    numbers = {entry.label.strip("()") for entry in ENTRIES if entry.label.startswith("(")}
    for number, letters in _PARTS.items():
        numbers.update(number + letter for letter in letters)
    return numbers


EQUATIONS = _equation_numbers()
