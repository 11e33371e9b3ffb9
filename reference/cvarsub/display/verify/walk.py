"""This module prints a *walk*: a proof, line by line, with the numbers of one instance.

Each part of the proof becomes a *chain* of lines, and each line has a value. The *slack* of a step
is how much its line exceeds the line before. It is the sum of the slacks of the facts that it uses.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- A *fact* is one use of an assumption, and a `Slack` says how much room there was in it.
- `spell` writes a number or a selection as text.
- `terminal.say` prints a paragraph, and `terminal.labelled` prints one with a label in its margin.
- A `Part` of a line is plain text, or a pair of text and style, such as `("9/4", "bold")`.
"""

from collections import Counter

from cvarsub.claims import Walk
from cvarsub.claims.machinery.chains import Chain, Line, Slack
from cvarsub.claims.machinery.exhaustive import spell
from cvarsub.display.terminal import Part, Terminal
from cvarsub.display.verify.proof import FORMULA_INDENT, LABEL_MARGIN, REASON_INDENT


def show_walk(terminal: Terminal, walk: Walk) -> None:
    """Print the sets and numbers that were chosen for the walk, and then each chain."""
    terminal.say((f"The proof, on {walk.case.name}", "bold"))
    longest_name = max(terminal.text(name).cell_len for name, _ in walk.given)
    margin = longest_name + 4  # There are two spaces on each side of the name.
    for name, value in walk.given:
        terminal.labelled(f"  {name}", value, margin=margin)
    for chain in walk.chains:
        terminal.say()
        _show_chain(terminal, walk, chain)


def _show_chain(terminal: Terminal, walk: Walk, chain: Chain) -> None:
    """Print a chain's first formula, and then each step with its reason and its numbers."""
    terminal.say(chain.title)
    terminal.say((chain.formula, "bold"), indent=FORMULA_INDENT)
    for value_before, line in chain.steps():
        formula = f"{line.relation} {line.formula}"
        terminal.labelled(line.label, (formula, "bold"), margin=LABEL_MARGIN)
        terminal.say(f"Why: {line.reason}.", indent=REASON_INDENT)
        terminal.say(*_in_numbers(value_before, line), indent=REASON_INDENT)
        # A lone fact has all of the step's slack, so only several facts need a breakdown.
        if len(line.facts) > 1:
            _show_slacks(terminal, walk, line)


def _in_numbers(value_before: object, line: Line) -> list[Part]:
    """Write a step with numbers on both sides, and mark whether it holds."""
    sides = f"{spell(value_before)} {line.relation} {spell(line.value)}"
    slack = ""
    # The two sides of an equation should be equal, so only an inequality has a slack.
    if line.relation == "≤":
        slack = f", slack {spell(line.value - value_before)}"
    if line.follows(value_before):
        return [("✓ ", "green"), f"{sides}{slack}"]
    return [(f"✗ {sides} is false{slack}", "bold red")]


def _show_slacks(terminal: Terminal, walk: Walk, line: Line) -> None:
    """Print each fact's share of a step's slack. A fact that is used often is printed once."""
    # A Counter says how many times each pair of a fact and its slack occurs.
    uses = Counter((_fact(fact, walk), spell(fact.value)) for fact in line.facts)
    for (fact, slack), times in uses.items():
        amount = f"{times} × {slack}" if times > 1 else slack
        terminal.say((f"{amount} is the slack in {fact}", "dim"), indent=REASON_INDENT + 2)


def _fact(fact: Slack, walk: Walk) -> str:
    """Write a fact's formula, followed by what its letters stand for, such as `j = Mill`."""
    instance = walk.case.instance
    parts = [fact.formula]
    for letter, value in fact.at.items():
        if letter == "j":  # This letter holds the position of a set.
            parts.append(f"j = {instance.names[value]}")
        else:
            parts.append(f"{letter} = {spell(value, walk.case)}")
    return ", ".join(parts)
