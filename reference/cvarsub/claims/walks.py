"""A *walk* is a proof with numbers in it, at selections of the reader's choice.

The cut is written at the incumbent x̄ and tested at x̂, which the code calls `x` or `at`. A walk is
made of chains, and a chain is a formula followed by lines, each with its value and its reason.
`WALKS` names the function that makes the walk for each claim.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    cut.at(x)        is the right side of a cut at the selection x.
    case             is an instance small enough to check. `case.selections` are its feasible ones.
    case.cvar        is the true CVaR, worked out from the definition.
    case.oracle      is the code under test, so `oracle.cvar` is an answer that may be wrong.
    case.remembered  is the oracle under test, with its answers kept to save time.
    case.atoms(x)    is the true distribution of x's reward, as a dict from value to probability.
    ground_set       is V, the set of all the sites.
    σ                is the random reward of a selection. CVaR_1 is its mean.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate
from typing import Any, Literal, TypeAlias

from cvarsub import definitions
from cvarsub.claims.machinery.cases import Case, certain_sets, running_example
from cvarsub.claims.machinery.chains import Chain, Line, Prove
from cvarsub.claims.machinery.exhaustive import spell
from cvarsub.claims.paper import chains
from cvarsub.claims.paper.lifting import orders
from cvarsub.claims.paper.master import both_cuts, full_master, iterations
from cvarsub.claims.paper.rasc import two_forms
from cvarsub.errors import InputError
from cvarsub.inputs.numerals import to_json
from cvarsub.paper import lifting, rasc
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Oracle, Selection

Names: TypeAlias = Iterable[str | int]
Order: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Walk:
    """A walk is a proof, worked out in numbers on one instance."""

    case: Case
    given: tuple[tuple[str, str], ...]
    """The choices and the numbers that the lines use, each with its name."""
    chains: tuple[Chain, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the walk as data for JSON, with the numbers as strings."""
        lines: list[dict[str, Any]] = []
        for chain in self.chains:
            lines.extend(_lines_as_dicts(chain))
        return {"on": self.case.name, "given": dict(self.given), "lines": lines}


@dataclass(frozen=True)
class _Asked:
    """This holds what the reader chose. A choice that is None is left for us to make."""

    case: Case
    incumbent: Selection | None
    at: Selection | None
    order: Order | None

    @property
    def alpha(self) -> Fraction:
        return self.case.alphas[0]

    @property
    def oracle(self) -> Oracle:
        return self.case.remembered

    def oracle_cvar(self, selection: Selection) -> Number:
        """Return the CVaR that the code under test gives."""
        return self.oracle.cvar(selection, self.alpha)

    def chosen_incumbent(self) -> Selection:
        """Return x̄. Our own choice is the best selection that leaves at least two sets out."""
        if self.incumbent is not None:
            return self.incumbent
        case = self.case
        if self.order is not None:
            return case.oracle.ground_set.difference(self.order)
        # With two sites left out, x̂ can add more than one, and the proof's sums have several
        # terms.
        largest_size = max(case.oracle.n - 2, 0)
        candidates = [x for x in case.selections if len(x) <= largest_size]
        if not candidates:
            candidates = case.selections
        return max(candidates, key=self.true_cvar)

    def pair(self) -> tuple[Selection, Selection]:
        """Return x̄ and x̂. Our own choice of x̂ is the best of those that add the most to x̄."""
        incumbent = self.chosen_incumbent()
        if self.at is not None:
            return incumbent, self.at

        def distance_then_cvar(x: Selection) -> tuple[int, Fraction]:
            return len(x - incumbent), self.true_cvar(x)

        return incumbent, max(self.case.selections, key=distance_then_cvar)

    def true_cvar(self, selection: Selection) -> Fraction:
        """Return the CVaR that the definition gives."""
        return self.case.cvar(selection, self.alpha)

    def chosen_order(self, incumbent: Selection) -> Order:
        """Return the order of lifting. Our own choice is the order in which the sets are listed."""
        if self.order:
            return self.order
        return tuple(sorted(self.oracle.ground_set - incumbent))

    def lifted_cuts(self, incumbent: Selection, order: Order) -> tuple[Cut, Cut]:
        """Make the exactly lifted cut (9) and the lifted cut (12) at x̄, with this order."""
        return chains.lifted_cuts(self.oracle, self.alpha, incumbent, order, self.case.feasible)

    def walk(self, given: Mapping[str, object], *parts: Chain) -> Walk:
        """Make a walk of these chains, headed by α and the values that they use."""
        values = {"α": self.alpha, **given}
        shown = tuple((name, spell(value, self.case)) for name, value in values.items())
        return Walk(self.case, shown, parts)

    def each(self, numbers: Mapping[int, object]) -> str:
        """Write one number for each set, after the set's name."""
        if not numbers:
            return "none"
        names = self.case.instance.names
        return ", ".join(f"{names[j]}: {spell(number)}" for j, number in numbers.items())


