"""This module prints the question and the answer, in plain words.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- An `Instance` is the user's data: an oracle, with the names of its sets. A `Problem` adds α and
  the constraints.
- A `Result` is the answer of one run, and an `Evaluation` is the risk of one selection.
- `terminal.say` prints a paragraph, and `terminal.labelled` prints one with a label in its margin.
- A `Part` of a line is plain text, or a pair of text and style, such as `("9/4", "bold")`.
"""

from collections.abc import Iterable

from cvarsub.beyond.oracles import coverage_of
from cvarsub.display import words
from cvarsub.display.histogram import show_distribution
from cvarsub.display.progress import effort
from cvarsub.display.terminal import MARGIN, Part, Terminal
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.numerals import percent, show, show_in_full
from cvarsub.inputs.question import Question
from cvarsub.paper.arithmetic import Number, rounding
from cvarsub.paper.problem import Problem
from cvarsub.result import Evaluation, Result

BEST_MEAN = "that no other selection with this CVaR has a better mean"
"""This is what remains unproved when a result's `best_mean_proved` is False."""

_STATUS = {
    "optimal": ("optimal: the bounds met", "bold green"),
    "heuristic": ("heuristic: not proved to be the best", "bold yellow"),
    "time_limit": ("time limit: stopped before the bounds met", "bold yellow"),
    "interrupted": ("interrupted: this is the best seen so far", "bold yellow"),
    "infeasible": ("infeasible: no selection meets all the constraints", "bold red"),
}
_SOLVERS = {"cbc": "CBC", "highs": "HiGHS"}

# A matrix is printed only if it can be taken in at a glance.
_MOST_SETS_SHOWN = 8
_MOST_ITEMS_SHOWN = 6

_GAP_DIGITS = 4
"""A gap is read for its size, so a few significant digits are enough."""


def show_source(terminal: Terminal, instance: Instance, with_assumptions: bool = True) -> None:
    """Print what was read, what is chosen from and for whom, and what was assumed.

    A caller that goes on to print an answer leaves out the assumptions, which stand beside that.
    """
    _show_data(terminal, instance)
    if instance.question is not None:
        terminal.labelled("sets", str(instance.question.sets))
        _show_served(terminal, instance.question)
    if with_assumptions:
        show_assumptions(terminal, instance)


def show_problem(
    terminal: Terminal, instance: Instance, problem: Problem, with_assumptions: bool = True
) -> None:
    """Print the data, the constraints and the goal. `with_assumptions` is as in `show_source`."""
    _show_data(terminal, instance)
    terminal.labelled("choose", words.rules(instance, problem.feasible.constraints))
    if instance.question is not None:
        terminal.labelled("from", str(instance.question.sets))
        _show_served(terminal, instance.question)
    meaning = words.meaning(instance, problem.alpha)
    terminal.labelled("goal", f"{words.goal(instance)} at α = {show(problem.alpha)}: {meaning}")
    if with_assumptions:
        show_assumptions(terminal, instance)


def _show_data(terminal: Terminal, instance: Instance) -> None:
    if instance.description:
        terminal.labelled("data", (instance.title, "bold"), f", {instance.description}")


def _show_served(terminal: Terminal, question: Question) -> None:
    if question.served is not None:
        terminal.labelled("to serve", str(question.served))
    if question.scenarios is not None:
        terminal.labelled("against", str(question.scenarios))


def show_assumptions(terminal: Terminal, instance: Instance, wrap: bool = True) -> None:
    """Print each assumption with its option. Without `wrap`, each takes just one line."""
    for assumption in instance.assumed:
        otherwise = assumption.otherwise
        if wrap:
            terminal.labelled("assumed", (assumption.what, "yellow"))
            if otherwise:
                terminal.command("", otherwise)
        else:
            terminal.command("assumed", f"{assumption.what} {otherwise}".strip())


def show_matrix(terminal: Terminal, instance: Instance) -> None:
    """Print the coverage probabilities, if the instance has some and they are few."""
    coverage = coverage_of(instance.oracle)
    if coverage is None:
        return
    if instance.oracle.n > _MOST_SETS_SHOWN or coverage.m > _MOST_ITEMS_SHOWN:
        return
    rows = []
    for name, probabilities in zip(instance.names, coverage.a.tolist(), strict=True):
        rows.append([name, *map(_entry, probabilities)])
    if coverage.is_weighted:
        rows.append(["(weight)", *map(show, coverage.weights.tolist())])
    header = ["P(covers)", *words.item_names(instance, coverage.m)]
    terminal.say()
    terminal.table(header, rows, indent=MARGIN)


def _entry(probability: Number) -> str:
    """Write an entry of the matrix. A zero is a dot, so that the others stand out."""
    return "·" if probability == 0 else show(probability, digits=4)


