"""This module explains where each coefficient of a cut comes from.

`cvarsub cut` and `cvarsub trace -v` print the explanation under the cut. Each family of cuts has
its own: a sentence that says how the coefficients are made, and usually a table of their numbers.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- The *incumbent* x̄ is the selection at which the cut is made.
- A `Sign` says whether the data are rewards or losses. `sign(value)` negates only for losses.
- A `Part` of a line is plain text, or a pair of text and style, such as `("9/4", "bold")`.
"""

from dataclasses import dataclass

from cvarsub.beyond import oracles
from cvarsub.beyond.tail_cut import missed_in_tail, scenarios_in_tail
from cvarsub.display import words
from cvarsub.display.terminal import MARGIN, Part, Terminal
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.numerals import show
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.lifting import Choice, greedy_choices
from cvarsub.paper.problem import Selection
from cvarsub.paper.rasc import miss_probabilities
from cvarsub.paper.scenarios import ScenarioOracle

MOST_IN_A_CELL = 4
"""A cell of a table lists at most this many things, so that its row fits on about one line."""

MOST_ITEMS = 12
"""The table of items has at most this many rows, which is half a small screen."""


def show_derivation(
    terminal: Terminal, instance: Instance, cut: Cut, incumbent: Selection, alpha: Number
) -> None:
    """Explain a cut made at the incumbent. A family that we do not know gets no explanation."""
    derivation = _Derivation(terminal, instance, cut, incumbent, alpha)
    oracle = instance.oracle
    if not cut.coefficients:
        derivation.say("Every set is chosen, so the cut has no terms.")
    elif cut.family == "expectation":
        derivation.expectation()
    elif cut.family == "lshaped":
        derivation.lshaped()
    elif cut.family == "lifted":
        derivation.lifted()
    elif cut.family == "tail":
        # The tail cut has one formula for coverage, and another for scenarios.
        if isinstance(oracle, oracles.Covering):
            derivation.tail_of_coverage(oracle)
        elif isinstance(oracle, ScenarioOracle):
            derivation.tail_of_scenarios(oracle)


