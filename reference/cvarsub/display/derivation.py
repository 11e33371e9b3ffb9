"""Where each coefficient of a cut comes from."""

from cvarsub.display import words
from cvarsub.display.terminal import Part, Terminal
from cvarsub.instance import Instance
from cvarsub.numerals import show
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.lifting import greedy_choices
from cvarsub.paper.problem import Selection

RUNNERS_UP = 4


def show_derivation(
    terminal: Terminal, instance: Instance, cut: Cut, incumbent: Selection, alpha: Number
) -> None:
    """Explain a cut made at the incumbent. A family that we do not know gets no explanation."""

    def number(value: Number) -> str:
        return show(value, words.CUT_DIGITS)

    def difference(j: int) -> list[Part]:
        coefficient = cut.coefficients[j]
        return [
            instance.names[j],
            number(cut.constant + coefficient),
            (number(coefficient), "bold"),
        ]

    def explain(sentence: str) -> None:
        terminal.say((sentence, "dim"), indent=10)

    here = "CVaR(x̄)"
    if not cut.coefficients:
        explain("Every set is chosen, so the cut has no terms.")
    elif cut.family == "expectation":
        explain(f"A set's coefficient is the mean with that set added to x̄, less {here}.")
        header = ["set", "mean with it", "coefficient"]
        terminal.table(header, map(difference, cut.coefficients), indent=10)
    elif cut.family == "lshaped":
        top = cut.constant + next(iter(cut.coefficients.values()))
        explain(f"Each coefficient is the mean with every set chosen, {number(top)}, less {here}.")
    elif cut.family == "lifted":
        explain(
            "Algorithm 2 grows x̄, each time by the set that raises its CVaR least. "
            f"That set's coefficient is the grown CVaR, less {here}."
        )
        rows = []
        for choice in greedy_choices(instance.oracle, incumbent, alpha):
            others = sorted((v, j) for j, v in choice.candidates.items() if j != choice.chosen)
            passed = [f"{instance.names[j]} {number(v)}" for v, j in others[:RUNNERS_UP]]
            more = ["…"] if len(others) > RUNNERS_UP else []
            rows.append([*difference(choice.chosen), (", ".join(passed + more), "dim")])
        header = ["adds", "grown CVaR", "coefficient", "the others would give"]
        terminal.table(header, rows, align="lrrl", indent=10)
