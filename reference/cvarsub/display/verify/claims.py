"""This module prints claims with their findings: all of them in one table, or each in full.

A *finding* is what checking a claim gave. Its *verdict* says whether the claim holds, and its
*evidence* says how we know. The book states a verdict for every claim, and the two must agree.

Words from other files:

- A `Case` is a small instance on which claims are checked.
- A `Walk` goes through a proof with the numbers of one case.
- An *attempt* holds the answers of z3, a program that checks the steps of a proof.
- `terminal.say` prints a paragraph, and `terminal.labelled` prints one with a label in its margin.
- A `Part` of a line is plain text, or a pair of text and style, such as `("9/4", "bold")`.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from rich.live import Live

from cvarsub.claims import Case, Claim, Finding, Walk
from cvarsub.display import summary, words
from cvarsub.display.terminal import Part, Terminal
from cvarsub.display.verify.proof import show_proof
from cvarsub.display.verify.walk import show_walk

_STYLES = {"holds": "green", "corrected": "yellow", "refuted": "magenta", "undecided": "dim"}
_MEANINGS = {
    "corrected": "False as printed, and true after the repair below. The four propositions stand.",
    "refuted": "There is a counterexample. The paper makes no such claim: it warns of naive-cut.",
    "undecided": "What was run does not settle it. The reason is given below.",
    "unfinished": "The check crashed. That is a failure.",
    "proved": "By z3, for any number of sites and finitely many outcomes. Name the claim to see "
    "its goal, the steps, and what they assume.",
    "symbolic": "For all values, at the sizes shown.",
    "exhaustive": "Every case of small instances, with the count of comparisons. Not a proof.",
    "sampled": "Some cases, with the count of comparisons. Not a proof.",
    "experiment": "Judged on the paper's Table 1 and on our own run.",
}

_LEGEND_MARGIN = 12
"""This leaves room for the longest word that the legend explains."""
_ID_MARGIN = 20
"""This leaves room for a claim's id."""
_BETWEEN_COLUMNS = 2
"""A table has this many spaces between two columns."""


@dataclass(frozen=True)
class Checked:
    """This is a claim, with what checking it found and the walk through its proof, if any."""

    claim: Claim
    finding: Finding
    walk: Walk | None = None

    @property
    def as_stated(self) -> bool:
        """This is true if the verdict is the one that the book states."""
        return self.finding.verdict == self.claim.stated


# `contextmanager` lets this be used in a `with` statement, whose block runs at the `yield`.
@contextmanager
def counting(terminal: Terminal, total: int) -> Iterator[Callable[[int, Claim], None]]:
    """Give the block a function that announces each claim, with its number, as it is checked.

    The announcement is one line, which goes away at the end. In a pipe, nothing is printed.
    """

    def say_nothing(number: int, claim: Claim) -> None:
        pass

    if not terminal.live:
        yield say_nothing
        return
    with Live(console=terminal.console, auto_refresh=False, transient=True) as live:

        def announce(number: int, claim: Claim) -> None:
            line = terminal.text(("checking  ", "cyan"), f"{number} of {total}: {claim.id}")
            live.update(line, refresh=True)

        yield announce


def show_list(terminal: Terminal, claims: Sequence[Claim]) -> None:
    """Print what each claim says."""
    margin = max(len(claim.id) for claim in claims) + 2
    for claim in claims:
        terminal.labelled(claim.id, claim.statement, (f" [{claim.place}]", "dim"), margin=margin)
        if claim.repair:
            terminal.labelled("", ("Repair: ", "yellow"), claim.repair, margin=margin)


def show_in_full(terminal: Terminal, results: Sequence[Checked]) -> None:
    """Print each claim with all that its check found, its proof, and its walk."""
    for number, checked in enumerate(results):
        if number > 0:
            terminal.say()
        _show_finding(terminal, checked)
        claim = checked.claim
        attempt = checked.finding.attempt
        # A false proof would mislead, unless z3 has marked the step at which it fails.
        would_mislead = claim.stated == "refuted" and attempt is None
        if claim.proof and not would_mislead:
            terminal.say()
            show_proof(terminal, claim.proof, claim.goal, attempt)
        if checked.walk is not None:
            terminal.say()
            show_walk(terminal, checked.walk)


def show_table(terminal: Terminal, results: Sequence[Checked], case: Case | None = None) -> None:
    """Print a row for each claim, and under the table whatever needs more words.

    `case` is the reader's own instance, if the claims were checked on that.
    """
    if case is not None:
        alpha = case.alphas[0]  # The heading has room for one level only.
        summary.show_problem(terminal, case.instance, case.problem(alpha))
        terminal.say()
    _show_rows(terminal, results, case)
    terminal.say()
    _show_legend(terminal, results)
    if case is not None:
        _show_own_counterexamples(terminal, results, case)
    _show_repairs(terminal, results)
    _show_caveats(terminal, results)
    for checked in results:
        if not checked.as_stated:
            terminal.say()
            _show_finding(terminal, checked)
    terminal.say()
    terminal.say(_tally(results))
    terminal.say(("For more: cvarsub verify prop1, or --list, or --errata.", "dim"))


