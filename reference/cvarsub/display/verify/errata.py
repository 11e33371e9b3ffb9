"""This module prints the errata, which are the slips that we found in the paper.

Most have a *counterexample*: some comparisons of numbers that would be true if the printed text
were right, and that are all false.

Words from other files:

- A `Finding` is what a check gave. Here there is one only if a counterexample crashed.
- `terminal.say` prints a paragraph, and `terminal.labelled` prints one with a label in its margin.
- A pair such as `("9/4", "bold")` is a text and the style to print it in.
"""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from cvarsub.claims import Erratum, Finding
from cvarsub.claims.machinery.exhaustive import Comparison
from cvarsub.claims.paper.errata import KINDS, SMALL, WITHDRAWN
from cvarsub.display.terminal import Terminal

Shown: TypeAlias = Sequence[Comparison] | Finding
"""This is an erratum's counterexample, or else the finding that computing it crashed."""

_MARGIN = len("we paraphrase ")
"""The margin is as wide as the longest label."""


def stands(shown: Shown) -> bool:
    """Return whether the counterexample ran, and still is one."""
    if isinstance(shown, Finding):
        return False
    return not any(comparison.true for comparison in shown)


def show_all(terminal: Terminal, results: Mapping[Erratum, Shown]) -> None:
    """Print the weighty errata in full, and the small ones as a list."""
    for erratum, shown in results.items():
        # A small erratum is printed in full too, if something has gone wrong with it.
        if erratum not in SMALL or not stands(shown):
            show_erratum(terminal, erratum, shown)
            terminal.say()
    terminal.rule("spelling and quibbles")
    margin = max(len(erratum.id) for erratum in SMALL) + 2
    for erratum in SMALL:
        terminal.labelled(erratum.id, erratum.right, (f" [{erratum.place}]", "dim"), margin=margin)
    terminal.say()
    names = ", ".join(erratum.id for erratum in WITHDRAWN)
    terminal.say((f"Withdrawn, as our mistakes: {names}. Name any to see it in full.", "dim"))


def show_each(terminal: Terminal, results: Mapping[Erratum, Shown]) -> None:
    """Print every one of these errata in full, with a blank line between them."""
    for number, (erratum, shown) in enumerate(results.items()):
        if number > 0:
            terminal.say()
        show_erratum(terminal, erratum, shown)


def show_erratum(terminal: Terminal, erratum: Erratum, shown: Shown) -> None:
    """Print one erratum in full."""
    terminal.rule(f"{erratum.id} ({KINDS[erratum.kind]})")
    _say(terminal, "place", erratum.place)
    _say(terminal, "we paraphrase", erratum.printed)
    if erratum.kind == "withdrawn":
        _say(terminal, "withdrawn", f"This is no error of the paper's. {erratum.right}")
    else:
        label = "note" if erratum.kind == "remark" else "right"
        _say(terminal, label, erratum.right)
        _say(terminal, "effect", erratum.consequence)
    _show_counterexample(terminal, erratum, shown)
    if erratum.claims:
        terminal.command("checks", f"cvarsub verify {' '.join(erratum.claims)}", margin=_MARGIN)


def _show_counterexample(terminal: Terminal, erratum: Erratum, shown: Shown) -> None:
    """Print the counterexample, if there is one. A crash or a true comparison is shown in red."""
    if isinstance(shown, Finding):
        _say(terminal, "example", f"✗ {shown.covered}: {shown.witness}.", style="bold red")
        return
    if shown:
        _say(terminal, "example", erratum.setting)
    for comparison, sentence in zip(shown, erratum.sentences(shown), strict=True):
        if comparison.true:
            _say(terminal, "", f"{comparison}. It should have failed.", style="bold red")
        else:
            _say(terminal, "", sentence, style="bold")


def _say(terminal: Terminal, label: str, text: str, style: str = "") -> None:
    terminal.labelled(label, (text, style), margin=_MARGIN)
