"""These functions work out the proofs of the cuts on an oracle, at one x̄ and one x̂.

Each chain ends with a line that compares the proof's last formula with the cut that `paper` makes.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from cvarsub.claims.machinery.chains import Chain, Line, work_out
from cvarsub.claims.paper import cut_proofs
from cvarsub.paper import cuts, lifting, submodular
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import FeasibleSet, Oracle, Selection


def _to_code(chain: Chain, name: str, function: str, value: Number) -> Chain:
    """Add the last line, which says that `function` gives this value for the cut called `name`."""
    reason = f"{function} in the code gives this"
    last = Line("", "=", f"the right side of {name} at x̂", value, reason)
    return replace(chain, lines=(*chain.lines, last))


def inequality4(oracle: Oracle, alpha: Number, incumbent: Selection, x: Selection) -> Chain:
    """Work out (4) for the mean, which stands for any nondecreasing submodular function."""
    mean = submodular.mean_function(oracle)
    cut = submodular.submodular_inequality(mean, oracle.ground_set, incumbent)
    chain = work_out(cut_proofs.EQ4, oracle, alpha, incumbent, x)
    return _to_code(chain, "(4)", "submodular_inequality", cut.at(x))


def proposition1(oracle: Oracle, alpha: Number, incumbent: Selection, x: Selection) -> Chain:
    """Work out the paper's proof of (7), from (8a) to (8f)."""
    cut = cuts.expectation_cut(oracle, incumbent, alpha)
    chain = work_out(cut_proofs.PROP1, oracle, alpha, incumbent, x)
    return _to_code(chain, "(7)", "expectation_cut", cut.at(x))


def inequality15(oracle: Oracle, alpha: Number, incumbent: Selection, x: Selection) -> Chain:
    """Work out a proof of (15). The paper gives the idea in one sentence."""
    cut = cuts.lshaped_cut(oracle, incumbent, alpha)
    chain = work_out(cut_proofs.EQ15, oracle, alpha, incumbent, x)
    return _to_code(chain, "(15)", "lshaped_cut", cut.at(x))


def _upto(order: Sequence[int]) -> Callable[[int], Selection]:
    """Make the proofs' function `upto`. It gives the sets lifted no later than j."""

    def upto(j: int) -> Selection:
        position = order.index(j)
        return frozenset(order[: position + 1])

    return upto


def inequality9(
    oracle: Oracle, alpha: Number, incumbent: Selection, x: Selection, exact: Cut
) -> Chain:
    """Work out a proof of (9) at a feasible x̂, with the coefficients of the code's cut."""
    order = tuple(exact.coefficients)
    names = {
        "upto": _upto(order),
        "δ": exact.coefficients.get,
        "feasible": lambda selection: selection == x,  # The proof needs no other to be feasible.
    }
    chain = work_out(cut_proofs.EQ9, oracle, alpha, incumbent, x, order, names)
    return _to_code(chain, "(9)", "exact_lifted_cut", exact.at(x))


def proposition2(
    oracle: Oracle, alpha: Number, incumbent: Selection, x: Selection, order: Sequence[int]
) -> Chain:
    """Work out the repaired proof of (12), which needs only that CVaR is monotone."""
    cut = lifting.relaxed_lifted_cut(oracle, incumbent, alpha, order)
    names = {"upto": _upto(order), "δ̄": cut.coefficients.get}
    chain = work_out(cut_proofs.PROP2, oracle, alpha, incumbent, x, order, names)
    return _to_code(chain, "(12)", "relaxed_lifted_cut", cut.at(x))


def proposition2_as_printed(cvar: Number, exact: Cut, relaxed: Cut, x: Selection) -> Chain:
    """Work out the paper's proof of (12), from the CVaR of x̂ and the two `lifted_cuts`."""
    lines = (
        Line("(13a)", "≤", "CVaR_α(x̄) + Σ δ(j)", exact.at(x), "(9) is valid on 𝒳"),
        Line("(13b)", "≤", "CVaR_α(x̄) + Σ δ̄(j)", relaxed.at(x), "the paper takes δ ≤ δ̄"),
    )
    return Chain("The printed proof.", "CVaR_α(x̂)", cvar, lines)


def lifted_cuts(
    oracle: Oracle, alpha: Number, incumbent: Selection, order: Sequence[int], feasible: FeasibleSet
) -> tuple[Cut, Cut]:
    """Make (9) and (12), both lifted in this order."""
    exact = lifting.exact_lifted_cut(oracle, incumbent, alpha, order, feasible)
    relaxed = lifting.relaxed_lifted_cut(oracle, incumbent, alpha, order)
    return exact, relaxed
