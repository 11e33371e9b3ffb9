"""This module prints a proof for every size, line by line, with what z3 made of each step.

A proof has *parts*, and each part is a chain of *steps*. z3 is a program that checks such steps,
and an *attempt* holds its answers. Where z3 is not installed, the attempt is None.

Words from other files:

- A `Fact` is one instance of an assumption. A `Part` is here a part of a proof.
- `terminal.say` prints a paragraph, and `terminal.labelled` prints one with a label in its margin.
- A pair such as `("9/4", "bold")` is a text and the style to print it in.
"""

from cvarsub.claims.machinery.proofs import Attempt, Fact, Outcome, Part, Proof, Step, allowed
from cvarsub.display.terminal import Terminal

LABEL_MARGIN = 7
"""A step's label, such as (8a), stands in a margin of this width."""
FORMULA_INDENT = LABEL_MARGIN + len("≤ ")
"""The first formula has no relation before it. Indented this far, it lines up with the rest."""
REASON_INDENT = FORMULA_INDENT + 2
"""What is said about a step goes under its formula, a little further in."""


def show_proof(terminal: Terminal, proof: Proof, attempt: Attempt | None) -> None:
    """Print the assumptions, the parts, and what is left to the reader."""
    terminal.say((_title(attempt), "bold"))
    _show_assumptions(terminal, proof, attempt)
    for part in proof.parts:
        terminal.say()
        _show_part(terminal, part, attempt)
    terminal.say()
    terminal.say("Left to the reader:")
    bullet = "  -"
    for sentence in proof.left_to_reader:
        terminal.labelled(bullet, sentence, margin=len(bullet) + 1)


def uses_of(step: Step, attempt: Attempt | None) -> list[str]:
    """Write out the facts and earlier parts that a step rests on, but for any that were dropped."""
    uses = []
    for use in allowed(step.uses, _dropped(attempt)):
        if isinstance(use, Fact):
            uses.append(str(use))
        else:
            uses.append(f"{use.conclusion} [above]")
    return uses


def _dropped(attempt: Attempt | None) -> tuple[str, ...]:
    """Return the names of the assumptions that `--without` took away."""
    return () if attempt is None else attempt.without


def _title(attempt: Attempt | None) -> str:
    """Return the heading, which says "the proof" only if z3 has checked every step."""
    if attempt is None:
        return "An argument for every size, not checked here"
    if attempt.failure:
        return "An attempt at a proof for every size"
    return "The proof for every size"


def _show_assumptions(terminal: Terminal, proof: Proof, attempt: Attempt | None) -> None:
    """Print what the proof assumes, and mark what was dropped."""
    terminal.say("It assumes:")
    longest_name = max(len(law.name) for law in proof.assumes)
    margin = longest_name + 4  # There are two spaces on each side of the name.
    for law in proof.assumes:
        mark = " Dropped." if law.name in _dropped(attempt) else ""
        terminal.labelled(f"  {law.name}", law.sentence, (mark, "bold red"), margin=margin)


def _show_part(terminal: Terminal, part: Part, attempt: Attempt | None) -> None:
    """Print a part's conditions and its first formula, and then each step with its reasons."""
    terminal.say(part.title)
    conditions = [*part.given, *part.let]
    if conditions:
        terminal.say((f"Given: {'; '.join(conditions)}.", "dim"))
    terminal.say((part.start, "bold"), indent=FORMULA_INDENT)
    for step in part.steps:
        line = f"{step.relation} {step.formula}"
        terminal.labelled(step.label, (line, "bold"), margin=LABEL_MARGIN)
        terminal.say(f"Why: {step.reason}.", indent=REASON_INDENT)
        for use in uses_of(step, attempt):
            terminal.say((f"Uses: {use}", "dim"), indent=REASON_INDENT)
        if attempt is not None:
            _show_outcome(terminal, step, attempt.outcomes[part, step])


def _show_outcome(terminal: Terminal, step: Step, outcome: Outcome) -> None:
    """Print z3's answer on a step, with the numbers that break the step if z3 found some."""
    if outcome.answer == "proved":
        how = ", by induction on D" if step.induction else ""
        terminal.say(("✓ ", "green"), f"z3: proved{how}", indent=REASON_INDENT)
        return
    terminal.say((f"✗ z3: {outcome.answer}", "bold red"), indent=REASON_INDENT)
    if outcome.countermodel:
        terminal.say(f"A counter-model: {outcome.countermodel}.", indent=REASON_INDENT)
