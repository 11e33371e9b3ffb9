"""These functions work out the proofs of the cuts on an oracle, at one x̄ and one x̂.

Each chain ends with a line that compares the proof's last formula with the cut that `paper` makes.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    cut.at(x)   is the right side of a cut at the selection x.
    ground_set  is V, the set of all the sites.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from cvarsub.claims.machinery.chains import Chain, Line, work_out
from cvarsub.claims.proofs import cuts as cut_proofs
from cvarsub.paper import cuts, lifting, submodular
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import FeasibleSet, Oracle, Selection


def _to_code(chain: Chain, name: str, function: str, value: Number) -> Chain:
    """Add the last line, which says that `function` gives this value for the cut called `name`."""
    reason = f"{function} in the code gives this"
    last = Line(
        label="", relation="=", formula=f"the right side of {name} at x̂", value=value, reason=reason
    )
    return replace(chain, lines=(*chain.lines, last))


def inequality4(oracle: Oracle, alpha: Number, incumbent: Selection, x: Selection) -> Chain:
    """Work out the submodular inequality (4) for the mean.

    The mean serves as f, which is any nondecreasing submodular function.
    """
    mean = submodular.mean_function(oracle)
    cut = submodular.submodular_inequality(mean, oracle.ground_set, incumbent)
    chain = work_out(cut_proofs.EQ4, oracle, alpha, incumbent, x, names={"f": mean})
    return _to_code(chain, name="(4)", function="submodular_inequality", value=cut.at(x))


def proposition1(oracle: Oracle, alpha: Number, incumbent: Selection, x: Selection) -> Chain:
    """Work out the paper's proof of the expectation cut (7), from (8a) to (8f)."""
    cut = cuts.expectation_cut(oracle, incumbent, alpha)
    chain = work_out(cut_proofs.PROP1, oracle, alpha, incumbent, x)
    return _to_code(chain, name="(7)", function="expectation_cut", value=cut.at(x))


def inequality15(oracle: Oracle, alpha: Number, incumbent: Selection, x: Selection) -> Chain:
    """Work out a proof of the L-shaped cut (15). The paper gives the idea in one sentence."""
    cut = cuts.lshaped_cut(oracle, incumbent, alpha)
    chain = work_out(cut_proofs.EQ15, oracle, alpha, incumbent, x)
    return _to_code(chain, name="(15)", function="lshaped_cut", value=cut.at(x))


def _upto(order: Sequence[int]) -> Callable[[int], Selection]:
    """Make the proofs' function `upto`. It gives the sets lifted no later than j."""

    def upto(j: int) -> Selection:
        position = order.index(j)
        return frozenset(order[: position + 1])

    return upto


def inequality9(
    oracle: Oracle, alpha: Number, incumbent: Selection, x: Selection, exact: Cut
) -> Chain:
    """Work out a proof of the exactly lifted cut (9), at a feasible x̂.

    The coefficients are those of `exact`, which is the code's cut.
    """
    order = tuple(exact.coefficients)
    names = {
        "upto": _upto(order),
        "δ": exact.coefficients.get,
        "feasible": lambda selection: selection == x,  # The proof needs no other to be feasible.
    }
    chain = work_out(cut_proofs.EQ9, oracle, alpha, incumbent, x, order=order, names=names)
    return _to_code(chain, name="(9)", function="exact_lifted_cut", value=exact.at(x))


def proposition2(
    oracle: Oracle, alpha: Number, incumbent: Selection, x: Selection, order: Sequence[int]
) -> Chain:
    """Work out the repaired proof of the lifted cut (12).

    It needs only that CVaR is monotone.
    """
    cut = lifting.relaxed_lifted_cut(oracle, incumbent, alpha, order)
    names = {"upto": _upto(order), "δ̄": cut.coefficients.get}
    chain = work_out(cut_proofs.PROP2, oracle, alpha, incumbent, x, order=order, names=names)
    return _to_code(chain, name="(12)", function="relaxed_lifted_cut", value=cut.at(x))


def proposition2_as_printed(cvar: Number, exact: Cut, relaxed: Cut, x: Selection) -> Chain:
    """Work out the paper's proof of the lifted cut (12).

    `cvar` is the CVaR of x̂, and the two cuts come from `lifted_cuts`.
    """
    lines = (
        Line(
            label="(13a)",
            relation="≤",
            formula="CVaR_α(x̄) + Σ δ(j)",
            value=exact.at(x),
            reason="(9) is valid on 𝒳",
        ),
        Line(
            label="(13b)",
            relation="≤",
            formula="CVaR_α(x̄) + Σ δ̄(j)",
            value=relaxed.at(x),
            reason="the paper takes δ ≤ δ̄",
        ),
    )
    return Chain("The printed proof.", "CVaR_α(x̂)", cvar, lines)


def lifted_cuts(
    oracle: Oracle, alpha: Number, incumbent: Selection, order: Sequence[int], feasible: FeasibleSet
) -> tuple[Cut, Cut]:
    """Make the exactly lifted cut (9) and the lifted cut (12), both lifted in this order."""
    exact = lifting.exact_lifted_cut(oracle, incumbent, alpha, order, feasible)
    relaxed = lifting.relaxed_lifted_cut(oracle, incumbent, alpha, order)
    return exact, relaxed
