"""This module shows how a run is getting on: a bar that closes as its two bounds do.

LB is the lower bound on the optimum, UB is the upper bound, and the *gap* is their difference.

Words from other files:

- A *ledger* is a run's record of its bounds and its work so far. A *watcher* is a function that the
  run calls, with the ledger, whenever it has news.
- A `Sign` says whether the data are rewards or losses. `sign(value)` negates only for losses.
- A `Part` of a line is plain text, or a pair of text and style, such as `("9/4", "bold")`. A `Term`
  is a list of parts that stay on one line.
- `terminal.say` prints a paragraph, and `terminal.labelled` prints one with a label in its margin.
"""

import math
import time
from types import TracebackType

from rich.console import Group
from rich.live import Live

from cvarsub.display import words
from cvarsub.display.terminal import MARGIN, Part, Term, Terminal
from cvarsub.inputs.numerals import show
from cvarsub.inputs.sign import REWARDS, Sign
from cvarsub.methods.ledger import Ledger
from cvarsub.paper.arithmetic import Number

BAR_WIDTH = 20
"""A bar of this many characters leaves room on its line for both bounds and the gap."""

QUIET_SECONDS = 0.5
"""A run that ends sooner than this shows no progress, which would only flicker."""

REDRAW_SECONDS = 0.1
"""Redrawing this often looks smooth, and takes little time from the run."""

PIPED_SECONDS = 5.0
"""In a pipe or a file every report stays, so the reports come this far apart."""


class Bar:
    """A bar draws the interval from LB to UB. The first interval that it draws sets its scale."""

    def __init__(self) -> None:
        self.scale: tuple[Number, Number] | None = None
        """The values at the bar's left and right ends."""

    def terms(self, lower: Number, upper: Number) -> list[Term]:
        """Return the bar, LB, UB and the gap. While a bound is infinite, there is no bar."""
        if lower == -math.inf or upper == math.inf:
            return [[f"LB {show(lower)}  UB {show(upper)}"]]
        if self.scale is None:
            self.scale = (lower, upper)
        return [
            ["[", *_drawn(lower, upper, self.scale), "] "],
            ["LB ", (show(lower), "green"), " "],
            ["UB ", (show(upper), "red"), " "],
            ["gap ", (show(upper - lower, digits=4), "bold")],
        ]


def _drawn(lower: Number, upper: Number, scale: tuple[Number, Number]) -> list[Part]:
    """Draw the interval as a block among dots, or as one stroke if the bounds have met."""
    # Even at the right end, one character must be left for the interval itself.
    dots_before = min(int(_place(lower, scale)), BAR_WIDTH - 1)
    if upper > lower:
        length = max(math.ceil(_place(upper, scale)) - dots_before, 1)
        interval = ("█" * length, "yellow")
    else:
        length = 1
        interval = ("|", "bold green")
    dots_after = BAR_WIDTH - dots_before - length
    return [("·" * dots_before, "dim"), interval, ("·" * dots_after, "dim")]


def _place(value: Number, scale: tuple[Number, Number]) -> float:
    """Return how many characters from the bar's left end a value lies."""
    left, right = scale
    # If the bounds had met from the start, any span will do but 0, by which we cannot divide.
    span = right - left if right != left else 1
    return float((value - left) / span) * BAR_WIDTH


class Progress:
    """This is a watcher for a `Ledger`, which calls it whenever the run has news.

    In a terminal it redraws two lines in place. In a pipe it adds two lines now and then. Use it in
    a `with` block, so that the redrawn lines go away at the end.
    """

    def __init__(self, terminal: Terminal, bar: Bar | None = None, sign: Sign = REWARDS) -> None:
        self.terminal = terminal
        self.sign = sign
        self.bar = Bar() if bar is None else bar
        self.live: Live | None = None
        """rich's handle on the lines that are redrawn, once there are any."""
        self.next_report = QUIET_SECONDS if terminal.live else PIPED_SECONDS
        """When the next report is due, in seconds from the start."""

        # A frontier is several runs, each with a ledger whose clock starts from 0.
        self.title = ""
        self.started = time.perf_counter()
        self.seconds_of_earlier_runs = 0.0

    # Python calls these two methods at the start and at the end of a `with` block.
    def __enter__(self) -> "Progress":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        if self.live is not None:
            self.live.stop()

    def watch_point(self, title: str) -> "Progress":
        """Start on the next run of a frontier, and return the watcher for it."""
        self.title = f"{title}: "
        self.bar = Bar()
        self.seconds_of_earlier_runs = time.perf_counter() - self.started
        # A quick run may never call us. So we call ourselves, with a ledger of no work yet.
        self(Ledger(""))
        return self

    # This method lets the object be called like a function, which is what a watcher must be.
    def __call__(self, ledger: Ledger) -> None:
        """Report the ledger's work and bounds, if a report is due."""
        now = self.seconds_of_earlier_runs + ledger.seconds
        if now < self.next_report:
            return
        work = self.title + effort(ledger.iterations, ledger.cuts, ledger.nodes, ledger.seconds)
        lower, upper = self.sign.bounds(ledger.lower, ledger.upper)
        bounds: list[Part] = []
        for term in self.bar.terms(lower, upper):
            bounds += [*term, " "]

        if self.terminal.live:
            self.next_report = now + REDRAW_SECONDS
            self._redraw(work, bounds)
        else:
            self.next_report = now + PIPED_SECONDS
            self.terminal.labelled("running", work)
            self.terminal.say(*bounds, indent=MARGIN)

    def _redraw(self, work: str, bounds: list[Part]) -> None:
        """Draw the two lines over the last two."""
        if self.live is None:
            self.live = Live(
                console=self.terminal.console,
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self.live.start()
        label = "running".ljust(MARGIN)
        first = self.terminal.text((label, "cyan"), work, ("   Ctrl-C keeps the best", "dim"))
        second = self.terminal.text(" " * MARGIN, *bounds)
        self.live.update(Group(first, second), refresh=True)


def effort(iterations: int, cuts: int, nodes: int | None, seconds: float) -> str:
    """Say how much work a run took, such as `3 iterations, 6 cuts, 0.02 s`. Zeros are left out."""
    counts = {"iteration": iterations, "cut": cuts, "node": nodes}
    parts = [words.count(number, noun) for noun, number in counts.items() if number]
    parts.append(f"{seconds:.2f} s")
    return ", ".join(parts)