def show_result(terminal: Terminal, result: Result) -> None:
    """Print how the run ended, and then the best selection and its risk, if it found one."""
    terminal.rule("Answer")
    terminal.labelled("status", _status(result))
    work = effort(result.iterations, result.cuts, result.nodes, result.seconds)
    terminal.labelled("method", f"{method_of(result)}: {work}")
    _show_bounds(terminal, result)
    # None means that the method does not look at ties, so we ask for False itself.
    if result.best_mean_proved is False:
        terminal.labelled("ties", (f"not proved: {BEST_MEAN}", "dim"))
    for note in result.notes:
        terminal.labelled("note", (note, "yellow"))
    if result.selection is None or result.cvar is None or result.expected is None:
        show_assumptions(terminal, result.instance)
        return
    best = Evaluation(
        selection=result.selection,
        alpha=result.alpha,
        cvar=result.cvar,
        var=result.var,
        expected=result.expected,
        distribution=result.distribution,
        instance=result.instance,
    )
    show_evaluation(terminal, best)


def _status(result: Result) -> Part:
    """Say how the run ended. The bounds count as met only if mere rounding parts them."""
    sentence, style = _STATUS[result.status]
    lower = result.lower_bound
    upper = result.upper_bound
    if result.status == "optimal" and lower is not None and upper is not None:
        gap = upper - lower
        if gap > rounding(upper):
            sentence = f"optimal to within ε: a gap of {show(gap, digits=_GAP_DIGITS)} is left"
    return sentence, style


def _show_bounds(terminal: Terminal, result: Result) -> None:
    """Print whichever bounds on the optimum are known."""
    lower = result.lower_bound
    upper = result.upper_bound
    if lower is not None and upper is not None:
        both = f"LB {show_in_full(lower)}  UB {show_in_full(upper)}"
        terminal.labelled("bounds", f"{both}  gap {show(upper - lower, digits=_GAP_DIGITS)}")
        return
    # The bound that a feasible selection would give is the one that can be missing alone.
    known = upper if lower is None else lower
    if known is not None:
        sign = result.instance.sign
        name = sign.word(for_rewards="UB", for_losses="LB")
        terminal.labelled("bounds", f"{name} {show_in_full(known)}; no feasible selection seen yet")


def method_of(result: Result) -> str:
    """Name the method that ran, with its solver if it used one."""
    if result.solver is None:
        return result.method
    return f"{result.method} with {_SOLVERS[result.solver]}"


def distinct_notes(results: Iterable[Result]) -> list[str]:
    """Return the notes of several results, each note once, in the order in which they appear."""
    notes: list[str] = []
    for result in results:
        notes.extend(result.notes)
    # A dict keeps each key once, in the order of first arrival. A Python set would lose the order.
    return list(dict.fromkeys(notes))


def show_evaluation(terminal: Terminal, found: Evaluation) -> None:
    """Print one selection's risk in numbers, in a sentence, and as a histogram."""
    terminal.labelled("selection", (words.in_braces(found.selection), "bold"))
    measures: list[Part] = ["CVaR ", (show_in_full(found.cvar), "bold")]
    if found.var is not None:
        measures.append(f"  VaR {show_in_full(found.var)}")
    measures.append(f"  mean {show_in_full(found.expected)}")
    terminal.labelled("risk", *measures)
    show_assumptions(terminal, found.instance)
    terminal.say()
    terminal.say((_sentence(found), "bold"))
    # A level such as 0.95 is probably meant as a confidence. A level of 1 is simply the mean.
    if 0.5 < found.alpha < 1:
        terminal.say((_confidence_note(found.alpha), "yellow"))
    if found.distribution is not None:
        terminal.say()
        show_distribution(terminal, found.distribution, found.alpha, found.instance.sign)


def _sentence(found: Evaluation) -> str:
    """Say the CVaR in a sentence, such as `In the worst 5 % of outcomes these sets cover …`."""
    verb, outcome = _verb_and_outcome(found.instance, _spoken(float(found.cvar)))
    if len(found.selection) > 1:
        clause = f"these sets {verb} {outcome}"
    elif len(found.selection) == 1:
        clause = f"this set {verb}s {outcome}"
    else:
        clause = f"choosing nothing {verb}s {outcome}"
    opening = "Over" if found.alpha == 1 else "In"
    return f"{opening} {words.worst(found.alpha, found.instance.sign)} {clause} on average."


def _verb_and_outcome(instance: Instance, amount: str) -> tuple[str, str]:
    """Say what a selection does in these data, such as `cover` and `3 items`."""
    if instance.minimize:
        return "leave", f"a loss of {amount}"
    coverage = coverage_of(instance.oracle)
    if coverage is None:
        return "give", f"a reward of {amount}"
    if coverage.is_weighted:
        return "cover", f"a weight of {amount}"
    noun = "item" if amount == "1" else "items"
    return "cover", f"{amount} {noun}"


def _spoken(value: float) -> str:
    """Round a number for a sentence: to two decimals, or to three digits if it is tiny or huge."""
    # Below 1, two decimals could hide the whole value. From 10¹² on, they are only clutter.
    if 1 <= abs(value) < 1e12:
        return f"{value:.2f}".rstrip("0").rstrip(".")
    return show(value, digits=3)


def _confidence_note(alpha: Number) -> str:
    """Warn a reader who may have given a level of confidence, as some books do, in place of α."""
    return (
        f"Note: α is the share of worst outcomes that count, and {percent(alpha)} is most of "
        f'them. For "{percent(alpha)} confidence", use --alpha {show(1 - alpha, digits=6)}.'
    )
