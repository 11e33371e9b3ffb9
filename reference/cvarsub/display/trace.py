"""This module prints a run of Algorithm 1, iteration by iteration.

In each iteration the master picks the incumbent x̄, the oracle finds its true CVaR, and new cuts
tell the master of its mistake. A long run is *folded*: after its first iterations, we show only
its progress, and then its last iteration.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- A *ledger* is a run's record of its bounds and its work so far. A *watcher* is a function that the
  run calls, with the ledger, whenever it has news.
- A `Sign` says whether the data are rewards or losses. `sign(value)` negates only for losses.
- `terminal.say` prints a paragraph, and `terminal.labelled` prints one with a label in its margin.
- A `Part` of a line is plain text, or a pair of text and style, such as `("9/4", "bold")`.
"""

from collections.abc import Callable

from cvarsub import clock
from cvarsub.display import summary, words
from cvarsub.display.derivation import show_derivation
from cvarsub.display.progress import Bar, Progress
from cvarsub.display.terminal import Part, Terminal
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.numerals import show
from cvarsub.methods import families
from cvarsub.methods.ledger import Ledger
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.dcg import Iteration
from cvarsub.paper.problem import Problem, Selection
from cvarsub.result import Result

SHOWN_IN_FULL = 10
"""A run is folded after this many iterations, by which time the reader has seen the pattern."""

# Unless the trace is verbose, a cut and a selection are cut short to about a line or two.
MOST_TERMS = 6
MOST_NAMES = 12

_GUIDE_FOR_REWARDS = (
    "Each cut is a ceiling ψ on the CVaR of every selection; x[j] is 1 if set j is chosen. "
    "The master picks the selection x̄ under the highest ceiling, ψ̄, and the oracle finds its true "
    "CVaR. The optimum lies between the best CVaR seen (LB) and ψ̄ (UB)."
)
_GUIDE_FOR_LOSSES = (
    "Each cut is a floor ψ under the CVaR of every selection; x[j] is 1 if set j is chosen. "
    "The master picks the selection x̄ on the lowest floor, ψ̄, and the oracle finds its true "
    "CVaR. The optimum lies between the best CVaR seen (UB) and ψ̄ (LB)."
)


class TraceView:
    """This view prints a run as it goes. It is a watcher: the run's `Ledger` calls it.

    After `fold_after` iterations it shows only the progress; None means that it never folds.
    `pause`, if given, is called after each iteration, and returns whether to go on pausing.
    """

    def __init__(
        self,
        terminal: Terminal,
        instance: Instance,
        problem: Problem,
        *,
        verbose: bool = False,
        fold_after: int | None = SHOWN_IN_FULL,
        pause: Callable[[], bool] | None = None,
    ) -> None:
        self.terminal = terminal
        self.instance = instance
        self.problem = problem
        self.verbose = verbose
        self.fold_after = fold_after
        self.pause = pause
        self.bar = Bar()
        self.progress = Progress(terminal, bar=self.bar, sign=instance.sign)
        # These three record what has been printed so far.
        self.opened = False
        self.folded = False
        self.last_shown: Iteration | None = None

    # This method lets the view be called like a function, which is what a watcher must be.
    def __call__(self, ledger: Ledger) -> None:
        """Print the iteration that the run has just made, or only the progress if it is folded."""
        latest = ledger.steps[-1]
        step = self.instance.sign(latest)  # The ledger holds rewards, even if the user has losses.
        run_goes_on = bool(step.cuts)  # The last iteration makes no cut.
        self.opening()
        if self._shows_in_full(step):
            with clock.paused():  # Printing and waiting do not count against the time limit.
                self.iteration(step)
                if run_goes_on:
                    self._wait_for_reader()
            return
        if run_goes_on and not self.folded:
            self.folded = True
            self.terminal.rule("Further iterations are folded; --all shows them")
        self.progress(ledger)

    def opening(self) -> None:
        """Print the problem, and how to read what follows. A second call does nothing."""
        if self.opened:
            return
        self.opened = True
        terminal = self.terminal
        terminal.rule("Problem")
        if self.instance.story:
            terminal.say(self.instance.story)
            terminal.say()
        summary.show_problem(terminal, self.instance, self.problem)
        summary.show_matrix(terminal, self.instance)
        terminal.say()
        guide = self.instance.sign.word(_GUIDE_FOR_REWARDS, _GUIDE_FOR_LOSSES)
        terminal.say((guide, "dim"))
        terminal.say()

    def iteration(self, step: Iteration) -> None:
        """Print the master's pick, the oracle's answer, the new cuts and the bounds."""
        terminal = self.terminal
        terminal.rule(f"Iteration {step.number}")

        most_names = None if self.verbose else MOST_NAMES
        pick = words.braces(self.instance, step.selection, most=most_names)
        terminal.labelled("master", "x̄ = ", (pick, "bold"), f" with ψ̄ = {show(step.psi)}")

        answer: list[Part] = ["CVaR(x̄) = ", (show(step.cvar), "bold")]
        if self._is_new_best(step):
            answer.append((", the best so far", "green"))
        terminal.labelled("oracle", *answer)

        for cut in step.cuts:
            show_cut(
                terminal,
                self.instance,
                cut,
                incumbent=step.selection,
                alpha=self.problem.alpha,
                verbose=self.verbose,
            )
        terminal.terms("bounds", self.bar.terms(step.lower_bound, step.upper_bound))
        terminal.say()
        self.last_shown = step

    def closing(self, result: Result) -> None:
        """Print the last iteration, if it was folded away, and then the answer."""
        self.opening()
        if result.steps and result.steps[-1] != self.last_shown:
            if self.folded:
                self.terminal.say()
            # "The best so far" must compare the last iteration with the one just before it.
            self.last_shown = result.steps[-2] if len(result.steps) > 1 else None
            self.iteration(result.steps[-1])
        summary.show_result(self.terminal, result)

    def _shows_in_full(self, step: Iteration) -> bool:
        """Return whether to print this iteration. A reader who is stepping sees every one."""
        if self.pause is not None or self.fold_after is None:
            return True
        return step.number <= self.fold_after

    def _wait_for_reader(self) -> None:
        """Pause, if the reader is stepping, and note whether they want to go on that way."""
        if self.pause is None:
            return
        keep_pausing = self.pause()
        if not keep_pausing:
            self.pause = None

    def _is_new_best(self, step: Iteration) -> bool:
        """Return whether this iteration's pick has just become the best selection."""
        if step.selection != step.best:
            return False
        return self.last_shown is None or self.last_shown.best != step.best


def show_cut(
    terminal: Terminal,
    instance: Instance,
    cut: Cut,
    incumbent: Selection,
    alpha: Number,
    verbose: bool,
) -> None:
    """Print a cut as an inequality. If `verbose`, print all its terms and where they come from."""
    most_terms = None if verbose else MOST_TERMS
    terms = words.inequality(instance, cut, most=most_terms)
    terminal.terms(f"cut {families.label(cut.family)}", terms)
    if verbose:
        show_derivation(terminal, instance, cut, incumbent, alpha)
        terminal.say()