def _lines_as_dicts(chain: Chain) -> Iterator[dict[str, Any]]:
    """Yield each step of the chain as data for JSON."""
    formula_before = chain.formula
    for before, line in chain.steps():
        yield {
            "part": chain.title,
            "label": line.label or None,
            "from": formula_before,
            "relation": line.relation,
            "to": line.formula,
            "reason": line.reason,
            "left": to_json(Fraction(before)),
            "right": to_json(Fraction(line.value)),
            "slack": to_json(Fraction(line.value - before)),
            "holds": line.follows(before),
        }
        formula_before = line.formula


def _line(relation: Literal["≤", "="], formula: str, value: Number, reason: str) -> Line:
    """Make a line that has no label in the paper."""
    return Line(label="", relation=relation, formula=formula, value=value, reason=reason)


def _by_the_mean(prove: Prove) -> Callable[[_Asked], Walk]:
    """Make the function that walks a proof which rests on the mean.

    Those are the proofs of the submodular inequality (4), the expectation cut (7) and the L-shaped
    cut (15).
    """

    def walk(asked: _Asked) -> Walk:
        incumbent, x = asked.pair()
        oracle = asked.oracle
        means = {j: oracle.cvar(incumbent | {j}, 1) for j in sorted(x - incumbent)}
        given: dict[str, object] = {
            "x̄": incumbent,
            "x̂": x,
            "CVaR_α(x̄)": asked.oracle_cvar(incumbent),
            "CVaR_1(x̄)": oracle.cvar(incumbent, 1),
            "CVaR_1(x̄ + e_j)": asked.each(means),
        }
        if prove is chains.inequality4:
            given["f"] = "the mean, CVaR_1"
        return asked.walk(given, prove(oracle, asked.alpha, incumbent, x))

    return walk


def _require_feasible(asked: _Asked, what: str) -> None:
    """Refuse an x̂ outside 𝒳. `what` names the formula that needs a feasible one."""
    if asked.at is not None and asked.at not in asked.case.selections:
        at = spell(asked.at, asked.case)
        raise InputError(f"{what} needs a feasible selection, and {at} is not")


def _eq9(asked: _Asked) -> Walk:
    """Walk the proof that the exactly lifted cut (9) is valid."""
    _require_feasible(asked, "(9)")
    incumbent, x = asked.pair()
    order = asked.chosen_order(incumbent)
    cut = lifting.exact_lifted_cut(asked.oracle, incumbent, asked.alpha, order, asked.case.feasible)
    delta = asked.each(cut.coefficients)
    given = {"x̄": incumbent, "x̂": x, "CVaR_α(x̄)": cut.constant, "δ, in order": delta}
    return asked.walk(given, chains.inequality9(asked.oracle, asked.alpha, incumbent, x, cut))


def _prop2(asked: _Asked) -> Walk:
    """Walk the repaired proof of the lifted cut (12).

    Unless the reader gave an order, it is that of Algorithm 2.
    """
    incumbent, x = asked.pair()
    order = asked.order
    if order is None:
        greedy = lifting.greedy_lifted_cut(asked.oracle, incumbent, asked.alpha)
        order = tuple(greedy.coefficients)
    cut = lifting.relaxed_lifted_cut(asked.oracle, incumbent, asked.alpha, order)
    delta_bar = asked.each(cut.coefficients)
    given = {"x̄": incumbent, "x̂": x, "CVaR_α(x̄)": cut.constant, "δ̄, in order": delta_bar}
    return asked.walk(given, chains.proposition2(asked.oracle, asked.alpha, incumbent, x, order))


def _find_gap(asked: _Asked) -> _Asked | None:
    """Complete the reader's choices so that (13b) fails, or return None if that cannot be done."""
    case = asked.case
    incumbents = case.selections
    if asked.incumbent is not None or asked.order is not None:
        incumbents = [asked.chosen_incumbent()]
    places = case.selections if asked.at is None else [asked.at]
    for incumbent in incumbents:
        to_try = orders(case.oracle.ground_set, incumbent) if asked.order is None else [asked.order]
        for order in to_try:
            exact, relaxed = asked.lifted_cuts(incumbent, order)
            for x in places:
                if exact.at(x) > relaxed.at(x):
                    return _Asked(case, incumbent=incumbent, at=x, order=order)
    return None