def _show_rows(terminal: Terminal, results: Sequence[Checked], case: Case | None) -> None:
    """Print the table itself. On a narrow screen, it does without the column of places."""
    last_title = "covered" if case is None else "on yours"
    header = ["claim", "place", "verdict", "evidence", last_title]
    rows: list[list[Part]] = []
    for checked in results:
        claim = checked.claim
        finding = checked.finding
        extent = _covered(finding) if case is None else _on_own_case(finding, case)
        rows.append([claim.id, claim.place, _verdict(checked), finding.evidence, extent])

    widths = terminal.column_widths([header, *rows])
    needed = sum(widths) + _BETWEEN_COLUMNS * (len(widths) - 1)
    if needed > terminal.width:
        place = header.index("place")
        del header[place]
        for row in rows:
            del row[place]
    terminal.table(header, rows, align="l" * len(header))


def _show_legend(terminal: Terminal, results: Sequence[Checked]) -> None:
    """Explain those verdicts and kinds of evidence that occur in the table."""
    used: set[str] = set()
    for checked in results:
        used.add(checked.finding.verdict)
        used.add(checked.finding.evidence)
    for word, meaning in _MEANINGS.items():
        if word in used:
            terminal.labelled(word, (meaning, "dim"), margin=_LEGEND_MARGIN)


def _show_own_counterexamples(terminal: Terminal, results: Sequence[Checked], case: Case) -> None:
    """Explain the last column, and print the expected failures that the reader's case shows."""
    meaning = "How many comparisons held, or whether your instance has a counterexample."
    terminal.labelled("on yours", (meaning, "dim"), margin=_LEGEND_MARGIN)
    for checked in results:
        finding = checked.finding
        if finding.fails_on == case.name and checked.as_stated:
            # The witness is the counterexample in words. Without one, we show the last detail.
            example = f"{finding.witness}." if finding.witness else finding.details[-1]
            terminal.say()
            terminal.labelled(checked.claim.id, example, margin=_ID_MARGIN)


def _show_repairs(terminal: Terminal, results: Sequence[Checked]) -> None:
    """Print the true statement for each claim that had to be corrected."""
    corrected = [checked.claim for checked in results if checked.finding.verdict == "corrected"]
    if not corrected:
        return
    terminal.say()
    terminal.say(("The repairs", "bold"))
    for claim in corrected:
        terminal.labelled(claim.id, claim.repair, margin=_ID_MARGIN)


def _show_caveats(terminal: Terminal, results: Sequence[Checked]) -> None:
    """Print what some of the verdicts do not cover, and why some claims have none."""
    with_caveat = [checked.claim for checked in results if checked.claim.caveat]
    if not with_caveat:
        return
    terminal.say()
    terminal.say(("What is not covered, and what stays open", "bold"))
    margin = max(_ID_MARGIN, *(len(claim.id) + 2 for claim in with_caveat))
    for claim in with_caveat:
        terminal.labelled(claim.id, claim.caveat, margin=margin)


def _tally(results: Sequence[Checked]) -> Part:
    """Say how many claims were checked, and how many of the verdicts are not the book's."""
    total = words.count(len(results), "claim")
    wrong = [checked for checked in results if not checked.as_stated]
    if not wrong:
        return f"{total}, each with the verdict that the book states.", "bold green"
    sentence = f"{total}, {len(wrong)} with a verdict that is not the book's."
    crashed = [checked for checked in results if checked.finding.verdict == "unfinished"]
    if crashed:
        sentence += f" Of those, {len(crashed)} did not finish."
    return sentence, "bold red"


def _show_finding(terminal: Terminal, checked: Checked) -> None:
    """Print one claim with all that its check found."""
    claim = checked.claim
    finding = checked.finding
    terminal.rule(f"{claim.id}: {claim.place}")
    paraphrase = " (Our paraphrase of the paper.)" if claim.repair else ""
    terminal.labelled("claim", claim.statement, (paraphrase, "dim"))
    surprise = "" if checked.as_stated else f", but the book states: {claim.stated}"
    terminal.labelled("verdict", _verdict(checked), surprise)
    if claim.repair:
        terminal.labelled("repair", claim.repair)
    terminal.labelled("evidence", (finding.evidence, "bold"), f": {finding.covered}.")
    if claim.caveat:
        terminal.labelled("caveat", claim.caveat)
    if finding.witness:
        label = "error" if finding.verdict == "unfinished" else "witness"
        terminal.labelled(label, f"{finding.witness}.")
    for number, line in enumerate(finding.details):
        label = "details" if number == 0 else ""
        terminal.labelled(label, line)


def _verdict(checked: Checked) -> Part:
    """Write the verdict in its colour, or in red with a cross if it is not the book's."""
    verdict = checked.finding.verdict
    if checked.as_stated:
        return verdict, _STYLES[verdict]
    return f"✗ {verdict}", "bold red"


def _covered(finding: Finding) -> str:
    """Say in a few characters how far a check went, or on which case the claim fails."""
    if finding.evidence in ("exhaustive", "sampled"):
        return _comparisons(finding)
    if finding.sizes:
        return finding.sizes
    return finding.fails_on or ""


def _on_own_case(finding: Finding, case: Case) -> str:
    """Say whether the reader's case is a counterexample, or else how many comparisons held."""
    if finding.fails_on == case.name:
        return "shows here"
    if finding.verdict == "refuted":
        return "not here"
    return _comparisons(finding)


def _comparisons(finding: Finding) -> str:
    return f"{finding.count:,}" if finding.count else ""