@dataclass(frozen=True)
class _Derivation:
    """This holds a cut, in the user's sign, and has a method to explain each family."""

    terminal: Terminal
    instance: Instance
    cut: Cut
    incumbent: Selection
    alpha: Number

    def expectation(self) -> None:
        """Explain the expectation cut (7)."""
        self.say("A set's coefficient is the mean with that set added to x̄, less CVaR(x̄).")
        self.table_of_differences("mean with it")

    def lshaped(self) -> None:
        """Explain the L-shaped cut (15), whose coefficients are all the same."""
        coefficients = list(self.cut.coefficients.values())
        coefficient = coefficients[0]
        mean = _number(self.cut.constant + coefficient)
        self.say(f"Each coefficient is the mean with every set chosen, {mean}, less CVaR(x̄).")

    def lifted(self) -> None:
        """Explain the lifted cut (12), by running Algorithm 2 again and showing its choices."""
        moves = self.instance.sign.word(for_rewards="raises", for_losses="lowers")
        self.say(
            f"Algorithm 2 grows x̄, each time by the set that {moves} its CVaR least. "
            "That set's coefficient is the grown CVaR, less CVaR(x̄)."
        )
        rows = []
        for choice in greedy_choices(self.instance.oracle, self.incumbent, self.alpha):
            row = self.difference(choice.chosen)
            row.append((self.runners_up(choice), "dim"))
            rows.append(row)
        header = ["adds", "grown CVaR", "coefficient", "the others would give"]
        self.terminal.table(header, rows, align="lrrl", indent=MARGIN)

    def tail_of_coverage(self, oracle: oracles.Covering) -> None:
        """Explain the tail cut for coverage: first what x̄ misses, and then what each set adds."""
        coverage = oracles.coverage_of(oracle)
        # An oracle of this kind always has a matrix. We say so for the type checker.
        assert coverage is not None
        sentence = (
            f"Look only at {words.worst(self.alpha)} for x̄. A set's coefficient sums, over the "
            "items, the chance that x̄ misses the item there times the chance that the set covers it"
        )
        product = "missed × covered"
        if coverage.is_weighted:
            sentence += ", times its weight"
            product += " × weight"
        self.say(f"{sentence}.")

        missed = missed_in_tail(oracle, self.incumbent, self.alpha).tolist()
        self.table_of_items(coverage, missed)

        rows: list[list[Part]] = []
        for j, coefficient in self.cut.coefficients.items():
            total = _sum_of_products(coverage, j, missed)
            rows.append([self.instance.names[j], (_number(coefficient), "bold"), (total, "dim")])
        self.terminal.table(["set", "coefficient", product], rows, align="lrl", indent=MARGIN)

    def tail_of_scenarios(self, oracle: ScenarioOracle) -> None:
        """Explain the tail cut for scenarios."""
        shares = scenarios_in_tail(oracle, self.incumbent, self.alpha).tolist()
        in_tail = sum(1 for share in shares if share > 0)
        self.say(
            f"Look only at {words.worst(self.alpha, self.instance.sign)} for x̄: "
            f"{words.count(in_tail, 'scenario')} of {len(shares):,}. A set's coefficient is what "
            f"it adds to the {words.reward(self.instance)} there, on average."
        )
        self.table_of_differences("their average with it")

    def table_of_items(self, coverage: oracles.CoverageMatrix, missed: list[Number]) -> None:
        """Show how often x̄ misses each item: over all outcomes, and in the tail (`missed`)."""
        overall = miss_probabilities(coverage.a, self.incumbent).tolist()
        most_missed_first = sorted(range(coverage.m), key=lambda i: -missed[i])
        shown = sorted(most_missed_first[:MOST_ITEMS])
        names = words.item_names(self.instance, coverage.m)
        rows: list[list[Part]] = [
            [names[i], _number(overall[i]), (_number(missed[i]), "bold")] for i in shown
        ]
        self.terminal.table(["item", "P(missed)", "P(missed in the tail)"], rows, indent=MARGIN)
        if len(shown) < coverage.m:
            self.say(f"These are the {len(shown)} items, of {coverage.m:,}, that are missed most.")

    def table_of_differences(self, title: str) -> None:
        """Show each coefficient as some value less CVaR(x̄). `title` says what that value is."""
        rows = [self.difference(j) for j in self.cut.coefficients]
        self.terminal.table(["set", title, "coefficient"], rows, indent=MARGIN)

    def difference(self, j: int) -> list[Part]:
        """Return set j's name, the value that CVaR(x̄) was taken from, and its coefficient."""
        coefficient = self.cut.coefficients[j]
        value = self.cut.constant + coefficient
        return [self.instance.names[j], _number(value), (_number(coefficient), "bold")]

    def runners_up(self, choice: Choice) -> str:
        """List the sets that Algorithm 2 came closest to choosing instead, with their CVaR."""
        # Pairs sort by their first entry, so the lowest CVaR comes first.
        others = sorted((cvar, j) for j, cvar in choice.candidates.items() if j != choice.chosen)
        listed = []
        for cvar, j in others[:MOST_IN_A_CELL]:
            name = self.instance.names[j]
            in_users_sign = self.instance.sign(cvar)
            listed.append(f"{name} {_number(in_users_sign)}")
        if len(others) > MOST_IN_A_CELL:
            listed.append("…")
        return ", ".join(listed)

    def say(self, sentence: str) -> None:
        """Print a sentence of the explanation, dimmed and lined up under the cut."""
        self.terminal.say((sentence, "dim"), indent=MARGIN)


def _sum_of_products(coverage: oracles.CoverageMatrix, j: int, missed: list[Number]) -> str:
    """Write set j's coefficient in the tail cut as a sum, with a product for each item."""
    covered = coverage.a[j].tolist()
    weights = coverage.weights.tolist()
    products = []
    for i in range(coverage.m):
        if missed[i] == 0 or covered[i] == 0:
            continue
        product = f"{_number(missed[i])} × {_number(covered[i])}"
        if coverage.is_weighted:
            product += f" × {_number(weights[i])}"
        products.append(product)
    if len(products) > MOST_IN_A_CELL:
        products = [products[0], products[1], "…"]
    return " + ".join(products)


def _number(value: Number) -> str:
    return show(value, digits=words.CUT_DIGITS)