def _prop2_proof(asked: _Asked) -> Walk:
    """Walk the printed proof of the lifted cut (12), and then the repaired proof.

    The walk is made at the gap in the printed proof, if there is one.
    """
    _require_feasible(asked, "(13a)")
    gap = _find_gap(asked)
    if gap is not None:
        asked = gap
    incumbent, x = asked.pair()
    order = asked.chosen_order(incumbent)
    exact, relaxed = asked.lifted_cuts(incumbent, order)
    printed = chains.proposition2_as_printed(asked.oracle_cvar(x), exact, relaxed, x)
    repaired = _prop2(replace(asked, order=order, incumbent=incumbent))
    given = (*repaired.given, ("δ, in order", asked.each(exact.coefficients)))
    return Walk(asked.case, given, (printed, *repaired.chains))


def _cuts(asked: _Asked) -> Iterator[tuple[str, str, Cut]]:
    """Yield the expectation cut (7) and the lifted cut (12) at x̄.

    Each comes after its label and the proposition that makes it valid.
    """
    incumbent = asked.chosen_incumbent()
    expectation, lifted = both_cuts()
    yield "(7)", "Proposition 1", expectation(asked.oracle, incumbent, asked.alpha)
    yield "(12)", "Proposition 2", lifted(asked.oracle, incumbent, asked.alpha)


def _valid_and_tight(asked: _Asked) -> Iterator[Chain]:
    """Show that each cut lies above CVaR at x̂, and meets it at x̄."""
    incumbent, x = asked.pair()
    for name, reason, cut in _cuts(asked):
        valid = _line("≤", f"{name}, written at x̄, at x̂", cut.at(x), reason)
        yield Chain(f"{name} cuts off no true value.", "CVaR_α(x̂)", asked.oracle_cvar(x), (valid,))
        tight = _line("=", f"{name}, written at x̄, at x̄", cut.at(incumbent), "its sum is 0")
        yield Chain(f"{name} is tight at x̄.", "CVaR_α(x̄)", asked.oracle_cvar(incumbent), (tight,))


def _with_every_cut(case: Case, alpha: Fraction) -> Chain:
    """Show that the master with every expectation cut (7) has the optimum of the problem itself."""
    expectation, _ = both_cuts()
    highest = max(full_master(case, alpha, expectation).ceilings.values())
    reason = "at each x, no cut is below CVaR and one meets it"
    same = _line("=", "the optimum of (6)", highest, reason)
    return Chain("With every cut, (6) is (3).", "the optimum of (3)", case.optimum(alpha), (same,))


def _the_loop(case: Case, alpha: Fraction) -> Iterator[Chain]:
    """Show that the optimum lies between the bounds in each iteration, and that the loop ends."""
    optimum = case.optimum(alpha)
    steps = iterations(case, alpha, both_cuts())
    for step in steps:
        lines = (
            _line("≤", "the optimum", optimum, "LB is the CVaR of a feasible selection"),
            _line("≤", "UB", step.psi, "every cut so far is valid"),
        )
        title = f"Iteration {step.number} picks {spell(step.selection, case)}."
        yield Chain(title, "LB", step.lower_bound, lines)
    reason = "a cut is tight at its selection, so picking that one again gives UB ≤ LB"
    most = _line("≤", "|𝒳| + 1", len(case.selections) + 1, reason)
    yield Chain("The loop ends.", "the number of iterations", len(steps), (most,))


def _prop3(asked: _Asked) -> Walk:
    """Walk the proof that Algorithm 1 ends at an optimum."""
    incumbent, x = asked.pair()
    return asked.walk(
        {"x̄": incumbent, "x̂": x},
        *_valid_and_tight(asked),
        _with_every_cut(asked.case, asked.alpha),
        *_the_loop(asked.case, asked.alpha),
    )


def _prop3_proof(asked: _Asked) -> Walk:
    """Walk the displays in the proof of Proposition 3, as printed and as meant."""
    if asked.at is None:
        # The printed display fails most plainly where x̂ is poor.
        worst = min(asked.case.selections, key=asked.true_cvar)
        asked = replace(asked, at=worst)
    incumbent, x = asked.pair()
    at_incumbent = asked.oracle_cvar(incumbent)
    at_x = asked.oracle_cvar(x)
    parts = []
    for name, reason, cut in _cuts(asked):
        total = cut.at(x) - cut.constant
        term = f"the sum in {name} at x̂"
        printed = _line("≤", f"CVaR_α(x̂) + {term}", at_x + total, "as printed")
        parts.append(Chain(f"The display for {name}.", "CVaR_α(x̄)", at_incumbent, (printed,)))
        meant = _line("≤", f"CVaR_α(x̄) + {term}", cut.at(x), reason)
        parts.append(Chain("The same, with the two exchanged.", "CVaR_α(x̂)", at_x, (meant,)))
    return asked.walk({"x̄": incumbent, "x̂": x}, *parts)


