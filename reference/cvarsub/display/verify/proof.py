"""This module prints a proof for every size, line by line, with what z3 made of each step.

A proof has *parts*, and each part is a chain of *steps*. z3 is a program that checks such steps,
and an *attempt* holds its answers. Where z3 is not installed, the attempt is None.

Words from other files:

- A `Law` is a statement with a name. A proof assumes some, and the claim's *goal* is some others.
- A `Fact` is one instance of a law or of an earlier part. A `Part` is here a part of a proof.
- `terminal.say` prints a paragraph, and `terminal.labelled` prints one with a label in its margin.
- A pair such as `("9/4", "bold")` is a text and the style to print it in.
"""

from collections.abc import Iterable, Mapping, Sequence

from cvarsub.claims.machinery.proofs import Attempt, Fact, Law, Outcome, Part, Proof, Step, allowed
from cvarsub.display.terminal import Terminal

LABEL_MARGIN = 7
"""A step's label, such as (8a), stands in a margin of this width."""
FORMULA_INDENT = LABEL_MARGIN + len("≤ ")
"""The first formula has no relation before it. Indented this far, it lines up with the rest."""
REASON_INDENT = FORMULA_INDENT + 2
"""What is said about a step goes under its formula, a little further in."""


def show_proof(
    terminal: Terminal, proof: Proof, goal: Sequence[Law], attempt: Attempt | None
) -> None:
    """Print the assumptions, the parts, the goal, and what is left to the reader.

    If the paper's own argument has a gap, that argument comes first.
    """
    for part in proof.printed:
        terminal.say(("The proof as printed", "bold"))
        _show_part(terminal, part, attempt, attempt.printed if attempt else {})
        terminal.say()
    terminal.say((_title(attempt), "bold"))
    _show_assumptions(terminal, proof, attempt)
    for part in proof.parts:
        terminal.say()
        _show_part(terminal, part, attempt, attempt.outcomes if attempt else {})
    terminal.say()
    _show_goal(terminal, proof, goal, attempt)
    terminal.say()
    terminal.say("Left to the reader:")
    bullet = "  -"
    for sentence in proof.left_to_reader:
        terminal.labelled(bullet, sentence, margin=len(bullet) + 1)


def uses_of(facts: Iterable[Fact], attempt: Attempt | None) -> list[str]:
    """Write out these facts, but for any that were dropped."""
    return [str(fact) for fact in allowed(facts, _dropped(attempt))]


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
    """Print each law that the proof assumes, in words and as a formula. Mark what was dropped."""
    terminal.say("It assumes, for any selections S and T, and any levels α, β and γ in (0, 1]:")
    longest_name = max((len(law.name) for law in proof.assumes), default=0)
    margin = longest_name + 4  # There are two spaces on each side of the name.
    for law in proof.assumes:
        mark = " Dropped." if law.name in _dropped(attempt) else ""
        terminal.labelled(f"  {law.name}", law.sentence, (mark, "bold red"), margin=margin)
        terminal.labelled("", (str(law.statement), "dim"), margin=margin)


def _show_part(
    terminal: Terminal,
    part: Part,
    attempt: Attempt | None,
    outcomes: Mapping[tuple[Part, Step], Outcome],
) -> None:
    """Print a part's conditions and its first formula, and then each step with its reasons."""
    terminal.say(part.title)
    if part.given:
        terminal.say((f"Given: {'; '.join(part.given)}.", "dim"))
    terminal.say((part.start, "bold"), indent=FORMULA_INDENT)
    for step in part.steps:
        line = f"{step.relation} {step.formula}"
        terminal.labelled(step.label, (line, "bold"), margin=LABEL_MARGIN)
        terminal.say(f"Why: {step.reason}.", indent=REASON_INDENT)
        for use in uses_of(step.uses, attempt):
            terminal.say((f"Uses: {use}", "dim"), indent=REASON_INDENT)
        if attempt is not None:
            how = f", by induction on {step.induction}" if step.induction else ""
            _show_outcome(terminal, outcomes[part, step], how)


def _show_goal(
    terminal: Terminal, proof: Proof, goal: Sequence[Law], attempt: Attempt | None
) -> None:
    """Print the facts that close the proof, and each law of the goal with z3's answer on it."""
    terminal.say("The goal must follow from these:")
    for use in uses_of(proof.closing, attempt):
        terminal.labelled("  -", (use, "dim"), margin=len("  - "))
    for law in goal:
        terminal.labelled("Goal", law.sentence, margin=FORMULA_INDENT)
        terminal.say((str(law.statement), "bold"), indent=FORMULA_INDENT)
        if attempt is not None:
            how = ", if the steps above are" if attempt.failure else ""
            _show_outcome(terminal, attempt.reached[law], how)


def _show_outcome(terminal: Terminal, outcome: Outcome, how: str) -> None:
    """Print z3's answer, and then `how` if it is "proved", or else any counter-model."""
    if outcome.answer == "proved":
        terminal.say(("✓ ", "green"), f"z3: proved{how}", indent=REASON_INDENT)
        return
    terminal.say((f"✗ z3: {outcome.answer}", "bold red"), indent=REASON_INDENT)
    if outcome.countermodel:
        terminal.say(f"A counter-model: {outcome.countermodel}.", indent=REASON_INDENT)