def _formula_of_prop4(asked: _Asked, x: Selection, table: list[Number], var: int) -> Chain:
    """Lead from the CVaR formula (2) to the oracle's answer.

    `table` is the last row of the recursion, A(m, ·).
    """
    alpha = asked.alpha
    atoms = asked.case.atoms(x).items()
    shortfall = sum(p * (var - count) for count, p in atoms if count < var)
    first, second = two_forms(table, var, alpha)
    lines = (
        _line("=", "VaR − E[(VaR − σ)₊] / α", var - shortfall / alpha, "(2) is largest at VaR"),
        _line("=", "VaR − Σ A(m, c) (VaR − c) / α", first, "A(m, c) is P(σ = c)"),
        _line("=", "VaR (1 − Σ A(m, c) / α) + Σ c A(m, c) / α", second, "collect VaR"),
        _line(
            "=",
            "the oracle's answer",
            asked.oracle_cvar(x),
            "CoverageOracle in the code gives this",
        ),
    )
    title = "A(i, c) = q_i A(i − 1, c) + (1 − q_i) A(i − 1, c − 1). Σ runs over c < VaR."
    return Chain(title, "the maximum in (2)", definitions.cvar(atoms, alpha), lines)


def _prop4(asked: _Asked) -> Walk:
    """Walk the recursion of Proposition 4 row by row, and then its formula."""
    case = asked.case
    oracle = case.oracle
    if not isinstance(oracle, rasc.CoverageOracle):
        raise InputError(f"Proposition 4 is about coverage, and {case.name} is not of that kind")
    x = asked.chosen_incumbent() if asked.at is None else asked.at
    miss = rasc.miss_probabilities(oracle.a, x)
    given: dict[str, object] = {"x": x, "each item's miss q": ", ".join(map(spell, miss))}
    for i in range(1, oracle.m + 1):
        table = rasc.count_probabilities(miss[:i])
        given[f"A({i}, ·)"] = ", ".join(map(spell, table))
    reaches_alpha = [at_most >= asked.alpha for at_most in accumulate(table)]
    var = reaches_alpha.index(True)
    given["VaR"] = f"{var}, the first count at which the last row adds up to α"
    return asked.walk(given, _formula_of_prop4(asked, x, list(table), var))


WALKS: dict[str, Callable[[_Asked], Walk]] = {
    "eq4": _by_the_mean(chains.inequality4),
    "prop1": _by_the_mean(chains.proposition1),
    "eq9": _eq9,
    "prop2": _prop2,
    "prop2-proof": _prop2_proof,
    "prop3": _prop3,
    "prop3-proof": _prop3_proof,
    "prop4": _prop4,
    "eq15": _by_the_mean(chains.inequality15),
}


LIFTED = ("eq9", "prop2", "prop2-proof")
"""The walks that have an order of lifting."""


def _read_choices(
    case: Case, incumbent: Names | None, at: Names | None, order: Names | None
) -> _Asked:
    """Turn the names that the reader gave into positions."""
    instance = case.instance
    asked = _Asked(case, incumbent=None, at=None, order=None)
    if incumbent is not None:
        asked = replace(asked, incumbent=instance.selection(incumbent))
    if at is not None:
        asked = replace(asked, at=instance.selection(at))
    if order is not None:
        asked = replace(asked, order=tuple(instance.index(name) for name in order))
    return asked


def walk(
    id: str,
    case: Case | None = None,
    *,
    incumbent: Names | None = None,
    at: Names | None = None,
    order: Names | None = None,
) -> Walk:
    """Work out a claim's proof, with every line's value at the case's first α.

    Args:
        id: One of `WALKS`.
        case: By default the running example. If `prop2-proof` has no gap there, and you choose
            nothing, it goes to a case that has one.
        incumbent: x̄, where the cut is written. Sets go by name, or by position from 0.
        at: x̂, where the cut is tested.
        order: The order of lifting, for the exactly lifted cut (9) and Proposition 2.
    """
    if id not in WALKS:
        raise InputError(f"{id!r} has no proof to walk; these do: {', '.join(WALKS)}")
    nothing_chosen = all(choice is None for choice in (case, incumbent, at, order))
    if case is None:
        case = running_example()
    asked = _read_choices(case, incumbent, at, order)
    if id == "prop2-proof" and nothing_chosen and _find_gap(asked) is None:
        asked = replace(asked, case=certain_sets())
    return WALKS[id](asked)
